import { setTimeout as sleep } from 'node:timers/promises';

// This store compacts its journal a second after a save, which is part of what saving costs.
const COMPACTION_MS = 1_500;

async function typing(browser, { ours, coalesces, unsaved }, how, rows) {
  const { step, measure, cpuTime, rest, freshPage } = browser;
  await step('fillForm', rows);
  await rest();
  const time = await cpuTime(async () => {
    await measure('typing', 'type', how);
    if (ours) await sleep(COMPACTION_MS);
  });
  await step('checkWatchers', coalesces);
  if (unsaved) return { time };
  const bytes = await step('bytesHanded');
  await browser.collectGarbage();
  const read = await cpuTime(() => measure('reads', 'readName'));
  await freshPage({ settle: 0 });
  await step('checkForm', rows);
  return { time, bytes, read };
}

/** What another tab's typing costs a tab that only watches. It hears of the edits save by save. */
function idling({ step, measure, cpuTime, rest, withOtherTab }, rows) {
  return withOtherTab(async (inOther) => {
    await inOther('fillForm', rows);
    await step('watchForm', rows);
    await rest();
    const time = await cpuTime(async () => {
      await Promise.all([measure('watching', 'untilLastEdit'), inOther('type', 'path')]);
      await sleep(COMPACTION_MS);
    });
    await step('checkWatchers', true);
    return { time };
  });
}

async function adding(browser, { unsaved }, kind, count) {
  const { step, measure, cpuTime, rest, freshPage } = browser;
  await step('prepareList', kind, count);
  await rest();
  const time = await cpuTime(() => measure('adds', 'addAll'));
  if (!unsaved) {
    await freshPage({ settle: 0 });
    await step('checkList', kind, count);
  }
  return { time };
}

const oursAndPeers = ({ id, npm }) => id === 'ours' || npm;
const only =
  (...ids) =>
  ({ id }) =>
    ids.includes(id);

const types = (how, rows) => (browser, contender) => typing(browser, contender, how, rows);
const adds = (kind, count) => (browser, contender) => adding(browser, contender, kind, count);

export const everyday = [
  { id: 'paths', takes: ({ id }) => id !== 'array', run: types('path', 2_000) },
  { id: 'wholes', takes: oursAndPeers, run: types('whole', 2_000) },
  { id: 'adds', takes: oursAndPeers, run: adds('collection', 1_000) },
  {
    id: 'paths-large',
    takes: only('ours', 'encrypted', 'subject', 'elf'),
    run: types('path', 20_000),
  },
  { id: 'idle', takes: only('ours'), run: (browser) => idling(browser, 2_000) },
  { id: 'idle-large', takes: only('ours'), run: (browser) => idling(browser, 20_000) },
  { id: 'grow', takes: only('ours', 'array'), run: adds('unwatched', 10_000) },
  { id: 'grow-keys', takes: only('ours'), run: adds('keys', 10_000) },
  { id: 'grow-list', takes: only('ours'), run: adds('collection', 10_000) },
  { id: 'grow-array', takes: only('ours'), run: adds('array', 10_000) },
];
