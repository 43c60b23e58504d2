/** @jest-environment node */
import { asWebStorage, cached, collection } from 'rx-context-store';
import { browserProfile, OTHER, signedInStore, USER } from '../../support/stores';

const ROW = { boundary: 'user', key: 'a' };

describe('an unknown option', () => {
  it.each([
    ['clearData', ['user', { prefix: 'a' }], 'partialKey'],
    ['clearData', ['user', { key: 'a' }], '"key"'],
    ['cleanup', [{ force: true, boundry: 'device' }], 'boundary'],
    ['deleteData', ['user', 'a', { path: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { datapath: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { storge: 'memory' }], 'storage'],
    ['deleteData', ['user', 'a', { key: 'x' }], 'dataPath'],
    ['deleteData', ['user', 'a', { keyPath: 'x' }], 'dataPath'],
    ['deleteData', ['user', 'a', { store: 'memory' }], 'storage'],
    ['mergeData', ['user', 'a', { x: 2 }, { overwrite: false }], 'setDefaults'],
    ['batchDelete', [[{ boundary: 'user', key: 'a', field: 'x' }]], 'dataPath'],
    ['setData', ['user', 'a', 2, { dataPaht: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { Path: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { stoarge: 'memory' }], 'storage'],
    ['setData', ['user', 'a', { y: 2 }, { mrege: true }], 'merge'],
    ['setData', ['user', 'a', { y: 2 }, { deepMerge: true }], 'merge'],
    ['setData', ['user', 'a', 2, { overwite: false }], 'setDefaults'],
    ['setData', ['user', 'a', 2, { ifAbsent: true }], 'setDefaults'],
    ['batchSet', [[{ boundary: 'user', key: 'a', value: 2, overwrite: false }]], 'setDefaults'],
    ['batchSet', [[{ boundry: 'user', key: 'a', value: 2 }]], '"boundary"'],
    ['cleanup', [{ force: true, partialKey: 'b' }], '"partialKey"'],
    ['deleteData', ['user', 'a', { property: 'x' }], 'dataPath'],
    ['deleteData', ['user', 'a', { paths: ['x'] }], 'dataPath'],
    ['clearData', ['user', { partialKey: 'a', except: ['a'] }], '"except"'],
    ['clearData', ['user', { partialKey: 'a', dryRun: true }], '"dryRun"'],
    ['batchSet', [[{ boundary: 'user', key: 'a', data: 2 }]], '"data"'],
    ['batchDelete', [[{ boundary: 'user', key: 'a', options: { dataPath: 'x' } }]], '"options"'],
    ['batchSet', [[{ ...ROW, value: { y: 2 } }], { merge: true }], 'each row'],
    ['batchSet', [[{ ...ROW, value: 2 }], { overwrite: false }], 'each row'],
    ['batchSet', [[{ ...ROW, value: 2 }], { storage: 'secureStorageEncrypted' }], 'each row'],
    ['batchDelete', [[ROW], { dataPath: 'x' }], 'each row'],
    ['batchDelete', [[ROW], { storage: 'memory' }], 'each row'],
    ['batchDelete', [[ROW], { user: OTHER }], 'each row'],
    ['clearData', ['user', /b/], 'RegExp'],
    ['clearData', ['user', new Set(['b'])], 'Set'],
    ['deleteData', ['user', 'a', new Map([['dataPath', 'x']])], 'Map'],
    ['setData', ['user', 'a', 2, new Date()], 'Date'],
  ])('that would narrow %s refuses it: %j', (call, args, hint) => {
    const { store, log } = signedInStore();
    store.setData('user', 'a', { x: 1 }, { ttl: '1h' });

    expect(store[call](...args)).toBeFalsy();
    expect(store.getData('user', 'a')).toEqual({ x: 1 });
    expect(log.entries).toMatchObject([
      { code: 'invalid-argument', message: expect.stringContaining(hint) },
    ]);
  });

  it.each([
    [(store) => store.setData('user', 'a', 1, { TTL: 5 }), /"TTL".*"ttl"/],
    [(store) => store.setData('user', 'a', 1, { expires: 5 }), /"expires".*"expiresAt"/],
    [(store) => store.batchSet([], { ttl: 5 }), /each row/],
    [(store) => store.batchDelete([], { storage: 'memory' }), /each row/],
    [(store) => store.setData('user', 'a', 1, { overwrite: true }), /To keep a value/],
    [(store) => store.exportData('user', { prefix: 'a' }), /"prefix".*"partialKey"/],
    [(store) => store.namespace('n', { defaultTTL: 5 }), /"defaultTTL".*"defaultTtl"/],
    [
      (store) => store.namespace('n', { entries: { user: { a: { defualt: 1 } } } }),
      /user.a.*"default"/,
    ],
    [(store) => store.forIdentity({ userId: USER }), /"userId".*"user"/],
  ])('is otherwise named once, with the nearest known one (%#)', (call, message) => {
    const { store, log } = signedInStore();

    expect([call(store), call(store)].every(Boolean)).toBe(true);
    expect(log.entries).toMatchObject([{ level: 'warn', message: expect.stringMatching(message) }]);
  });

  it.each([{ merge: true }, { dataPath: 'x' }, { partialKey: 'b' }, { prefix: 'b' }])(
    'that would narrow an overwriting import refuses it: %j',
    (options) => {
      const { store, log } = signedInStore({ initial: { user: { a: 1 } } });
      const rows = { a: { data: 2 }, b: { data: 2 } };

      expect(store.importData('user', rows, { overwrite: true, ...options }).imported).toEqual([]);
      expect([store.getData('user', 'a'), log.codes()]).toEqual([1, ['invalid-argument']]);
    },
  );

  it.each(['user', 'userId'])('%s refuses a write unless it names the active user', (name) => {
    const { store, log } = signedInStore({ initial: { user: { a: 1 } } });

    expect(store.deleteData('user', 'a', { [name]: OTHER })).toBe(false);
    expect([store.getData('user', 'a'), log.text()]).toEqual([
      1,
      expect.stringContaining('forIdentity'),
    ]);
    expect(store.deleteData('user', 'a', { [name]: USER })).toBe(true);
  });

  it.each([
    ['setData', ['device', 'a', 1, { userId: OTHER }]],
    ['setData', ['user', 'a', 1, { prefix: 'app.' }]],
    ['batchDelete', [[], 0, []]],
    ['batchSet', [[{ ...ROW, value: 1 }], { storage: 'secureStorage', merge: false, ttl: 5 }]],
    ['batchDelete', [[{ ...ROW, storage: 'memory' }], { storage: 'memory' }]],
    ['deleteData', ['user', 'a', { key: null }]],
    ['setData', ['user', 'a', 1, { subject: 'of an e-mail' }]],
    ['setData', ['user', 'a', 1, { props: {}, message: 'saved' }]],
    ['clearData', ['user', { partialKey: 'a', readOnly: false, keepAlive: true }]],
  ])('that is harmless lets %s go ahead: %j', (call, args) => {
    expect(signedInStore().store[call](...args)).toBe(true);
  });

  it.each([{ subject: 'acme' }, { storage: 'memory' }, { keep: ['a'] }, { dryRun: true }])(
    'that would narrow an erase refuses it: %j',
    async (options) => {
      const { store, log }: any = signedInStore({ initial: { user: { a: 1 } } });

      expect(await store.eraseUser(USER, options)).toBe(false);
      expect([store.getData('user', 'a'), log.text()]).toEqual([
        1,
        expect.stringContaining('no options'),
      ]);
    },
  );

  it.each([0, { force: true }, { userId: USER }, { dryRun: false }])(
    'that is harmless lets an erase go ahead: %j',
    async (options) => {
      const { store }: any = signedInStore({ initial: { user: { a: 1 } } });

      expect(await store.eraseUser(USER, options)).toBe(true);
      expect(store.forIdentity({ user: USER }).hasData('user', 'a')).toBe(false);
    },
  );

  it('that names another subject refuses a write', () => {
    const { store, log } = signedInStore();
    store.activeSubject = 'acme';
    store.setData('subject', 'a', 1);

    expect(store.deleteData('subject', 'a', { subject: 'globex' } as any)).toBe(false);
    expect(store.getData('subject', 'a')).toBe(1);
    expect(log.text()).toContain('forIdentity');
  });

  it.each([{ overwrite: false }, { ifAbsent: true }])(
    'that would spare a value refuses a write, whatever is stored: %j',
    (options: any) => {
      const { store } = signedInStore({ initial: { user: { a: 1 } } });
      const loading = browserProfile().open().store;

      expect([
        store.setData('user', 'a', 2, options),
        store.setData('user', 'b', 2, options),
        loading.setData('device', 'a', 2, options),
      ]).toEqual([false, false, false]);
      expect([store.getData('user', 'a'), store.hasData('user', 'b')]).toEqual([1, false]);
    },
  );

  it('is not merge: setData merges each time, as a row of a batch does', () => {
    const { store, log } = signedInStore();

    expect([
      store.setData('user', 'a', { x: 1 }, { merge: true }),
      store.setData('user', 'a', { y: { p: 1 } }, { merge: true }),
      store.setData('user', 'a', { q: 2 }, { merge: true, dataPath: 'y' }),
    ]).toEqual([true, true, true]);
    expect([store.getData('user', 'a'), log.entries]).toEqual([{ x: 1, y: { p: 1, q: 2 } }, []]);
    expect(store.setData('user', 'a', 5 as any, { merge: true })).toBe(false);
  });

  it.each([
    ['clearData', ['device', { expiresAt: new Date(0) }], 'expiresAt'],
    ['clearData', ['device', { storage: 'memory', ttl: '1h' }], 'ttl'],
    ['setData', ['device', 'a', 1, { partialKey: 'a' }], 'partialKey'],
    ['deleteData', ['device', 'a', { force: true }], 'force'],
    ['setDefaults', ['device', { a: 1 }, { dataPath: 'x' }], 'dataPath'],
    ['findKeys', ['device', '', { partialKey: 'a' }], 'partialKey'],
    ['exportData', ['device', { dataPath: 'x' }], 'dataPath'],
  ])('that belongs to another call is named, and %s goes ahead: %j', (call, args, name) => {
    const { store, log } = signedInStore();

    expect(store[call](...args)).toBeTruthy();
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringContaining(`no option "${name}"`) },
    ]);
  });

  it('that is harmless lets a collection or a Storage clear', () => {
    const { store, log } = signedInStore();
    const items = collection(store, 'user', 'items', { maxItems: 5 } as any);
    const storage = asWebStorage(store, 'user', { TTL: 5000 } as any);
    items.add({});
    storage.setItem('token', 'x');
    items.clear();
    storage.clear();

    expect([items.list(), storage.length]).toEqual([[], 0]);
    expect(log.entries.map(({ level }) => level)).toEqual(['warn', 'warn']);
  });

  it('keeps a collection or a Storage from clearing more than was meant', () => {
    const { store, log } = signedInStore({ initial: { user: { b: 1 } } });
    collection(store, 'user', 'items').add({ id: 'x' });
    collection(store, 'user', 'items', { storge: 'memory' } as any).clear();
    asWebStorage(store, 'user', { prefix: 'a' } as any).clear();
    asWebStorage(store, 'user', { namespace: 'oidc' } as any).clear();
    asWebStorage(store, 'user', { storge: 'memory' } as any).removeItem('b');

    expect([collection(store, 'user', 'items').list(), store.getData('user', 'b')]).toEqual([
      [{ id: 'x' }],
      1,
    ]);
    expect(log.text()).toMatch(/"storage"[^]*"partialKey"/);
  });

  it('keeps a collection from clearing all if it is given a filter, but not an event', () => {
    const { store, log } = signedInStore();
    const items: any = collection(store, 'user', 'items');
    items.add({ id: 'x' });

    expect([items.clear(({ done }) => done), items.list()]).toEqual([false, [{ id: 'x' }]]);
    expect([log.text(), items.clear.length]).toEqual([expect.stringContaining('no filter'), 0]);
    expect([items.clear({ type: 'click' }), items.list()]).toEqual([true, []]);
  });

  it('keeps a Storage from saving in plain text what was meant to be encrypted', () => {
    const { store, log } = signedInStore();
    asWebStorage(store, 'user', { storge: 'secureStorageEncrypted' } as any).setItem('token', 'x');

    expect(store.findKeys('user')).toEqual([]);
    expect(log.text()).toMatch(/"storge".*"storage"/);
  });

  it.each([{ userId: OTHER }, { id: OTHER }, { activeUser: OTHER, name: 'x' }])(
    'that names another user gives nobody, and not the last one: %j',
    (identity: any) => {
      const { store, log } = signedInStore({ initial: { user: { a: 1 } } });

      expect(store.forIdentity(identity).clearData('user')).toBe(false);
      store.setIdentity(identity);
      expect(store.activeUser).toBeNull();
      expect(store.forIdentity({ user: USER }).getData('user', 'a')).toBe(1);
      expect(log.text()).toContain(`no option "${Object.keys(identity)[0]}"`);
    },
  );

  it('that names another subject gives none, and leaves the user', () => {
    const { store } = signedInStore();
    store.activeSubject = 'acme';
    store.setIdentity({ user: USER, name: 'x', subjects: ['acme', 'globex'] } as any);
    expect(store.activeSubject).toBe('acme');

    store.setIdentity({ subjectId: 'globex' } as any);
    expect([store.activeUser, store.activeSubject]).toEqual([USER, null]);
  });

  it('of cached is named once, and throws if it was meant to choose the storage', () => {
    const { store, log } = signedInStore();
    const make = (options) => () => cached(store, 'user', 'a', async () => 1, options);
    make({ TTL: '1h' })();
    make({ TTL: '1h' })();

    expect(make({ storge: 'secureStorageEncrypted' })).toThrow(/"storge".*"storage"/);
    expect(log.entries).toMatchObject([{ message: expect.stringMatching(/"TTL".*"ttl"/) }]);
  });

  it('refuses neither a key, which would leave the last one in force, nor a row with other fields', () => {
    const { store } = signedInStore();
    const row = { boundary: 'user', key: 'a', value: 1, age: 30, stage: 2, data: {} } as const;

    expect([store.setEncryptionKey('next', { prefix: 'a' } as any), store.batchSet([row])]).toEqual(
      [true, true],
    );
  });

  it('of the store is named too', () => {
    expect(signedInStore({ defaultTTL: '1h' }).log.text()).toMatch(/"defaultTTL".*"defaultTtl"/);
  });

  it('is not one that another call on a key has, so one object can serve them all', () => {
    const { store, log } = signedInStore();
    const options = { storage: 'memory', ttl: '1h' } as const;
    store.setData('user', 'a', 1, options);

    expect([store.getData('user', 'a', options), store.deleteData('user', 'a', options)]).toEqual([
      1,
      true,
    ]);
    expect(log.entries).toEqual([]);
  });
});
