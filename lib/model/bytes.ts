const CHUNK = 0x2000;
const NON_ASCII = /[\x80-\uffff]/;

// jsdom has no TextEncoder or TextDecoder; there, URI escapes do the UTF-8 work.
const encoder = typeof TextEncoder === 'function' ? new TextEncoder() : undefined;
const decoder = typeof TextDecoder === 'function' ? new TextDecoder() : undefined;

export function toUtf8(text: string): Uint8Array {
  if (encoder) return encoder.encode(text);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- it turns each escape into one byte
  return fromBinary(unescape(encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'))));
}

export function fromUtf8(bytes: Uint8Array): string {
  if (decoder) return decoder.decode(bytes);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- it turns each byte into one escape
  return decodeURIComponent(escape(toBinary(bytes)));
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let index = text.search(NON_ASCII); index >= 0 && index < text.length; index++) {
    const code = text.charCodeAt(index);
    // Each half of a surrogate pair stands for two of its four bytes.
    if (code > 0x7f) length += code > 0x7ff && (code & 0xf800) !== 0xd800 ? 2 : 1;
  }
  return length;
}

export function toBase64(bytes: Uint8Array & { toBase64?: () => string }): string {
  return bytes.toBase64?.() ?? btoa(toBinary(bytes));
}

export function fromBase64(text: string): Uint8Array {
  const native = Uint8Array as { fromBase64?: (text: string) => Uint8Array };
  return native.fromBase64?.(text) ?? fromBinary(atob(text));
}

export function randomBytes(length: number): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Random letters and digits. For telling things apart, not for secrets. */
export function randomId(length: number): string {
  return Array.from(randomBytes(length), (byte) => (byte % 36).toString(36)).join('');
}

function toBinary(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK) {
    text += Reflect.apply(
      String.fromCharCode,
      null,
      bytes.subarray(start, start + CHUNK),
    ) as string;
  }
  return text;
}

function fromBinary(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
