import { contenders, peers } from './contenders.mjs';
import { bytes, ms, number, table } from './format.mjs';

const among = (...ids) => contenders.filter(({ id }) => ids.includes(id));
const everyday = peers.filter(({ suites }) => suites.includes('everyday'));
const [elf, baseline, bare, ours] = ['elf', 'baseline', 'subject', 'ours'].map((id) => among(id));

/** Our `figure` may be at most `limit` times the lowest of the `rivals`' figures `against`. */
const target = (title, figure, rivals, limit, more) => ({ title, figure, rivals, limit, ...more });

/** Typing, against a `BehaviorSubject` that saves nothing. `size` ends the ids of its workloads. */
function typing(title, size) {
  const against = `paths${size}.time`;
  return [
    target(`100 keystrokes in ${title}`, against, bare, 4),
    target('  encrypted', against, bare, 4.5, { id: 'encrypted' }),
    target('  in an idle tab', `idle${size}.time`, bare, 3, { against }),
  ];
}

const ratioTargets = [
  ...typing('435 KB', ''),
  ...typing('4 MB', '-large'),
  target('100 path writes', 'paths.time', everyday, 1 / 3),
  target('the same, encrypted', 'paths.time', everyday, 0.5, { id: 'encrypted' }),
  target('the same in Elf, through persist', 'paths.time', elf, 0.4, { id: 'persist' }),
  target('the same as whole values', 'wholes.time', everyday, 0.8),
  target('1,000 reads of one field', 'paths.read', everyday, 5),
  target('1,000 adds to a watched list', 'adds.time', everyday, 4),
  target('bytes handed to storage', 'paths.bytes', elf, 0.1, { unit: bytes }),
  target('100 path writes, 20,000 rows', 'paths-large.time', elf, 1),
  target('one write among 10,000', 'records.write', baseline, 1.5),
  target('save 100,000', 'large.save', ours, 12, { against: 'records.save' }),
  target('open and read 100,000', 'large.open', ours, 12, { against: 'records.open' }),
  target('one write among 100,000', 'large.write', ours, 2, { against: 'records.write' }),
  ...['erased', 'clears', 'subjects'].map((kind) =>
    target(`open with 10 times the ${kind}`, `aged-${kind}.all`, ours, 12, {
      against: `aged-${kind}.tenth`,
    }),
  ),
];

/** `limit` gets a function that gives our other figures. */
const costTargets = [
  { title: 'handed to storage by typing in 435 KB', figure: 'paths.bytes', limit: () => 100e3 },
  { title: 'handed to storage by typing in 4 MB', figure: 'paths-large.bytes', limit: () => 100e3 },
  { title: 'heap with 100,000 records', figure: 'heap.store', limit: (of) => 2 * of('heap.map') },
  { title: 'heap left, without compiled code', figure: 'leaks.data', limit: () => 1e6 },
  { title: 'heap left by a second round', figure: 'leaks.again', limit: () => 1e6 },
  {
    title: 'storage after 100,000 overwrites',
    figure: 'storage.stored',
    limit: (of) => 3 * of('storage.live') + 256e3,
  },
  { title: 'longest task in compaction', figure: 'compaction.longest', limit: () => 50, unit: ms },
];

const verdict = (isMet) => (isMet ? 'met' : 'MISSED');

function ratioRow(samples, { title, figure, against = figure, id = 'ours', ...target }) {
  const { rivals, limit, unit = ms } = target;
  const own = samples.median(figure, id);
  if (own === undefined) return [];

  const measured = rivals
    .map(({ id, label }) => ({ label, value: samples.median(against, id) }))
    .filter(({ value }) => value !== undefined);
  const [best] = measured.toSorted((a, b) => a.value - b.value);
  if (!best) return [[title, unit(own), 'not run', '', number(limit), '']];

  const ratio = own / best.value;
  const result =
    verdict(ratio <= limit) + (measured.length < rivals.length ? ' (not all peers ran)' : '');
  const rival = `${best.label}, ${unit(best.value)}`;
  return [[title, unit(own), rival, number(ratio), number(limit), result]];
}

function costRow(samples, { title, figure, limit, unit = bytes }) {
  const of = (name) => samples.median(name, 'ours');
  if (of(figure) === undefined) return [];
  return [[title, unit(of(figure)), '', '', unit(limit(of)), verdict(of(figure) <= limit(of))]];
}

/** The targets that this run measured, with their verdicts. They are for the console only. */
export function targets(samples) {
  const rows = [
    ...ratioTargets.flatMap((one) => ratioRow(samples, one)),
    ...costTargets.flatMap((one) => costRow(samples, one)),
  ];
  const head = ['Target', 'Ours', 'Against', 'Ratio', 'At most', 'Result'];
  return rows.length > 0 ? `### Targets\n\n${table([head, ...rows])}` : '';
}
