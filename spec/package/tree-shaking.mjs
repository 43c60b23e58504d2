// Checks that what an app does not use stays out of its bundle.
// Each check also runs on a bundle that does use the code, to show that it can see it.
import assert from 'node:assert/strict';
import { appBundle, using } from './app-bundle.mjs';

/** Functions that an app may do without, by the subpath that exports them. */
const OPTIONAL = {
  '': [
    ...['collection', 'asWebStorage', 'versions', 'classCodec', 'deriveKey', 'moveIn'],
    ...['asyncStorageBackend', 'persist', 'cached', 'invalidate'],
    ...['inventory', 'eraseInactiveUsers', 'mirrorCookie'],
  ],
  '/angular': ['injectDraft', 'persistForm', 'provideCookieMirror'],
  '/ngrx-signals': ['withContextStore'],
  '/ngrx-store': ['providePersistedState'],
  '/files': ['files'],
  '/session': ['createSession'],
};

/** An app that takes only the store and its signals. */
const plainApp = (core, angular) =>
  using('ContextStore', core) + using('provideContextStore, injectData', angular);
const plainSource = plainApp('rx-context-store', 'rx-context-store/angular');
const plain = await appBundle(plainSource);

for (const [subpath, names] of Object.entries(OPTIONAL)) {
  for (const name of names) {
    // Counted, since a function inside the core may have the same name.
    const declaration = new RegExp(`^(?:async function|function|var) ${name}[$\\d]*\\b`, 'm');
    const count = ({ text }) => text.split(declaration).length;
    const user = await appBundle(plainSource + using(name, `rx-context-store${subpath}`));
    assert(count(user) > count(plain), `${name} stays in a bundle that does not use it.`);
  }
}

const hasFflate = ({ inputs }) => inputs.some(({ file }) => file.includes('node_modules/fflate/'));
assert(hasFflate(await appBundle(using('gzip', 'rx-context-store/compression'))));
assert(!hasFflate(plain), 'fflate stays in a bundle that does not use it.');
assert(!plain.text.includes('@ngrx/'), '/angular needs NgRx.');

// Built files mix their sources, so this one is bundled from lib/.
const addOnFiles = ({ inputs }) =>
  inputs
    .map(({ file }) => file)
    .filter((file) => /^lib\/(add-ons|integrations\/(ngrx-\w+|angular\/\w+))\//.test(file));
assert.notDeepEqual(addOnFiles(await appBundle(using('persist', './lib/index.ts'))), []);
assert.deepEqual(
  addOnFiles(await appBundle(plainApp('./lib/index.ts', './lib/integrations/angular'))),
  [],
);

console.log(`Left out when unused: ${Object.values(OPTIONAL).flat().join(', ')}, fflate.`);
