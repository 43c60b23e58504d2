// The script of every test page. What it puts on `globalThis` is what scenarios can use.
import localforage from 'localforage';
import * as library from 'rx-context-store';
import { BehaviorSubject } from 'rxjs';

const DATABASE = 'rxcs:context-store';
const logs = [];
const events = [];

/** Creates the global `store`, signed in and with its key set, without waiting for saved data. */
function create({ user = 'ada', key = 'the right key', ...options } = {}) {
  const store = library.ContextStore.create({
    onLog: (level, message) => logs.push({ level, message }),
    ...options,
  });
  store.events$.subscribe((event) => events.push(event));
  store.activeUser = user;
  if (key) store.setEncryptionKey(key);
  globalThis.store = store;
  return store;
}

/** Gives an array that receives all that a stream emits. */
function record(stream$) {
  const values = [];
  stream$.subscribe((value) => values.push(value));
  return values;
}

function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** All that the origin has stored, keys included, read without the library. */
async function storedText() {
  const items = [{ ...localStorage }, { ...sessionStorage }];
  for (const { name } of await indexedDB.databases()) {
    const database = await settled(indexedDB.open(name));
    for (const table of Array.from(database.objectStoreNames)) {
      const rows = database.transaction(table).objectStore(table);
      items.push(await Promise.all([settled(rows.getAllKeys()), settled(rows.getAll())]));
    }
    database.close();
  }
  return JSON.stringify(items);
}

/** Keeps a transaction open, so that no tab can save until the function it gives is called. */
async function blockSaving() {
  const database = await settled(indexedDB.open(DATABASE));
  const journal = database.transaction('journal', 'readwrite').objectStore('journal');
  let blocking = true;
  const spin = () => (blocking ? (journal.get('').onsuccess = spin) : database.close());
  await settled(journal.get(''));
  spin();
  return () => (blocking = false);
}

/** Calls `listener` before each call of a browser method. */
function spyOn(prototype, method, listener) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    listener(...args);
    return original.apply(this, args);
  };
}

/** Text that no storage engine can compress much. */
function noise(length) {
  return Array.from({ length }, () => 'abcdefghijklmnopqrstuvwxyz'[(Math.random() * 26) | 0]).join(
    '',
  );
}

Object.assign(globalThis, {
  BehaviorSubject,
  DATABASE,
  library,
  localforage,
  logs,
  events,
  /** Differs on every load of the page. */
  visit: Math.random(),
  create,
  start: (options) => create(options).ready(),
  latest: (stream$) => record(stream$).at(-1),
  errorCodes: () => events.filter(({ type }) => type === 'error').map(({ error }) => error.code),
  pause: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
  record,
  settled,
  storedText,
  blockSaving,
  spyOn,
  noise,
});
