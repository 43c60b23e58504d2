import { createTestStore } from 'rx-context-store/testing';
import { collect, SAVED_STORAGES, SEALED, setUp } from './support';

describe('a default', () => {
  const prefs = { theme: 'light', size: 12 };
  const entries = { user: { prefs: { default: prefs }, pin: { default: '', ...SEALED } } };

  it('is read as a copy, and is never saved', async () => {
    const { open, disk, settle } = setUp();
    const { store } = await open({ entries });
    store.getData('user', 'prefs').theme = 'changed';
    await settle();

    expect(store.getData('user', 'prefs')).toEqual({ theme: 'light', size: 12 });
    expect(store.getData('user', 'prefs', { dataPath: 'size' })).toBe(12);
    expect([store.hasData('user', 'prefs'), store.exportData('user')]).toEqual([false, {}]);
    expect(disk()).not.toContain('light');
  });

  it('returns after a delete, an expiry and a change of user', async () => {
    const { open, advance } = setUp();
    const { store } = await open({ entries });
    const themes = collect(store.select('user', 'prefs', 'theme'));
    const set = (theme, ttl?) => store.setData('user', 'prefs', theme, { dataPath: 'theme', ttl });

    set('a');
    store.deleteData('user', 'prefs');
    set('b', '1m');
    await advance(60_000);
    set('c');
    store.activeUser = 'bob';
    expect(themes).toEqual(['light', 'a', 'light', 'b', 'light', 'c', 'light']);
    expect(store.getDefault('user', 'prefs')).toEqual(prefs);
  });

  it('is given without an identity or a key', async () => {
    const { store } = await setUp().open({ entries, user: null, key: null });
    expect(store.getData('user', 'prefs')).toEqual(prefs);
    store.activeUser = 'ann';
    expect(store.getData('user', 'pin')).toBe('');
    expect(collect(store.select('user', 'pin'))).toEqual(['']);
  });

  it('does not flash in a selector before the saved value has loaded', async () => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'prefs', { theme: 'dark' }));
    const { store } = start({ entries });
    const themes = collect(store.select('user', 'prefs', 'theme'));
    await store.ready();
    expect(themes).toEqual(['dark']);
  });

  it.each([
    ['path write', (store) => store.setData('user', 'prefs', 14, { dataPath: 'size' })],
    ['merge', (store) => store.mergeData('user', 'prefs', { size: 14 })],
    ['update', (store) => store.updateData('user', 'prefs', (n) => n + 2, { dataPath: 'size' })],
  ])('is the base of an early %s only where nothing was saved', async (_, write) => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'prefs', { theme: 'dark', size: 12 }));
    const { store } = start({ entries });
    write(store);
    store.activeUser = 'bob';
    write(store);
    await store.ready();

    expect(store.getData('user', 'prefs')).toEqual({ theme: 'light', size: 14 });
    store.activeUser = 'ann';
    expect(store.getData('user', 'prefs')).toEqual({ theme: 'dark', size: 14 });
  });
});

describe('storage and ttl', () => {
  const options = {
    defaultStorage: 'sessionStorage',
    defaultTtl: '1h',
    entries: { user: { code: { storage: 'localStorage', ttl: '1m' }, name: { ttl: null } } },
  };

  it('come from the call, else the entry, else the store', async () => {
    const { store } = await setUp().open(options);
    const call = { storage: 'memory', ttl: 5 };
    store.setData('user', 'code', 1, call);
    for (const key of ['code', 'name', 'other']) store.setData('user', key, 2);

    expect(store.getRemainingTtl('user', 'code', call)).toBe(5);
    expect(store.getRemainingTtl('user', 'code', { storage: 'localStorage' })).toBe(60_000);
    expect(store.getRemainingTtl('user', 'other')).toBe(3_600_000);
    expect(store.getDataMetadata('user', 'name').expiry).toBeNull();
    expect(store.findKeys('user', '', { storage: 'sessionStorage' })).toEqual(['name', 'other']);
  });

  it("restart the entry's ttl with each write", async () => {
    const { open, advance } = setUp();
    const { store } = await open(options);
    store.setData('user', 'code', { tries: 0 });
    await advance(40_000);
    store.setData('user', 'code', 1, { dataPath: 'tries' });
    await advance(59_999);
    expect(store.getData('user', 'code')).toEqual({ tries: 1 });
    await advance(1);
    expect(store.getData('user', 'code')).toBeUndefined();
  });
});

describe('strict', () => {
  const options = { strict: true, entries: { user: { known: {} } } };

  it('refuses undeclared keys in every kind of call, and leaves their data alone', async () => {
    const { visit, open } = setUp();
    await visit((store) => store.setData('user', 'other', 1));
    const { store, codes } = await open(options);

    expect(store.setData('user', 'known', 1)).toBe(true);
    expect(store.setData('device', 'known', 1)).toBe(false);
    expect(store.getData('user', 'other')).toBeUndefined();
    expect(collect(store.select('user', 'other'))).toEqual([undefined]);
    expect(store.deleteData('user', 'other')).toBe(false);
    expect(store.setDefaults('user', { toString: 1 })).toBe(false);
    expect(store.forIdentity().setData('user', 'other', 2)).toBe(false);
    expect(store.importData('user', { other: { data: 2 } }).imported).toEqual([]);
    expect(codes).toEqual(Array(7).fill('undeclared-key'));
    expect(await visit((loose) => loose.getData('user', 'other'))).toBe(1);
  });

  it('does not reach into namespaces', async () => {
    const { store } = await setUp().open(options);
    expect(store.namespace('chat').setData('user', 'other', 1)).toBe(true);
  });
});

describe('a retired entry', () => {
  const entries = { user: { old: { retired: true } } };

  it.each(SAVED_STORAGES)('is deleted from %s for every user, without a key', async (storage) => {
    const { visit } = setUp();
    const eachUser = (work) => (store) =>
      ['ann', 'bob'].map((user) => work(store.forIdentity({ user })));
    await visit(eachUser((view) => view.setDefaults('user', { old: 1, kept: 2 }, { storage })));
    await visit(() => undefined, { entries, user: null, key: null });

    const keys = await visit(eachUser((view) => view.findKeys('user', '', { storage })));
    expect(keys).toEqual([['kept'], ['kept']]);
  });

  it('cannot be written, and stays hidden when an old tab writes it', async () => {
    const { open, settle } = setUp();
    const [old, { store }] = [await open(), await open({ entries })];
    old.store.setData('user', 'old', 1);
    await settle();

    expect(store.setData('user', 'old', 2)).toBe(false);
    expect([store.getData('user', 'old'), store.findKeys('user')]).toEqual([undefined, []]);
  });
});

describe('a malformed declaration', () => {
  it.each([
    ['schema', {}],
    ['default', () => 1],
    ['storage', 'cookie'],
    ['ttl', '1M'],
    ['version', 1.5],
    ['migrate', 'up'],
    ['codec', { encode: String }],
    ['adopt', 'one-name-for-all-users'],
    ['retired', 'yes'],
    ['onInvalid', 'ignore'],
  ])('throws a TypeError that names its %s', (field, value) => {
    const create = () => createTestStore({ entries: { user: { a: { [field]: value } } } });
    expect(create).toThrow(TypeError);
    expect(create).toThrow(`entries.user.a.${field}`);
  });
});
