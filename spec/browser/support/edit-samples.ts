// A history of edits of every kind, for the pages of two builds. The first release cannot run it.
import { BehaviorSubject } from 'rxjs';

const STORAGES = ['secureStorage', 'secureStorageEncrypted'];
const KEYS = ['paths', 'host', 'checked', 'instance', 'map', 'defaulted'];
const row = (id) => ({ id, text: `row ${id}` });
const INITIAL = { title: '', rows: [row(1), row(2), row(3)], tags: ['a', 'b'] };

class Payment {
  amount = 1;
  payee = { name: 'gym' };
}

/** Trims the name, and adds its length. */
const schema = {
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: (value) => ({
      value: { ...value, name: value.name.trim(), letters: value.name.trim().length },
    }),
  },
};

const mapCodec = {
  encode: ({ limits, ...rest }) => ({ ...rest, pairs: [...limits] }),
  decode: ({ pairs, ...rest }) => ({ ...rest, limits: new Map(pairs) }),
};

const entries = () => ({
  user: {
    checked: { schema },
    instance: { codec: library.classCodec(Payment) },
    map: { codec: mapCodec },
    defaulted: { default: { size: 12, bold: false } },
  },
});

function callsIn(storage) {
  return {
    replace: (key, value) => store.setData('user', key, value, { storage }),
    set: (key, dataPath, value) => store.setData('user', key, value, { storage, dataPath }),
    remove: (key, dataPath) => store.deleteData('user', key, { storage, dataPath }),
    merge: (key, partial) => store.mergeData('user', key, partial, { storage }),
    batch: (key, fields) =>
      store.batchSet(
        Object.entries(fields).map(([dataPath, value]) => ({
          boundary: 'user',
          storage,
          key,
          dataPath,
          value,
        })),
      ),
    changeHost(change) {
      const state$ = new BehaviorSubject(INITIAL);
      const restore = (state) => state$.next(state);
      const saving = library.persist(store, 'user', 'host', {
        state$,
        restore,
        initial: INITIAL,
        storage,
      });
      state$.next({ ...state$.value, ...change(state$.value) });
      saving.unsubscribe();
    },
  };
}

const STEPS = [
  ({ replace, set, changeHost }) => {
    replace('scrap', 'to be deleted');
    replace('paths', { name: 'Ada', address: { city: 'Oslo' }, rows: [row(1), row(2)] });
    replace('checked', { name: 'Ada', note: '' });
    replace('instance', new Payment());
    replace('map', { limits: new Map([['card', 1]]), note: '' });
    set('defaulted', 'bold', true);
    changeHost(() => ({ title: 'first' }));
  },
  ({ set, batch, changeHost }) => {
    batch('paths', { name: 'Grace', 'address.zip': '0150', 'rows.2': row(3) });
    set('checked', 'name', '  Grace  ');
    set('instance', 'amount', 2);
    set(
      'map',
      'limits',
      new Map([
        ['loan', new Date(5)],
        ['card', 2],
      ]),
    );
    changeHost(({ rows, tags }) => ({ rows: [row(4), ...rows], tags: [tags[0], 'x', tags[1]] }));
  },
  ({ set, remove, merge, changeHost }) => {
    remove('paths', 'rows.0');
    set('paths', 'rows.0.text', 'typed');
    remove('checked', 'note');
    merge('instance', { payee: { name: 'landlord' } });
    set('defaulted', 'size', 16);
    changeHost(({ rows }) => ({ title: 'sorted', rows: [...rows].reverse() }));
  },
  ({ set, remove, merge, changeHost }) => {
    merge('paths', { address: { city: 'Bergen', since: new Date(0) }, gone: undefined });
    remove('paths', 'name');
    set('checked', 'name', 'Grace');
    set('map', 'note', 'raised');
    changeHost(({ rows, tags }) => ({
      rows: [{ ...rows[1], text: 'typed' }, rows[3], row(5)],
      tags: tags.slice(1),
    }));
  },
];

/** As text, since JSON could not carry these values out of the page. */
function describe(storage, key) {
  const value = store.getData('user', key, { storage });
  return `${key} in ${storage}: ${value?.constructor.name} ${library.serialize({ ...value })}`;
}

async function commits() {
  const database = await settled(indexedDB.open(DATABASE));
  const names = await settled(database.transaction('journal').objectStore('journal').getAllKeys());
  database.close();
  return names.filter((name) => name.includes('"commit"'));
}

export const edits = {
  entries,
  commits,
  steps: STEPS.length,
  make: (step) => STORAGES.forEach((storage) => STEPS[step](callsIn(storage))),
  read: () => STORAGES.flatMap((storage) => KEYS.map((key) => describe(storage, key))),
};
