// Checks that the built package runs the app's own localForage: it saves in the layout of
// localForage's own drivers, and finds a driver that the app has defined.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { IDBFactory } from 'fake-indexeddb';
import { builtEntries } from './support.mjs';

const require = createRequire(import.meta.url);
const { JSDOM } = createRequire(require.resolve('jest-environment-jsdom'))('jsdom');
const { window } = new JSDOM('', { url: 'https://app.example' });
// Enough for the store to take Node for a worker. localForage looks at these as it loads.
const { localStorage, location } = window;
Object.assign(globalThis, { importScripts: null, location, localStorage });

const [{ name }] = builtEntries();
const { ContextStore, localForageBackend } = await import(name);
const { default: localforage } = await import('localforage');

async function visit(backend, work) {
  const logged = [];
  const store = ContextStore.create({
    backends: { secureStorage: backend, secureStorageEncrypted: backend },
    onLog: (_, message) => logged.push(message),
  });
  await store.ready();
  work(store);
  assert(await store.flush());
  await store.destroy();
  assert.deepEqual(logged, []);
}

for (const [label, indexedDB] of [
  ['localStorage', undefined],
  ['indexedDB', new IDBFactory()],
]) {
  globalThis.indexedDB = indexedDB;
  const text = `"${label}"\n\u{1f375}`;
  await visit(undefined, (store) => {
    assert.equal(store.getUsage().backend, label);
    store.setData('device', 'first', text);
  });
  await visit(localForageBackend(), (store) => {
    assert.equal(store.getData('device', 'first'), text);
    store.setData('device', 'second', text);
  });
  await visit(undefined, (store) => assert.equal(store.getData('device', 'second'), text));
  console.log(`The default backend and localForageBackend() share their items in ${label}.`);
}
assert(localforage.supports('rx-context-store/items/1'), 'The store runs another localForage.');

// The store has a driver of its own, so localForage's own has to vouch for the layout.
const theirs = localforage.createInstance({
  name: 'rxcs:context-store',
  storeName: 'journal',
  driver: localforage.LOCALSTORAGE,
});
const commits = new Map();
await theirs.iterate((text, key) => void commits.set(key, text));
assert.equal(commits.size, 2);
await theirs.clear();
globalThis.indexedDB = undefined;
await visit(undefined, (store) => assert.deepEqual(store.findKeys('device'), []));
for (const [key, text] of commits) await theirs.setItem(key, text);
await visit(undefined, (store) => {
  for (const key of ['first', 'second'])
    assert.equal(store.getData('device', key), '"localStorage"\n\u{1f375}');
});
console.log("localForage's own localStorage driver and the store read what the other saved.");

const builtIn = await localforage.getDriver(localforage.LOCALSTORAGE);
await localforage.defineDriver({ ...builtIn, _driver: 'own' });
const own = () => localForageBackend({ driver: 'own', name: 'own' });
await visit(own(), (store) => store.setData('device', 'step', 3));
await visit(own(), (store) => {
  assert.equal(store.getUsage().backend, 'own');
  assert.equal(store.getData('device', 'step'), 3);
});
console.log("localForageBackend finds a driver that is defined on the app's localForage.");
