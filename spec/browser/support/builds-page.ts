// The test page, with what two builds write and read. It may use only what the first release has.
import { collection, serialize } from 'rx-context-store';
import { gzip } from 'rx-context-store/compression';
import { EVERY_TYPE, LONG_TEXT, ODD_KEYS, SAVED_STORAGES } from '../../fixtures/values';
import './page';
import { edits } from './edit-samples';

const EXPIRY = '2099-01-01T00:00:00.000Z';
const PAYEES = [
  { id: 'electricity', since: new Date(0) },
  { id: 'gym', since: new Date(1) },
];

const VALUES = {
  rich: EVERY_TYPE,
  long: LONG_TEXT,
  ...Object.fromEntries(ODD_KEYS.map((key) => [key, `at ${key}`])),
};

/** Calls `task` for each boundary of each saved storage, and gives the results by name. */
function everywhere(task) {
  const results = SAVED_STORAGES.flatMap((storage) =>
    ['device', 'user', 'subject'].map((boundary) => {
      const name = `${boundary} in ${storage}`;
      return [name, task(boundary, { storage }, name)];
    }),
  );
  return Object.fromEntries(results);
}

function writeSamples(boundary, options, name) {
  const set = (key, value, more = {}) =>
    store.setData(boundary, key, value, { ...options, ...more });
  for (const [key, value] of Object.entries(VALUES)) set(key, value);
  set('edited', { where: name, count: 1 }, { expiresAt: new Date(EXPIRY) });
  set('edited', 2, { dataPath: 'count' });
  for (const key of ['deleted', 'cleared-1']) set(key, true);
  store.namespace('cards', { version: 2 }).setData(boundary, 'edited', name, options);
  for (const payee of PAYEES) collection(store, boundary, 'payees', options).add(payee);
}

function removeSamples(boundary, options) {
  store.deleteData(boundary, 'deleted', options);
  store.clearData(boundary, { ...options, partialKey: 'cleared' });
}

// As text, since JSON could not carry these values out of the page.
const readSamples = (boundary, options) =>
  serialize({
    keys: store.findKeys(boundary, '', options).sort(),
    values: Object.keys(VALUES).map((key) => store.getData(boundary, key, options)),
    edited: store.getData(boundary, 'edited', options),
    expiry: store.getDataMetadata(boundary, 'edited', options)?.expiry,
    card: store.namespace('cards', { version: 2 }).getData(boundary, 'edited', options),
    // The first release lists items of one millisecond in the order that Web Storage gives them.
    payees: collection(store, boundary, 'payees', options)
      .list()
      .sort((a, b) => a.since - b.since),
  });

const expectedSamples = (_boundary, _options, name) =>
  serialize({
    keys: [...Object.keys(VALUES), 'edited'].sort(),
    values: Object.values(VALUES),
    edited: { where: name, count: 2 },
    expiry: EXPIRY,
    card: name,
    payees: PAYEES,
  });

Object.assign(globalThis, {
  edits,
  gzip,
  LONG_TEXT,
  samples: {
    write: () => everywhere(writeSamples),
    remove: () => everywhere(removeSamples),
    read: () => everywhere(readSamples),
    expected: () => everywhere(expectedSamples),
  },
});
