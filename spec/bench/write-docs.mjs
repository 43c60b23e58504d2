import { readFile, writeFile } from 'node:fs/promises';
import { cpus, availableParallelism, totalmem, type } from 'node:os';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { chart } from './chart.mjs';
import { peers } from './contenders.mjs';
import { rankings, summary } from './report.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const PAGE = here('../../docs/performance.md');
const RESULTS = /(<!-- results:start.*?-->).*(<!-- results:end -->)/s;

export function describeRun({ version, rounds }) {
  const memory = Math.round(totalmem() / 2 ** 30);
  const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${memory} GiB, ${type()}`;
  return `Headless ${version.replace('/', ' ')} on ${machine}. Rounds: ${rounds}.`;
}

/** Replaces the chart, and the part of the page that lies between its two markers. */
export async function writeDocs(samples, run) {
  const page = await readFile(PAGE, 'utf8');
  if (!RESULTS.test(page)) throw new Error(`${PAGE} has lost its results markers.`);

  const { dependencies } = JSON.parse(await readFile(here('package.json'), 'utf8'));
  const versions = peers.map(({ label, npm }) => `${label} ${dependencies[npm]}`).join(', ');
  const results = [
    `${describeRun(run)} Peers: ${versions}.`,
    '![Bar charts of the medians in the tables below](performance.svg)',
    summary(samples),
  ];
  const text = page.replace(RESULTS, (_, start, end) => [start, ...results, end].join('\n\n'));

  await writeFile(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  await writeFile(here('../../docs/performance.svg'), chart(rankings(samples)));
}
