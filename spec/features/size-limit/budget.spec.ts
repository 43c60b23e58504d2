import { Scope } from '../../../lib/engine/graph/scope';
import { createTestDevice } from '../../../lib/testing';
import { collect, SAVED_STORAGES, SEALED, setUp } from '../../engine/entries/support';

/** Writes an entry of so many bytes: the key, two quotes and the filling. */
const put = (store, key, bytes, options?) =>
  store.setData('user', key, 'x'.repeat(bytes - key.length - 2), options);
const keys = (store) => store.findKeys('user').sort();
const capacity = (events) => events.filter(({ type }) => type === 'capacity');
const evicting = { maxSize: 100, onFull: 'evict' };

afterEach(() => jest.restoreAllMocks());

describe('getUsage', () => {
  it('counts the saved value under path writes that were made before loading', async () => {
    const tab = createTestDevice().openTab();
    tab.store.setData('device', 'k', { text: 'x'.repeat(1000) });
    await tab.store.flush();
    const { store } = tab.reload();
    for (const dataPath of ['a', 'b']) store.setData('device', 'k', 'x'.repeat(1000), { dataPath });
    await store.ready();

    expect(Math.floor(store.getUsage().usedBytes / 1000)).toBe(3);
  });

  it("adds up the identity's boundaries and namespaces, in one storage", async () => {
    const { store } = await setUp().open({ maxSize: '1KB' });
    put(store, 'a', 10);
    put(store.namespace('chat'), 'a', 20);
    store.setData('device', 'ab', 123);
    put(store, 'a', 40, { storage: 'localStorage' });

    expect(store.getUsage()).toEqual({
      backend: 'indexedDB',
      itemCount: 3,
      usedBytes: 35,
      freeBytes: 989,
      maxBytes: 1024,
    });
    expect(store.getUsage({ storage: 'localStorage' })).toMatchObject({
      backend: 'localStorage',
      usedBytes: 40,
    });
    store.activeUser = 'bob';
    expect(store.getUsage().usedBytes).toBe(5);
  });

  it.each(SAVED_STORAGES)(
    'stays true to the entries of %s, whatever changes them',
    async (storage) => {
      const { open, start, advance } = setUp();
      const other = await open({ defaultStorage: storage });
      const { store } = start({ defaultStorage: storage });
      const steps = [
        () => put(store, 'early', 30),
        () => put(other.store, 'remote', 20),
        () => put(store, 'timed', 50, { ttl: 1500 }),
        () => put(other.store, 'early', 10),
        () => store.deleteData('user', 'remote'),
        () => other.store.clearData('user'),
      ];
      const counts = [];
      for (const step of steps) {
        step();
        await advance(1000);
        const sizes = keys(store).map((key) => store.getEntryInfo('user', key).bytes);
        const { usedBytes, itemCount } = store.getUsage();
        expect(usedBytes).toBe(sizes.reduce((sum, size) => sum + size, 0));
        counts.push(itemCount);
      }
      expect(counts).toEqual([1, 2, 3, 2, 1, 0]);
    },
  );
});

describe('maxSize', () => {
  it('warns once at 80%, and refuses what would not fit', async () => {
    const { store, codes } = await setUp().open({ maxSize: 100 });
    const events = collect(store.events$);

    const accepted = [79, 11, 10, 4].map((bytes, index) => put(store, `${index}`, bytes));
    expect(accepted).toEqual([true, true, true, false]);
    expect(capacity(events)).toEqual([
      {
        type: 'capacity',
        level: 'warning',
        storage: 'secureStorage',
        usedBytes: 90,
        maxBytes: 100,
      },
      { type: 'capacity', level: 'full', storage: 'secureStorage', usedBytes: 100, maxBytes: 100 },
    ]);
    expect(codes).toEqual(['storage-full']);
  });

  it('is counted apart for each user and storage, and counts what is saved and locked', async () => {
    const { visit, open } = setUp();
    await visit((store) => put(store, 'a', 100) && put(store, 'a', 100, SEALED));
    const { store } = await open({ maxSize: 100, key: null });

    expect(store.getUsage(SEALED).usedBytes).toBeGreaterThan(100);
    expect([put(store, 'b', 10), put(store, 'b', 10, { storage: 'memory' })]).toEqual([
      false,
      true,
    ]);
    const ann = store.forIdentity();
    store.activeUser = 'bob';
    expect([put(store, 'b', 100), put(ann, 'b', 10)]).toEqual([true, false]);
  });

  it('refuses a batch whole', async () => {
    const { store } = await setUp().open({ maxSize: 100 });
    const rows = ['a', 'b'].map((key) => ({ boundary: 'user', key, value: 'x'.repeat(60) }));
    expect([store.batchSet(rows), keys(store)]).toEqual([false, []]);
  });

  it('can be lowered below what is held, which then may only shrink', async () => {
    const { store } = await setUp().open();
    put(store, 'a', 100);
    expect([store.setMaxSize('lots'), store.setMaxSize(50)]).toEqual([false, true]);
    expect([put(store, 'a', 101), put(store, 'a', 90)]).toEqual([false, true]);
    expect(store.getUsage()).toMatchObject({ usedBytes: 90, freeBytes: 0 });
    store.setMaxSize(null);
    expect(put(store, 'a', 5000)).toBe(true);
  });

  it.each(['refuse', 'evict'])("drops expired entries first with '%s'", async (onFull) => {
    const { open, device } = setUp();
    const { store } = await open({ maxSize: 100, onFull });
    put(store, 'old', 40);
    put(store, 'timed', 60, { ttl: '1m' });
    device.shiftClock(60_000);

    expect([put(store, 'new', 60), keys(store)]).toEqual([true, ['new', 'old']]);
  });

  it('keeps a write that it accepted before loading, and the saved data too', async () => {
    const { visit, start } = setUp();
    await visit((store) => put(store, 'saved', 80));
    const { store } = start({ maxSize: 100 });
    expect(put(store, 'early', 80)).toBe(true);
    await store.ready();
    expect([put(store, 'late', 10), keys(store)]).toEqual([false, ['early', 'saved']]);
  });

  it.each(['refuse', 'evict'])(
    "does not list the entries on each write with '%s'",
    async (onFull) => {
      const { store } = await setUp().open({ maxSize: 5000, onFull });
      for (let index = 0; index < 500; index++) put(store, `a${index}`, 10);
      const listings = jest.spyOn(Scope.prototype, 'values');
      for (let index = 0; index < 400; index++) put(store, `b${index}`, 10);

      expect(store.getUsage()).toMatchObject({ itemCount: 500, usedBytes: 5000 });
      expect(listings.mock.calls.length).toBeLessThan(5);
    },
  );
});

describe('eviction', () => {
  it('takes the least recently written, and tells selectors, events and other tabs', async () => {
    const { open, settle } = setUp();
    const [{ store }, other] = [await open(evicting), await open()];
    for (const key of ['a', 'b', 'c', 'a']) put(store, key, 30);
    const [values, events] = [collect(store.select('user', 'b')), collect(store.events$)];
    put(store, 'd', 30);
    await settle();

    expect([keys(store), keys(other.store)]).toEqual(Array(2).fill(['a', 'c', 'd']));
    expect(values).toEqual([expect.any(String), undefined]);
    expect(events).toMatchObject([
      { level: 'full' },
      { cause: 'evict', key: 'b' },
      { cause: 'set', key: 'd' },
    ]);
  });

  it('takes nothing for a value that could never fit', async () => {
    const { store } = await setUp().open(evicting);
    put(store, 'a', 30);
    expect([put(store, 'b', 101), keys(store)]).toEqual([false, ['a']]);
  });

  it('spares the key that is being written, and other users', async () => {
    const { store } = await setUp().open(evicting);
    const bob = store.forIdentity({ user: 'bob' });
    put(bob, 'z', 90);
    for (const key of ['a', 'b', 'c']) put(store, key, 30);
    put(store, 'a', 60);
    expect([keys(store), keys(bob)]).toEqual([['a', 'c'], ['z']]);
  });

  it('does not take a fresh default before an old value', async () => {
    const { open, advance } = setUp();
    const { store } = await open(evicting);
    put(store, 'old', 40);
    await advance(1000);
    store.setDefaults('user', { fresh: 'x'.repeat(30) });
    put(store, 'new', 40);
    expect(keys(store)).toEqual(['fresh', 'new']);
  });

  it('does not count a migration as a write', async () => {
    const { visit, open } = setUp();
    await visit((store) => ['a', 'b', 'c'].forEach((key) => put(store, key, 30)));
    const entries = { user: { b: { version: 1, migrate: (old) => old } } };
    const { store } = await open({ ...evicting, entries });
    put(store, 'd', 30);
    store.getData('user', 'b');
    put(store, 'e', 30);
    expect(keys(store)).toEqual(['c', 'd', 'e']);
  });

  it('lets a migration pass the limit, and refuses the next write that grows', async () => {
    const { visit, open } = setUp();
    await visit((store) => put(store, 'a', 95));
    const entries = { user: { a: { version: 1, migrate: (old) => old + 'y'.repeat(10) } } };
    const { store } = await open({ maxSize: 100, entries });

    expect(store.getData('user', 'a')).toMatch(/^x{92}y{10}$/);
    expect(store.getUsage().usedBytes).toBe(105);
    expect(put(store, 'b', 4)).toBe(false);
  });

  it('loses to a write that the evicting tab has not heard of', async () => {
    const { visit, open, settle } = setUp();
    await visit((store) => put(store, 'a', 60));
    const stale = await open({ ...evicting, sync: false });
    await visit((store) => store.setData('user', 'a', 'new'));
    put(stale.store, 'b', 60);
    await settle();
    expect(await visit((store) => store.getData('user', 'a'))).toBe('new');
  });
});

it('evicts an old import into an empty boundary before newer values of another', async () => {
  const { store } = await setUp().open({ maxSize: 300, onFull: 'evict' });
  const data = 'x'.repeat(80);
  for (const key of 'abcd') store.setData('device', key, data);
  store.deleteData('device', 'd');
  store.importData('user', { old: { data, updatedAt: '2001-01-01T00:00Z' } });
  store.setData('device', 'e', data);

  expect([keys(store), store.findKeys('device').sort()]).toEqual([[], ['b', 'c', 'e']]);
});
