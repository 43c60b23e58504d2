import { byId, isSame, keyOf, recordOf, times } from './records.mjs';

const COUNT = 20;

/** The start of a small app. It takes the adapter of `record-steps.mjs`, and opens it at once. */
export function stepsFor({ open }) {
  const started = (async () => {
    const adapter = await open();
    const found = await adapter.readAll(times(COUNT, keyOf));
    return { adapter, found, at: performance.now() };
  })();

  return {
    save: async () =>
      void (await (await started).adapter.saveAll(times(COUNT, (index) => recordOf(index)))),

    /** From the script's arrival, so that parsing and evaluating it count. */
    async startTime() {
      const { found, at } = await started;
      if (!isSame(byId(found.filter(Boolean)), byId(times(COUNT, (index) => recordOf(index))))) {
        throw new Error('The records were not read back as they were saved.');
      }
      const [script] = performance.getEntriesByName(`${location.origin}/page.js`);
      return at - script.responseEnd;
    },
  };
}
