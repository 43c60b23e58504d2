/** An answer other than success, with a message that the app may show. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The body as a `Response`, which can parse it. */
async function readBody(request, limit) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= limit) chunks.push(chunk);
  }
  if (size > limit) throw new Refusal(413, 'The request is too large.');
  const headers = { 'Content-Type': request.headers['content-type'] ?? '' };
  return new Response(Buffer.concat(chunks), { headers });
}

export async function readJson(request) {
  const body = await readBody(request, 100_000);
  return body.json().catch(() => {
    throw new Refusal(400, 'The request is not JSON.');
  });
}

/** A form with the order as JSON, and perhaps a file. */
export async function readOrder(request) {
  const body = await readBody(request, 3_000_000);
  try {
    const form = await body.formData();
    return { ...JSON.parse(form.get('order')), fileName: form.get('file')?.name };
  } catch {
    throw new Refusal(400, 'The request is not a form with an order.');
  }
}
