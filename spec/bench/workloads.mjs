import { setTimeout as sleep } from 'node:timers/promises';
import { median } from './statistics.mjs';

// Lets work that opening set off, such as Elf saving what it loaded, end before the clock starts.
const rest = () => sleep(600);

async function fill({ step, measure }, count, title) {
  await step('makeRecords', count);
  await step('open');
  await rest();
  return title ? measure(title, 'saveAll') : step('saveAll');
}

/** Opens the store on a fresh page, reads it all and checks every field of every record. */
async function readBack({ step, measure, freshPage }, count, expected = {}, title) {
  await freshPage(title ? {} : { settle: 0 });
  await step('makeKeys', count);
  const time = await (title ? measure(title, 'openAndRead') : step('openAndRead'));
  await step('checkRead', expected);
  return time;
}

async function watched(browser, { coalesces }) {
  const count = 1_000;
  const change = async (title, method, values, accepted) => {
    await browser.step('watch', values);
    await rest();
    const time = await browser.measure(title, 'change', method, accepted);
    await readBack(browser, count, { changed: count, visits: values.at(-1) });
    return time;
  };

  await fill(browser, count);
  await browser.step('makeKeys', count);
  return {
    watched: await change('watched writes', 'setEach', [1, 2, 3], [coalesces ? [3] : [1, 2, 3]]),
    batched: await change('batched writes', 'setBatch', [4, 5, 6], [[6], [4, 5, 6]]),
  };
}

async function records(browser, count, { tellsTabs = false } = {}) {
  const save = await fill(browser, count, 'save');
  const open = await readBack(browser, count, {}, 'open and read');
  if (tellsTabs) await browser.step('tellTabs');
  await rest();
  const writes = await browser.measure('single writes', 'saveSingly');
  await readBack(browser, count, { changed: writes.length, visits: 1 });
  return { save, open, write: median(writes) };
}

async function warm(browser) {
  const count = 10_000;
  await browser.step('warmUp', count);
  const save = await fill(browser, count, 'save');
  await readBack(browser, count);
  return { save };
}

async function heap(browser) {
  const { step, freshPage, heapBytes } = browser;
  const count = 100_000;
  const growthOver = async (work) => {
    await freshPage();
    const before = await heapBytes();
    await work();
    return (await heapBytes()) - before;
  };

  await fill(browser, count);
  return {
    store: await growthOver(() => step('openStore').then(() => step('readAndDrop', count))),
    map: await growthOver(() => step('holdMap', count)),
  };
}

async function leaks({ step, measure, heapBytes, codeBytes }) {
  await step('openStore');
  const growthOverRound = async () => {
    const before = await heapBytes();
    await measure('subscriptions', 'cycleSubscriptions', 100_000);
    await measure('stores', 'cycleStores', 1_000);
    return (await heapBytes()) - before;
  };
  // The first round also leaves the machine code that V8 compiled for it. A leak would grow in both.
  const codeBefore = await codeBytes();
  const growth = await growthOverRound();
  const code = (await codeBytes()) - codeBefore;
  return { growth, data: growth - code, again: await growthOverRound() };
}

async function storage(browser) {
  const { step, measure } = browser;
  const count = 1_000;
  const visits = 100;
  await step('openStore');
  const values = Array.from({ length: visits + 1 }, (_, value) => value);
  await measure('overwrites', 'overwrite', { count, values, commitSize: 100 });
  await measure('compaction', 'untilCompacted');
  const stored = await step('storedBytes');
  await readBack(browser, count, { changed: count, visits });
  return { stored, live: await step('liveBytes', count, visits) };
}

async function compaction(browser) {
  const { step, measure, longestTask } = browser;
  const count = 100_000;
  const write = (visits) => step('overwrite', { count, values: [visits], commitSize: count });
  await step('openStore');
  await write(0);
  const once = await step('storedBytes');
  const longest = await longestTask(
    () => write(1),
    () => measure('compaction', 'untilCompacted'),
  );
  if ((await step('storedBytes')) > 1.5 * once) throw new Error('The journal was not compacted.');
  await readBack(browser, count, { changed: count, visits: 1 });
  return { longest };
}

const isOurs = ({ id }) => id === 'ours';

/** `run` gives named figures for one contender, in a browser of its own. Costs run `once`. */
export const workloads = [
  { id: 'watch', takes: ({ reactive }) => reactive, run: watched },
  { id: 'records', takes: () => true, run: (browser) => records(browser, 10_000) },
  { id: 'warm', takes: isOurs, run: warm },
  {
    id: 'told',
    takes: ({ id }) => id === 'floor',
    run: (browser) => records(browser, 10_000, { tellsTabs: true }),
  },
  { id: 'large', takes: isOurs, run: (browser) => records(browser, 100_000) },
  { id: 'heap', takes: isOurs, run: heap, once: true },
  { id: 'leaks', takes: isOurs, run: leaks, once: true },
  { id: 'storage', takes: isOurs, run: storage, once: true },
  { id: 'compaction', takes: isOurs, run: compaction },
];
