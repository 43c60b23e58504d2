import { contenders } from './contenders.mjs';
import { ms, number, table } from './format.mjs';
import { boundRows, costRows, timeRows } from './targets.mjs';

const comparisons = [
  { figure: 'watch.watched', title: '3,000 watched writes, delivered and saved' },
  { figure: 'watch.batched', title: 'The same writes as one batch' },
  { figure: 'records.save', title: 'Save 10,000 records' },
  { figure: 'records.open', title: 'Open and read 10,000 records' },
  { figure: 'records.write', title: 'One write among 10,000, saved' },
];

/** For each workload that peers run too, the contenders from fastest to slowest. */
export function rankings(samples) {
  return comparisons
    .map(({ figure, title }) => ({
      title,
      ours: samples.median(figure, 'ours'),
      entries: contenders
        .map((contender) => ({
          ...contender,
          time: samples.median(figure, contender.id),
          runs: samples.all(figure, contender.id),
        }))
        .filter(({ time }) => time !== undefined)
        .toSorted((a, b) => a.time - b.time),
    }))
    .filter(({ entries }) => entries.length > 0);
}

function rankingTable({ ours, entries }) {
  return table([
    ['Contender', 'Storage', 'Median', 'Range', 'Ours ÷ theirs'],
    ...entries.map((entry) => [
      entry.label,
      entry.localStorage ? 'localStorage' : 'IndexedDB',
      ms(entry.time),
      `${number(Math.min(...entry.runs))} to ${number(Math.max(...entry.runs))}`,
      entry.ours || ours === undefined
        ? ''
        : number(ours / entry.time) + (ours > entry.time ? ' (we lose)' : ''),
    ]),
  ]);
}

/** All results, as Markdown. */
export function report(samples) {
  const section = (title, head, rows) => (rows.length > 0 ? [[title, table([head, ...rows])]] : []);
  return [
    ...rankings(samples).map((ranking) => [ranking.title, rankingTable(ranking)]),
    ...section(
      'Time targets',
      ['Workload', 'Ours', 'Against', 'Ratio', 'At most', 'Result'],
      timeRows(samples),
    ),
    ...section(
      'What bounds the times',
      ['Workload', 'Time', 'Against', 'Ratio', 'Our target', 'Result'],
      boundRows(samples),
    ),
    ...section('Cost targets', ['Cost', 'Ours', 'At most', 'Result'], costRows(samples)),
  ]
    .map(([title, body]) => `### ${title}\n\n${body}`)
    .join('\n\n');
}
