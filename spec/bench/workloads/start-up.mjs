import { median } from '../statistics.mjs';

const LOADS = 3;
const AGED = { erased: 4_000, clears: 4_000, subjects: 1_000 };

/** The median of a step in several new pages. */
async function inNewPages({ freshPage, measure }, step, settle) {
  const figures = [];
  for (let load = 0; load < LOADS; load++) {
    await freshPage({ settle });
    figures.push(await measure('start', step));
  }
  return median(figures);
}

async function starting(browser) {
  await browser.step('save');
  return { time: await inNewPages(browser, 'startTime', 0) };
}

/** Opens a profile with a tenth of each of these kinds, and then with all. */
const ageing = (kinds) => async (browser) => {
  async function timeAt(from, to) {
    await browser.freshPage({ settle: 0 });
    for (const kind of kinds) await browser.step('age', kind, from * AGED[kind], to * AGED[kind]);
    return inNewPages(browser, 'openAndRead');
  }
  return { tenth: await timeAt(0, 0.1), all: await timeAt(0.1, 1) };
};

const aged = (id, kinds) => ({
  ...{ id, steps: 'aged-steps', once: true, localStorage: true },
  takes: (contender) => contender.id === 'ours',
  run: ageing(kinds),
});

/** These use the contenders' set-ups for records. */
export const startUp = [
  {
    id: 'start',
    steps: 'start-steps',
    takes: ({ id, npm }) => id === 'ours' || npm,
    run: starting,
  },
  ...Object.keys(AGED).map((kind) => aged(`aged-${kind}`, [kind])),
  aged('aged', Object.keys(AGED)),
];
