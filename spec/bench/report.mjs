import { contenders } from './contenders.mjs';
import { bytes, ms, number, table } from './format.mjs';

const everydayWork = [
  { figure: 'paths.time', head: 'Path writes', title: '100 path writes to a value of 435 KB' },
  { figure: 'wholes.time', head: 'Whole values', title: 'The same edits as whole values' },
  { figure: 'paths.read', head: 'Reads', title: '1,000 reads of one field' },
  { figure: 'adds.time', head: 'Adds', title: '1,000 adds to a watched list' },
  {
    figure: 'paths.bytes',
    head: 'Handed to storage',
    title: 'Handed to storage by the 100 path writes',
    unit: bytes,
  },
  {
    figure: 'paths-large.time',
    head: 'Path writes, 4 MB',
    title: '100 path writes to a value of 4 MB',
  },
];

const recordWork = [
  {
    figure: 'watch.watched',
    head: 'Watched writes',
    title: '3,000 watched writes, delivered and saved',
  },
  { figure: 'watch.batched', head: 'As one batch', title: 'The same writes as one batch' },
  { figure: 'records.save', head: 'Save', title: 'Save 10,000 records' },
  { figure: 'records.open', head: 'Open and read', title: 'Open and read 10,000 records' },
  { figure: 'records.write', head: 'One write', title: 'One write among 10,000, saved' },
  {
    figure: 'start.time',
    head: 'Start',
    title: 'Start a small app: from its script to 20 records read',
  },
];

/** What only this store runs: a title, the figure, and its unit and contender if not the usual. */
const alone = {
  'Growing to 10,000 items': [
    ['adds that nobody watches', 'grow.time'],
    ['adds with `selectKeys` watched', 'grow-keys.time'],
    ['adds with `list$` watched', 'grow-list.time'],
    ['appends to an array by path', 'grow-array.time'],
    ['for comparison: copying a plain array for each add', 'grow.time', ms, 'array'],
  ],
  'With 100,000 records': [
    ['save them', 'large.save'],
    ['open and read them', 'large.open'],
    ['one write among them, saved', 'large.write'],
    ['longest task in compacting them', 'compaction.longest'],
    ['heap once all are read', 'heap.store', bytes],
    ['for comparison: heap of a plain `Map` of them', 'heap.map', bytes],
  ],
  'An encrypted file of 20 MB': [
    ['`put` it', 'file.put', ms, 'encrypted'],
    ['`get` it', 'file.get', ms, 'encrypted'],
    ['longest task in either', 'file.longest', ms, 'encrypted'],
    ['size on disk', 'file.disk', bytes, 'encrypted'],
    ['open the store that holds it', 'file.open', ms, 'encrypted'],
  ],
  'Opening an aged profile': [
    ['400 erased users', 'aged-erased.tenth'],
    ['4,000 erased users', 'aged-erased.all'],
    ['400 prefix clears', 'aged-clears.tenth'],
    ['4,000 prefix clears', 'aged-clears.all'],
    ['100 dormant subjects', 'aged-subjects.tenth'],
    ['1,000 dormant subjects', 'aged-subjects.all'],
    ['the three larger numbers together', 'aged.all'],
  ],
  'What is left behind': [
    ['heap after 100,000 subscriptions and 1,000 stores', 'leaks.growth', bytes],
    ['that heap without compiled code', 'leaks.data', bytes],
    ['heap added by a second such round', 'leaks.again', bytes],
    ['storage after 100,000 overwrites', 'storage.stored', bytes],
    ['for comparison: the live data in it', 'storage.live', bytes],
  ],
};

/** For each workload that peers run too, the contenders from best to worst. */
export function rankings(samples) {
  return [...everydayWork, ...recordWork]
    .map(({ figure, title, unit = ms }) => ({
      title,
      unit,
      ours: samples.median(figure, 'ours'),
      entries: contenders
        .filter(({ unsaved }) => !unsaved)
        .map((contender) => ({
          ...contender,
          value: samples.median(figure, contender.id),
          runs: samples.all(figure, contender.id),
        }))
        .filter(({ value }) => value !== undefined)
        .toSorted((a, b) => a.value - b.value),
    }))
    .filter(({ entries }) => entries.length > 0);
}

function rankingTable({ ours, entries, unit }) {
  return table([
    ['Contender', 'Storage', 'Median', 'Range', 'Ours ÷ theirs'],
    ...entries.map((entry) => [
      entry.label,
      entry.localStorage ? 'localStorage' : 'IndexedDB',
      unit(entry.value),
      `${unit(Math.min(...entry.runs))} to ${unit(Math.max(...entry.runs))}`,
      entry.ours || ours === undefined
        ? ''
        : number(ours / entry.value) + (ours > entry.value ? ' (we lose)' : ''),
    ]),
  ]);
}

function aloneTable(samples, figures) {
  const rows = figures.flatMap(([title, figure, unit = ms, id = 'ours']) => {
    const value = samples.median(figure, id);
    return value === undefined ? [] : [[title, unit(value)]];
  });
  return rows.length > 0 && table([['What', 'Median'], ...rows]);
}

/** What typing costs at both sizes, beside a `BehaviorSubject` that saves nothing. */
function typingTable(samples) {
  const cell = (workload, id, size) => {
    const time = samples.median(`${workload}${size}.time`, id);
    const bare = samples.median(`paths${size}.time`, 'subject');
    if (time === undefined) return '';
    return bare === undefined || id === 'subject'
      ? ms(time)
      : `${ms(time)} (${number(time / bare)} times)`;
  };
  const handed = (size) => {
    const value = samples.median(`paths${size}.bytes`, 'ours');
    return value === undefined ? '' : bytes(value);
  };
  const rows = [
    ['a bare `BehaviorSubject` that saves nothing', (size) => cell('paths', 'subject', size)],
    ['the tab that types', (size) => cell('paths', 'ours', size)],
    ['the same, encrypted', (size) => cell('paths', 'encrypted', size)],
    ['an idle tab that watches the value', (size) => cell('idle', 'ours', size)],
    ['handed to storage', handed],
  ]
    .map(([title, at]) => [title, at(''), at('-large')])
    .filter(([, small, large]) => small || large);
  return rows.length > 0 && table([['What', '435 KB', '4 MB'], ...rows]);
}

/** The medians of several workloads side by side, with the best of each in bold. */
function overview(samples, workloads) {
  const field = contenders.filter(({ unsaved }) => !unsaved);
  const cell = ({ figure, unit = ms }, id) => {
    const value = samples.median(figure, id);
    if (value === undefined) return '';
    const isBest = field.every((other) => !(samples.median(figure, other.id) < value));
    return isBest ? `**${unit(value)}**` : unit(value);
  };
  const rows = field
    .map(({ id, label }) => [label, ...workloads.map((workload) => cell(workload, id))])
    .filter(([, ...cells]) => cells.some(Boolean));
  return table([['Contender', ...workloads.map(({ head }) => head)], ...rows]);
}

function sections(samples, comparisons) {
  return [
    ['100 keystrokes in one field', typingTable(samples)],
    ...comparisons,
    ...Object.entries(alone).map(([title, figures]) => [title, aloneTable(samples, figures)]),
  ]
    .filter(([, body]) => body)
    .map(([title, body]) => `### ${title}\n\n${body}`)
    .join('\n\n');
}

/** All results with their ranges and ratios, as Markdown. */
export function report(samples) {
  const tables = rankings(samples).map((ranking) => [ranking.title, rankingTable(ranking)]);
  return sections(samples, tables);
}

/** The medians alone, for the manual. */
export function summary(samples) {
  return sections(samples, [
    ['Everyday work', overview(samples, everydayWork)],
    ['Record work', overview(samples, recordWork)],
  ]);
}
