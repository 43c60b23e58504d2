// Reports what each entry weighs in an app's bundle, and fails if one is over 5% above its record.
// --update renews the record and the figures in the manual.
// --modules also shows what each source file and dependency adds.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { format, resolveConfig } from 'prettier';
import { appBundle, using } from './app-bundle.mjs';
import { builtEntries, readJson, root } from './support.mjs';

const RECORD = 'spec/package/sizes.json';
const ALLOWED_RISE = 0.05;

async function gzipped(app, ...leftOut) {
  const { text } = await appBundle(app, { minify: true, leftOut });
  return gzipSync(text, { level: 9 }).length;
}

/** Bytes by name: the store alone, and then what each add-on and each subpath adds to it. */
async function measure() {
  const store = using('ContextStore');
  const [, ...subpaths] = builtEntries();
  const additions = [
    ...['persist', 'cached'].map((name) => [name, using(name)]),
    ...subpaths.map(({ name }) => [name, `export * from '${name}';`]),
  ];
  const sizes = { ContextStore: await gzipped(store) };
  for (const [name, app] of additions) {
    sizes[name] = (await gzipped(store + app)) - sizes.ContextStore;
  }
  return sizes;
}

async function rewrite(file, pattern, replacement) {
  const filepath = join(root, file);
  const text = readFileSync(filepath, 'utf8');
  assert.match(text, pattern, `${file} has no place for the size.`);
  const options = { ...(await resolveConfig(filepath)), filepath };
  writeFileSync(filepath, await format(text.replace(pattern, replacement), options));
}

async function renewManual({ ContextStore: all, ...additions }) {
  const kb = (bytes) => `${(bytes / 1000).toFixed(1)} KB`;
  const shareOf = async (dependency) => all - (await gzipped(using('ContextStore'), dependency));
  const rows = [
    ['Import', 'Size'],
    ['-', '-'],
    ['`ContextStore`', kb(all)],
    ['of that, localForage', kb(await shareOf('localforage'))],
    ['of that, AES-GCM and HKDF from `@noble`', kb(await shareOf('@noble/*'))],
    ...Object.entries(additions).map(([name, bytes]) => [`\`${name}\``, `adds ${kb(bytes)}`]),
  ];
  const table = rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  await rewrite(
    'docs/performance.md',
    /(?<=<!-- sizes:start -->)[^]*(?=<!-- sizes:end -->)/,
    `\n\n${table}\n\n`,
  );
  await rewrite('README.md', /[\d.]+ KB(?=\s+minified)/, kb(all));
}

function compareWithRecord(sizes) {
  const recorded = readJson(RECORD);
  const grown = [];
  for (const [name, bytes] of Object.entries(sizes)) {
    const before = recorded[name] ?? 0;
    console.log(
      `${String(bytes).padStart(7)} bytes, ${String(before).padStart(6)} recorded  ${name}`,
    );
    if (bytes > before * (1 + ALLOWED_RISE)) grown.push(name);
  }
  assert(
    grown.length === 0,
    `Over 5% above the record: ${grown.join(', ')}. If that is meant, run \`npm run size:update\`.`,
  );
}

if (process.argv.includes('--modules')) {
  const { inputs } = await appBundle(using('ContextStore', './lib/index.ts'), { minify: true });
  for (const { file, bytes } of inputs.sort((a, b) => b.bytes - a.bytes)) {
    console.log(`${String(bytes).padStart(7)} bytes minified  ${file}`);
  }
}

const sizes = await measure();
if (process.argv.includes('--update')) {
  writeFileSync(join(root, RECORD), `${JSON.stringify(sizes, null, 2)}\n`);
  await renewManual(sizes);
}
console.log('Minified and gzipped, without the peers. Each is counted on top of ContextStore:');
compareWithRecord(sizes);
