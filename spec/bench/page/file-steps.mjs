/** Bytes that no storage engine can compress, the same in every page. */
function wordsOf(size) {
  let state = 1;
  const next = () => ((state ^= state << 13), (state ^= state >>> 17), (state ^= state << 5));
  return new Uint32Array(size / 4).map(next);
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The steps on one file. `openFiles()` resolves to an adapter: `put(file)` and `get()`. */
export function stepsFor({ openFiles }) {
  let adapter, file;
  const open = () => timed(async () => (adapter = await openFiles()));

  return {
    open,
    async prepare(size) {
      file = new File([wordsOf(size)], 'scan.pdf');
      await open();
    },
    usage: async () => (await navigator.storage.estimate()).usage,
    put: () => timed(() => adapter.put(file)),
    get: () => timed(async () => (file = await adapter.get())),
    async check(size) {
      const found = new Uint32Array(await file.arrayBuffer());
      const isSame = file.size === size && wordsOf(size).every((word, at) => word === found[at]);
      if (!isSame) throw new Error('The file was not read back as it was put.');
    },
  };
}
