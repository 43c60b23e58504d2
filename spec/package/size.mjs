// Holds the size of the built core in an app's bundle, and checks that what is unused drops out.
// With --modules, also shows what each source file and dependency adds.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { builtEntries, root } from './support.mjs';

const STANDALONE = [
  'collection',
  'asWebStorage',
  'versions',
  'classCodec',
  'deriveKey',
  'moveIn',
  'asyncStorageBackend',
];

/** The most that each add-on may add to the core. A binding is a layer on `persist`, and adds to that. */
const ADD_ONS = [
  { name: 'persist', subpath: '', limit: 3000 },
  { name: 'injectDraft', subpath: '/angular', limit: 1000, on: 'persist' },
  { name: 'persistForm', subpath: '/angular', limit: 1500, on: 'persist' },
  { name: 'withContextStore', subpath: '/ngrx-signals', limit: 1000, on: 'persist' },
  { name: 'providePersistedState', subpath: '/ngrx-store', limit: 1000, on: 'persist' },
  { name: 'createSession', subpath: '/session', limit: 4000 },
  { name: 'cached', subpath: '', limit: 4000 },
];
const PEERS = ['rxjs', '@angular/core', '@ngrx/signals', '@ngrx/store'];

async function bundle(contents, options) {
  const { outputFiles, metafile, warnings } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    external: PEERS,
    ...options,
  });
  assert.deepEqual(warnings, []);
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs)
    .map(([file, { bytesInOutput }]) => ({ file, bytes: bytesInOutput }))
    .filter(({ bytes }) => bytes > 0);
  return { text: outputFiles[0].text, inputs };
}

const [core] = builtEntries();
const using = (name, from = core.name) => `export { ${name} } from '${from}';`;

if (process.argv.includes('--modules')) {
  const { inputs } = await bundle(using('ContextStore', './lib/index.ts'), { minify: true });
  for (const { file, bytes } of inputs.sort((a, b) => b.bytes - a.bytes)) {
    console.log(`${String(bytes).padStart(7)} bytes minified  ${file}`);
  }
}

// Each check also runs on a bundle that does use the code, to show that it can see it.
const alone = await bundle(using('ContextStore'));
for (const name of STANDALONE) {
  const declaration = new RegExp(`^(async function|function|var) ${name}\\d*\\b`, 'm');
  assert(
    declaration.test((await bundle(using(name))).text),
    `${name} is not found where it is used.`,
  );
  assert(!declaration.test(alone.text), `${name} stays in a bundle that does not use it.`);
}
for (const [dependency, user] of [
  ['fflate', using('gzip', `${core.name}/compression`)],
  ['localforage', using('localForageBackend')],
]) {
  const has = ({ inputs }) =>
    inputs.some(({ file }) => file.includes(`node_modules/${dependency}/`));
  assert(has(await bundle(user)), `${dependency} is not found where it is used.`);
  assert(!has(alone), `${dependency} stays in a bundle that does not use it.`);
}
console.log(`Left out when unused: ${STANDALONE.join(', ')}, fflate, the whole of localForage.`);

async function gzipped(...leftOut) {
  const external = [...PEERS, ...leftOut];
  const { text } = await bundle(using('ContextStore'), { minify: true, external });
  return gzipSync(text, { level: 9 }).length;
}

const size = await gzipped();
console.log(`ContextStore, minified and gzipped, without RxJS: ${size} bytes.`);
console.log(`  Without @noble: ${await gzipped('@noble/*')}.`);

// The size that the README states is the budget, so the core cannot grow without users being told.
const stated = /under (\d+) KB minified and gzipped/.exec(
  readFileSync(join(root, 'README.md'), 'utf8').replace(/\s+/g, ' '),
);
assert(stated, 'The README states no size.');
assert(size < stated[1] * 1000, `The README promises under ${stated[1]} KB. See --modules.`);

// An app that takes only the store and its signals gets no byte of an add-on.
const plainApp = (from, angular) =>
  using('ContextStore', from) + using('provideContextStore, injectData', angular);
const addOnFiles = ({ inputs }) =>
  inputs
    .map(({ file }) => file)
    .filter((file) => /^lib\/(add-ons|integrations\/(ngrx-\w+|angular\/\w+))\//.test(file));
assert.notDeepEqual(addOnFiles(await bundle(using('persist', './lib/index.ts'))), []);
assert.deepEqual(
  addOnFiles(await bundle(plainApp('./lib/index.ts', './lib/integrations/angular'))),
  [],
);
const built = await bundle(plainApp(core.name, `${core.name}/angular`));
assert(!built.text.includes('@ngrx/'), '/angular needs NgRx.');

const [totals, tooLarge] = [{}, []];
for (const { name, subpath, limit, on } of ADD_ONS) {
  const app = using('ContextStore') + using(name, core.name + subpath);
  // Counted, since a function inside the core may have the same name.
  const count = ({ text }) => text.split(new RegExp(`^function ${name}[$\\d]*\\(`, 'm')).length;
  assert(
    count(await bundle(app)) > count(built),
    `${name} stays in a bundle that does not use it.`,
  );
  totals[name] = gzipSync((await bundle(app, { minify: true })).text, { level: 9 }).length - size;
  const added = totals[name] - (totals[on] ?? 0);
  const inAll = on ? ` With ${on}: ${totals[name]}.` : '';
  console.log(`${name} adds ${added} bytes, of at most ${limit}.${inAll}`);
  if (added > limit) tooLarge.push(name);
}
assert.deepEqual(tooLarge, [], `Past the limit: ${tooLarge.join(', ')}.`);
