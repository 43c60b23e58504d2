/** @jest-environment node */
import { current, never, record, recordEvents } from '../support/record';
import { browserProfile, tamper, throwing } from '../support/stores';
import { HOUR, MINUTE } from '../support/virtual-time';

const DISKS = [
  ['indexedDB', 'secureStorage'],
  ['localStorage', 'localStorage'],
];

describe.each(DISKS)('when %s', (disk, storage) => {
  const options = { storage };

  it('fails for a while, there is one report, retries back off, and pending writes are saved', async () => {
    const { visit, inject, advance, scheduler, log, saved } = browserProfile();
    const tab = await visit();
    const tries = new Set();
    const stop = inject(
      disk,
      ['set'],
      () => tries.add(scheduler.now()) && throwing('UnknownError')(),
    );
    tab.store.setData('user', 'a', 1, options);
    tab.store.setData('user', 'b', 2, options);
    await advance(MINUTE);
    const times = [...tries];
    const waits = times.slice(1).map((time, index) => time - times[index]);
    expect(waits.slice(0, 5)).toEqual([1, 2, 4, 8, 16].map((factor) => factor * waits[0]));
    expect(tab.store.getData('user', 'a', options)).toBe(1);

    stop();
    await advance(MINUTE);
    tab.crash();
    expect(log.codes()).toEqual(['storage-failed']);
    expect([await saved('user', 'a', options), await saved('user', 'b', options)]).toEqual([1, 2]);
  });

  it('is full, the old value is intact, and streams, small writes and deletes go on', async () => {
    const { visit, inject, saved, log } = browserProfile();
    const tab = await visit();
    const { store } = tab;
    for (const key of ['photo', 'spare']) store.setData('user', key, 'old', options);
    await store.flush();
    inject(disk, ['set'], ({ text }) => text.length > 1000 && throwing('QuotaExceededError')());
    const [seen, events] = [
      record(store.select('user', 'photo', options)),
      recordEvents(store, 'capacity'),
    ];
    const large = 'x'.repeat(2000);
    store.setData('user', 'photo', large, options);
    store.setData('user', 'small', 1, options);
    store.deleteData('user', 'spare', options);

    expect(await store.flush()).toBe(false);
    expect(events).toMatchObject([{ level: 'full', storage, maxBytes: null }]);
    expect(log.codes()).toEqual(['storage-full']);
    expect(seen).toEqual(['old', large]);
    tab.crash();
    const values = [
      await saved('user', 'photo', options),
      await saved('user', 'small', options),
      await saved('user', 'spare', options),
    ];
    expect(values).toEqual(['old', 1, undefined]);
  });

  it.each([0, 500])(
    'has %d bytes left, a delete frees room for the write that failed',
    async (left) => {
      const { visit, inject, device, advance } = browserProfile();
      const tab = await visit();
      const { store } = tab;
      store.setData('user', 'kept', 'y'.repeat(1000), options);
      await store.flush();
      store.setData('user', 'hog', 'x'.repeat(5000), options);
      await store.flush();
      const sizeWith = (...item) => [...new Map([...device[disk], item])].flat().join('').length;
      const quota = sizeWith('', '') + left;
      inject(
        disk,
        ['set'],
        ({ name, text }) => sizeWith(name, text) > quota && throwing('QuotaExceededError')(),
      );
      const wanted = 'z'.repeat(1000);
      store.setData('user', 'wanted', wanted, options);
      expect(await store.flush()).toBe(false);

      store.deleteData('user', 'hog', options);
      await advance(2 * MINUTE);
      expect(await store.flush()).toBe(true);
      tab.crash();
      expect((await visit()).store.findKeys('user', '', options).sort()).toEqual([
        'kept',
        'wanted',
      ]);
    },
  );

  it('is cleared under an open page, the next write survives a reload', async () => {
    const { visit, device, reload, advance } = browserProfile();
    const tab = await visit();
    tab.store.setData('user', 'a', { before: 1 }, options);
    await tab.store.flush();
    device.indexedDB.clear();
    device.localStorage.clear();
    tab.store.setData('user', 'a', 2, { storage, dataPath: 'after' });
    tab.store.deleteData('user', 'b', options);
    await advance(MINUTE);

    // Only a Web Storage can tell a write at once that its value is gone.
    expect((await reload(tab)).store.getData('user', 'a', options)).toEqual(
      storage === 'localStorage' ? { after: 2 } : { before: 1, after: 2 },
    );
  });

  it('holds a truncated record, plain text and a newer format, each costs only itself', async () => {
    const { seed, visit, device, log, advance } = browserProfile();
    for (const key of ['first', 'cut', 'text', 'newer', 'last'])
      await seed((store) => store.setData('user', key, `${key} value`, options));
    tamper(device[disk], 'cut value', (text) => text.slice(0, -5));
    tamper(device[disk], 'text value', () => 'hello');
    tamper(device[disk], 'newer value', (text) => text.replace('"format":1', '"format":2'));
    const newer = [...device[disk]].find(([, text]) => text.includes('newer value'));
    const tab = await visit();
    expect(tab.store.findKeys('user', '', options).sort()).toEqual(['first', 'last']);

    tab.store.deleteData('user', 'first', options);
    await advance(MINUTE);
    tab.show();
    await advance(HOUR);
    expect([...device[disk]].join()).not.toContain('first value');
    expect([...device[disk]]).toContainEqual(newer);
    expect(log.codes().sort()).toEqual(['damaged', 'damaged', 'newer-format']);
  });
});

describe('a database that hangs', () => {
  it.each(['readAll', 'set'])(
    'at %s lets ready(), flush() and destroy() settle, and memory work',
    async (method) => {
      const { open, inject, advance } = browserProfile();
      inject('indexedDB', [method], never);
      const { store } = open();
      store.setData('user', 'a', 1);
      const settled = Promise.all([store.ready(), store.flush()]);
      await advance(10_000);
      expect(await settled).toEqual([undefined, false]);

      store.updateData('user', 'a', (a) => a + 1);
      expect([current(store.select('user', 'a')), current(store.status$)]).toEqual([2, 'failing']);
      const destroyed = store.destroy();
      await advance(10_000);
      await destroyed;
    },
  );
});

describe('destroy() during a read that hangs', () => {
  it('leaves no timer', async () => {
    const { open, inject, device, scheduler } = browserProfile();
    inject('indexedDB', ['readAll', 'keys'], never);
    const { store } = open();
    await device.settle();
    expect(scheduler.actions).not.toEqual([]);

    await store.destroy();

    expect(scheduler.actions).toEqual([]);
  });
});

describe('a damaged line in a commit', () => {
  it('costs only its own key', async () => {
    const { seed, visit, device, log } = browserProfile();
    await seed((store) =>
      ['a', 'b', 'c', 'd'].forEach((key) => store.setData('user', key, { key })),
    );
    tamper(device.indexedDB, '"b"', (text) =>
      text.replace('\t"b"\t', '\t"b\t').replace('{"key":"c"}', '{"key'),
    );

    expect(Object.keys((await visit()).store.exportData('user'))).toEqual(['a', 'd']);
    expect(log.codes()).toEqual(['damaged', 'damaged']);
  });
});

describe.each(DISKS)('a record of a newer format in %s', (disk, storage) => {
  it.each([
    ['a path write', (store) => store.setData('user', 'a', 1, { storage, dataPath: 'x' })],
    ['a clear', (store) => store.clearData('user', { storage })],
  ])('is left untouched by %s', async (_, write) => {
    const { seed, visit, device, advance } = browserProfile();
    await seed((store) => store.setData('user', 'a', { from: 'the future' }, { storage }));
    tamper(device[disk], 'the future', (text) => text.replace('"format":1', '"format":2'));
    write((await visit()).store);
    await advance(HOUR);

    expect([...device[disk]].join()).toContain('the future');
  });
});

it('a write that fits a full localStorage only after its eviction is saved, with no report', async () => {
  const { visit, inject, device, log, saved } = browserProfile();
  const place = { storage: 'localStorage' };
  const { store } = await visit({ maxSize: 100, onFull: 'evict' });
  store.setData('user', 'old', 'o'.repeat(80), place);
  const holdsOld = () => [...device.localStorage.values()].join().includes('ooo');
  inject('localStorage', ['set'], () => holdsOld() && throwing('QuotaExceededError')());

  expect(store.setData('user', 'new', 'n'.repeat(80), place)).toBe(true);
  await device.settle();

  expect([holdsOld(), current(store.status$), log.entries]).toEqual([false, 'saved', []]);
  expect(await saved('user', 'new', place)).toBe('n'.repeat(80));
});

it('a localStorage with an item that cannot be read stays failing after a default', async () => {
  const { seed, visit, device } = browserProfile();
  const place = { storage: 'localStorage' };
  await seed((store) => store.setData('user', 'lost', 1, place));
  device.onStorageCall = ({ method, name }) => {
    if (method === 'get' && name?.includes('"lost"')) throwing('UnknownError')();
  };
  const { store } = await visit();
  store.setDefaults('user', { role: 'guest' }, place);

  expect(current(store.status$)).toBe('failing');
});

it.each([
  ['long ago', HOUR],
  ['just now', 0],
])('a slow compaction %s does not delay the removal of a deleted value', async (_, since) => {
  const { visit, device, advance, scheduler } = browserProfile();
  const { store } = await visit();
  store.batchSet(['a', 'b'].map((key) => ({ boundary: 'user', key, value: `secret ${key}` })));
  await advance(2000);
  device.onStorageCall = ({ disk, method }) =>
    disk === 'indexedDB' && method === 'get'
      ? new Promise((resolve) => scheduler.schedule(resolve, 3000))
      : undefined;
  store.deleteData('user', 'a');
  await advance(20_000);
  device.onStorageCall = undefined;
  await advance(since);
  const disk = () => [...device.indexedDB.values()].join();
  expect([disk().includes('secret a'), disk().includes('secret b')]).toEqual([false, true]);

  store.deleteData('user', 'b');
  await advance(2000);
  expect(disk()).not.toContain('secret');
});

it('compaction rests longer in a large scope', async () => {
  const { visit, device, advance } = browserProfile();
  const { store } = await visit();
  const rows = ['a', 'b'].map((key) => ({ boundary: 'user', key, value: `secret ${key}` }));
  store.batchSet([...rows, { boundary: 'user', key: 'large', value: 'x'.repeat(5_000_000) }]);
  await advance(2000);
  store.deleteData('user', 'a');
  await advance(2000);
  store.deleteData('user', 'b');
  const secrets = () => [...device.indexedDB.values()].join().match(/secret \w/g);

  await advance(2000);
  expect(secrets()).toEqual(['secret b']);
  await advance(3000);
  expect(secrets()).toBeNull();
});

describe.each(['localStorage', 'sessionStorage'])('a write that %s refuses once', (storage) => {
  it.each([
    ['a delete', (store) => store.deleteData('user', 'token', { storage })],
    ['a clear', (store) => store.clearData('user', { storage })],
  ])('does not come back after %s in the same tick', async (_, remove) => {
    const { visit, inject, reload } = browserProfile();
    const tab = await visit();
    const mend = inject(storage, ['set'], throwing('QuotaExceededError'));
    tab.store.setData('user', 'token', 't', { storage });
    mend();
    remove(tab.store);

    expect(await tab.store.flush()).toBe(true);
    expect((await reload(tab)).store.findKeys('user', '', { storage })).toEqual([]);
  });
});
