/** @jest-environment node */
import fc from 'fast-check';
import { asyncStorageBackend, ContextStore } from 'rx-context-store';
import { SEEDED } from '../../model/support/properties';
import { androidStorage } from '../../support/android-storage';
import { createLog, record } from '../../support/record';
import { MINUTE, virtualTime } from '../../support/virtual-time';

jest.setTimeout(120_000);

const KB = 1024;
const rowsOf = (count: number, value: string, prefix = 'k') =>
  Array.from({ length: count }, (_, n) => ({ boundary: 'user', key: prefix + n, value }));

function phone(limits = {}) {
  const storage = androidStorage(limits);
  const { scheduler, advance } = virtualTime(() => new Promise(setImmediate));
  const log = createLog();
  let running = { isKilled: false };

  /** Kills the app, which gets no chance to save, and starts it again. */
  async function launch() {
    running.isKilled = true;
    const app = (running = { isKilled: false });
    const methods = Object.entries(storage).filter(([, value]) => typeof value === 'function');
    const whileAlive = Object.fromEntries(
      methods.map(([name, call]: any) => [
        name,
        (...args) => (app.isKilled ? new Promise(() => {}) : call(...args)),
      ]),
    );
    const backends = { secureStorage: asyncStorageBackend(whileAlive as any) };
    const store = ContextStore.create({
      backends,
      scheduler,
      onLog: (...entry) => app.isKilled || log.onLog(...entry),
    });
    store.activeUser = 'ann';
    await store.ready();
    return store;
  }

  /** Saving may be paced, so time runs while `flush()` waits. */
  async function saved(store) {
    let result;
    void store.flush().then((value) => (result = value));
    for (await advance(0); result === undefined;) await advance(10);
    return result;
  }

  return { storage, log, launch, saved, advance };
}

describe("Android's limit of 2 MB for a row", () => {
  it.each([
    ['2,500 values of 1 KB', 2500, 'x'.repeat(KB), {}],
    ['the same without multiSet', 2500, 'x'.repeat(KB), { multiSet: false }],
    ['three-byte characters', 800, '€'.repeat(KB), {}],
    ['two values that fit only apart', 2, 'x'.repeat(1500 * KB), {}],
  ])('is no limit for a batch of %s', async (_, count, value, limits) => {
    const { launch, saved, log } = phone(limits);
    const store = await launch();
    store.batchSet(rowsOf(count, value));
    expect(await saved(store)).toBe(true);

    const next = await launch();
    expect(next.findKeys('user')).toEqual(rowsOf(count, value).map(({ key }) => key));
    expect(next.getData('user', `k${count - 1}`) === value).toBe(true);
    expect(log.entries).toEqual([]);
  });

  it('saves all of such a batch or none with setMany, if the app is killed', async () => {
    const { launch, storage, advance } = phone({ multiSet: false, setMany: true });
    const store = await launch();
    let calls = 0;
    storage.beforeChange = () => (++calls > 5 ? new Promise(() => {}) : undefined);
    store.batchSet(rowsOf(2500, 'x'.repeat(KB)));
    await advance(MINUTE);

    expect((await launch()).findKeys('user')).toHaveLength(2500);
  });

  it('lets compaction find the parts of such a batch', async () => {
    const { launch, saved, storage, advance } = phone();
    const store = await launch();
    store.batchSet(rowsOf(2500, 'x'.repeat(KB)));
    await saved(store);
    store.clearData('user');
    await advance(MINUTE);

    expect(storage.used()).toBeLessThan(KB);
  });

  it('refuses a batch with a larger value whole, names the limit, and saves the rest', async () => {
    const { launch, saved, log } = phone();
    const store = await launch();
    store.setData('user', 'photo', 'old');
    await saved(store);
    store.batchSet([
      { boundary: 'user', key: 'photo', value: 'x'.repeat(2100 * KB) },
      { boundary: 'user', key: 'caption', value: 'new' },
    ]);
    store.setData('user', 'note', 'kept');

    expect(await saved(store)).toBe(false);
    expect([log.codes(), log.text()]).toEqual([
      ['limit-exceeded'],
      expect.stringMatching(/photo.*2 MB/),
    ]);
    const next = await launch();
    expect(['photo', 'caption', 'note'].map((key) => next.getData('user', key))).toEqual([
      'old',
      undefined,
      'kept',
    ]);
  });

  it('does not hold on iOS, where a large batch stays one row', async () => {
    const { launch, saved, storage } = phone({ rowLimit: Infinity, capacity: Infinity });
    const store = await launch();
    store.batchSet(rowsOf(2, 'x'.repeat(4000 * KB)));

    expect([await saved(store), storage.rows.size]).toEqual([true, 1]);
    expect((await launch()).getData('user', 'k1')).toHaveLength(4000 * KB);
  });

  it('costs only itself where such a row is on the disk already, and an erase removes it', async () => {
    const { launch, saved, storage, log } = phone({ rowLimit: Infinity });
    const first = await launch();
    first.setData('user', 'photo', 'x'.repeat(2100 * KB));
    await saved(first);
    first.setData('user', 'note', 'kept');
    await saved(first);
    storage.rowLimit = 2048 * KB;

    const store = await launch();
    expect([store.findKeys('user'), log.codes()]).toEqual([['note'], ['damaged']]);
    expect(await store.eraseUser()).toBe(true);
    expect(storage.used()).toBeLessThan(KB);
  });
});

describe("Android's limit of 6 MB for the database", () => {
  /** Five batches of 1 MB, and not one byte of room. */
  async function fullPhone(value = 'x'.repeat(10 * KB)) {
    const device = phone();
    const store = await device.launch();
    for (const prefix of 'abcde') {
      store.batchSet(rowsOf(100, value, prefix));
      await device.saved(store);
    }
    device.storage.capacity = device.storage.used();
    return { ...device, store };
  }

  it('is storage-full, with a capacity event', async () => {
    const { store, saved, log } = await fullPhone();
    const events = record(store.events$);
    store.setData('user', 'more', 'x'.repeat(KB));

    expect([await saved(store), log.codes()]).toEqual([false, ['storage-full']]);
    expect(events).toContainEqual(expect.objectContaining({ type: 'capacity', level: 'full' }));
  });

  it.each([
    ['one value of a batch', (store) => store.deleteData('user', 'c7'), 499],
    ['a prefix', (store) => store.clearData('user', { partialKey: 'c' }), 400],
    ['everything', (store) => store.clearData('user'), 0],
  ])('has room again once %s is deleted, and the delete lasts', async (_, remove, left) => {
    const { store, saved, launch } = await fullPhone();
    store.setData('device', 'waiting', 'x'.repeat(8 * KB));
    expect(await saved(store)).toBe(false);
    remove(store);
    await saved(store);
    expect(await saved(store)).toBe(true);

    const next = await launch();
    expect([next.findKeys('user').length, next.hasData('user', 'c7')]).toEqual([left, false]);
    expect(next.getData('device', 'waiting')).toHaveLength(8 * KB);
  });

  it('saves deletes that wait behind many refused writes, and then those writes', async () => {
    const { store, saved, launch } = await fullPhone();
    for (let n = 0; n < 50; n++) store.setData('user', `new${n}`, 'y'.repeat(10 * KB));
    for (let n = 0; n < 60; n++) store.deleteData('user', `c${n}`);
    expect(await saved(store)).toBe(true);

    const next = await launch();
    expect(['c', 'new'].map((prefix) => next.findKeys('user', prefix).length)).toEqual([40, 50]);
  });

  it.each([
    ['deleting a field', (store) => store.deleteData('user', 'doc', { dataPath: 'scan' })],
    ['a shorter value', (store) => store.setData('user', 'doc', { name: 'a' })],
  ])('has room again after %s, and the change lasts', async (_, change) => {
    const { launch, saved, storage } = phone();
    const store = await launch();
    store.setData('user', 'doc', { name: 'a', scan: 'x'.repeat(1500 * KB) });
    await saved(store);
    storage.capacity = storage.used();
    change(store);

    expect(await saved(store)).toBe(true);
    expect(storage.used()).toBeLessThan(KB);
    expect((await launch()).getData('user', 'doc')).toEqual({ name: 'a' });
  });

  it('keeps the old value on a full iOS disk, where multiSet is no transaction', async () => {
    const { launch, saved, storage } = phone();
    const { setItem } = storage;
    storage.setItem = (name, text) =>
      setItem(name, text).catch(() => Promise.reject(new Error('No space left on device')));
    storage.multiSet = async (pairs) => {
      for (const [name, text] of pairs) await storage.setItem(name, text);
    };
    const store = await launch();
    store.batchSet([...rowsOf(1, 'x'.repeat(KB)), ...rowsOf(1, 'x'.repeat(9 * KB), 'other')]);
    await saved(store);
    storage.capacity = storage.used();
    store.setData('user', 'k0', 'y'.repeat(5 * KB));

    expect(await saved(store)).toBe(false);
    expect((await launch()).getData('user', 'k0')).toHaveLength(KB);
  });

  it('keeps the old value where the new one would not read back', async () => {
    const { launch, saved, storage } = phone();
    const store = await launch();
    store.setData('user', 'doc', 'x'.repeat(1500 * KB));
    await saved(store);
    storage.capacity = 3000 * KB;
    store.setData('user', 'doc', 'y'.repeat(2500 * KB));

    expect(await saved(store)).toBe(false);
    expect((await launch()).getData('user', 'doc')).toHaveLength(1500 * KB);
  });

  it.each([
    ['takes the room of an unreadable row after a clear', {}, true],
    ['leaves that row alone after a clear of some keys', { partialKey: 'a' }, false],
  ])('%s', async (_, options, fits) => {
    const { launch, saved, storage, advance } = phone({ rowLimit: Infinity });
    const first = await launch();
    first.setData('user', 'scan', 'x'.repeat(5000 * KB));
    await saved(first);
    await advance(MINUTE);
    storage.rowLimit = 2048 * KB;
    const store = await launch();
    store.setData('user', 'note', 'later');
    store.clearData('user', options);
    await saved(store);
    store.setData('user', 'photo', 'x'.repeat(1500 * KB));

    expect(await saved(store)).toBe(fits);
  });

  it('deletes a value that is smaller than its own tombstone', async () => {
    const { store, saved, launch } = await fullPhone('x');
    store.deleteData('user', 'c7');

    expect(await saved(store)).toBe(true);
    expect((await launch()).findKeys('user')).toHaveLength(499);
  });

  it('does not carry out half of a batch that deletes and writes', async () => {
    const { store, saved, launch } = await fullPhone();
    store.batchSet([
      { boundary: 'user', key: 'c7', value: undefined },
      { boundary: 'user', key: 'moved', value: 'x'.repeat(20 * KB) },
    ]);

    expect(await saved(store)).toBe(false);
    expect((await launch()).hasData('user', 'c7')).toBe(true);
  });

  it('lets a user be erased', async () => {
    const { store, launch } = await fullPhone();

    expect(await store.eraseUser()).toBe(true);
    expect((await launch()).findKeys('user')).toEqual([]);
  });

  it('keeps what was confirmed, through any writes, deletes, compactions and kills', async () => {
    const step = fc.record({
      keys: fc.subarray([...'abcdefgh'], { minLength: 1, maxLength: 4 }),
      kilobytes: fc.constantFrom(undefined, undefined, 0, 30, 90),
      wait: fc.constantFrom(0, 1000, MINUTE),
      killAfter: fc.option(fc.nat(4), { freq: 2 }),
    });
    const run = async (steps) => {
      const { launch, saved, advance, storage } = phone({ capacity: 500 * KB });
      let store = await launch();
      /** For each key, the confirmed value and those written since. */
      const allowed = new Map([...'abcdefgh'].map((key) => [key, [undefined]]));
      const read = (key) => store.getData('user', key)?.[0];
      const restart = async () => {
        storage.beforeChange = () => undefined;
        store = await launch();
        for (const [key, values] of allowed) {
          expect(values).toContain(read(key));
          allowed.set(key, [read(key)]);
        }
      };
      for (const [index, { keys, kilobytes, wait, killAfter }] of steps.entries()) {
        let changes = killAfter ?? Infinity;
        storage.beforeChange = () => changes-- <= 0 && new Promise(() => {});
        const value = kilobytes === undefined ? undefined : [index, 'x'.repeat(kilobytes * KB)];
        store.batchSet(keys.map((key) => ({ boundary: 'user', key, value })));
        for (const key of keys) allowed.get(key).push(value?.[0]);
        if (killAfter === null && (await saved(store))) {
          for (const key of allowed.keys()) allowed.set(key, [read(key)]);
        }
        await advance(wait);
        if (killAfter !== null) await restart();
      }
      await restart();
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 16 }), run), {
      ...SEEDED,
      numRuns: 40,
    });
  });
});
