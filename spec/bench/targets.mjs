import { contenders, peers } from './contenders.mjs';
import { bytes, ms, number } from './format.mjs';

const among = (...ids) => contenders.filter(({ id }) => ids.includes(id));
const baseline = among('baseline');
const perRecord = among('dexie', 'idb-keyval');
const reactive = peers.filter((peer) => peer.reactive);
const onIndexedDb = peers.filter((peer) => !peer.localStorage);

/** Our `figure` may be at most `limit` times that of the fastest of the `rivals`. */
const timeTargets = [
  { title: '3,000 watched writes', figure: 'watch.watched', rivals: reactive, limit: 0.5 },
  { title: 'save 10,000', figure: 'records.save', rivals: perRecord, limit: 1 / 8 },
  { title: 'save 10,000', figure: 'records.save', rivals: baseline, limit: 1.5 },
  {
    title: 'save 10,000, encrypted',
    figure: 'records.save',
    id: 'encrypted',
    rivals: perRecord,
    limit: 0.4,
  },
  { title: 'open and read 10,000', figure: 'records.open', rivals: onIndexedDb, limit: 2 / 3 },
  { title: 'one write among 10,000', figure: 'records.write', rivals: baseline, limit: 1.5 },
  { title: 'save 100,000', figure: 'large.save', smaller: 'records.save', limit: 12 },
  { title: 'open and read 100,000', figure: 'large.open', smaller: 'records.open', limit: 12 },
  { title: 'one write among 100,000', figure: 'large.write', smaller: 'records.write', limit: 2 },
];

/** A target's ratio with a part of our cost taken away. `own` names a figure to use for ours. */
function bound(title, figure, rivals, change) {
  const target = timeTargets.find((one) => one.figure === figure && one.rivals === rivals);
  return { ...target, title: `${target.title}, ${title}`, ...change };
}

const bounds = [
  bound('bare journal', 'watch.watched', reactive, { id: 'floor' }),
  bound('ours once compiled', 'records.save', perRecord, { own: 'warm.save' }),
  bound('bare journal', 'records.save', baseline, { id: 'floor' }),
  bound('bare journal', 'records.open', onIndexedDb, { id: 'floor' }),
  bound('bare journal telling tabs', 'records.write', baseline, { id: 'floor', own: 'told.write' }),
];

/** `limit` gets a function that gives our other figures. */
const costTargets = [
  {
    title: 'heap with 100,000 records read',
    figure: 'heap.store',
    limit: (ours) => 2 * ours('heap.map'),
    rule: (ours) => `twice a plain Map (${bytes(ours('heap.map'))})`,
  },
  {
    title: 'heap left by 100,000 subscriptions and 1,000 stores',
    figure: 'leaks.growth',
    limit: () => 1e6,
  },
  { title: 'that heap without compiled code', figure: 'leaks.data', limit: () => 1e6 },
  { title: 'heap left by a second such round', figure: 'leaks.again', limit: () => 1e6 },
  {
    title: 'storage after 100,000 overwrites',
    figure: 'storage.stored',
    limit: (ours) => 3 * ours('storage.live') + 256e3,
    rule: (ours) => `3 times the live data (${bytes(ours('storage.live'))}) + 256 KB`,
  },
  {
    title: 'longest task in compacting 100,000 records',
    figure: 'compaction.longest',
    limit: () => 50,
    unit: ms,
  },
  {
    title: 'the same in the worst round',
    figure: 'compaction.longest',
    worst: true,
    limit: () => 50,
    unit: ms,
  },
];

const verdict = (isMet) => (isMet ? 'met' : 'missed');

export const timeRows = (samples) => ratioRows(timeTargets, samples, verdict);

export const boundRows = (samples) =>
  ratioRows(bounds, samples, (isWithin) => (isWithin ? 'within' : 'beyond'));

function ratioRows(targets, samples, verdict) {
  return targets.flatMap(({ title, figure, own = figure, id = 'ours', rivals, smaller, limit }) => {
    const ours = samples.median(own, id);
    if (ours === undefined) return [];

    const candidates = smaller
      ? [{ label: 'ours with 10,000', time: samples.median(smaller, id) }]
      : rivals.map(({ id, label }) => ({ label, time: samples.median(figure, id) }));
    const measured = candidates.filter(({ time }) => time !== undefined);
    const [best] = measured.toSorted((a, b) => a.time - b.time);
    if (!best) return [[title, ms(ours), 'not run', '', number(limit), '']];

    const ratio = ours / best.time;
    const caveat = measured.length < candidates.length ? ' (not all peers ran)' : '';
    const against = `${best.label}, ${ms(best.time)}`;
    return [
      [title, ms(ours), against, number(ratio), number(limit), verdict(ratio <= limit) + caveat],
    ];
  });
}

export function costRows(samples) {
  const ours = (figure) => samples.median(figure, 'ours');
  return costTargets
    .filter(({ figure }) => ours(figure) !== undefined)
    .map(({ title, figure, worst, limit, rule, unit = bytes }) => {
      const cost = worst ? Math.max(...samples.all(figure, 'ours')) : ours(figure);
      const allowed = unit(limit(ours)) + (rule ? `: ${rule(ours)}` : '');
      return [title, unit(cost), allowed, verdict(cost <= limit(ours))];
    });
}
