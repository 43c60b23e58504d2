/** @jest-environment node */
import { IDBFactory, IDBObjectStore } from 'fake-indexeddb';
import { localForageBackend, type LocalForageBackendOptions } from '../../../lib';
import { openBackend, type AsyncDisk } from '../../../lib/platform/backends/backend';
import { Connection } from '../../../lib/platform/backends/connection';
import { encodeCommit } from '../../../lib/model/format/commit-text';
import { serverDevice } from '../../../lib/platform/device/real-device';
import { record } from '../../model/support/records';
import { webStorage } from './support';

jest.setTimeout(60_000);

function open(device: object, options?: LocalForageBackendOptions) {
  const browser = { ...serverDevice(), isBrowser: true, ...device };
  return openBackend(localForageBackend(options), 'shop', browser) as AsyncDisk;
}

describe('the localForage backend', () => {
  let indexedDB: IDBFactory;

  beforeEach(() => {
    indexedDB = new IDBFactory();
  });

  it('keeps strings in IndexedDB for the next connection', async () => {
    const first = open({ indexedDB });
    for (const name of 'abc') await first.set(name, name.toUpperCase());
    await first.remove('b');
    const second = open({ indexedDB });

    expect(Object.fromEntries((await second.readAll?.()) ?? [])).toEqual({ a: 'A', c: 'C' });
    expect([await second.keys(), await second.get('a'), await second.get('b')]).toEqual([
      ['a', 'c'],
      'A',
      null,
    ]);
  });

  describe('given a commit with a large record among small ones', () => {
    const records = [
      record('value', 'a', 1),
      record('value', 'b', 2, { payload: `"${'x'.repeat(70_000)}"` }),
      record('value', 'c', 3),
    ];
    const save = (disk: AsyncDisk) => disk.set('["id"]', encodeCommit(records, 7));

    it('gives the large one an item of its own, and keeps the order', async () => {
      const disk = open({ indexedDB });
      await save(disk);
      const texts = [...(await disk.readAll()).values()];

      expect(texts).toEqual(records.map((one) => encodeCommit([one], 7)));
    });

    it('saves none of the items if one fails', async () => {
      const disk = open({ indexedDB });
      const { put } = IDBObjectStore.prototype;
      const spy = jest
        .spyOn(IDBObjectStore.prototype, 'put')
        .mockImplementation(function (text, name) {
          if (text.length > 70_000) throw new DOMException('Full', 'QuotaExceededError');
          return put.call(this, text, name);
        });

      await expect(save(disk)).rejects.toMatchObject({ name: 'QuotaExceededError' });
      spy.mockRestore();
      expect(await disk.keys()).toEqual([]);
    });
  });

  it('reads what is no string as an empty one', async () => {
    await new Connection(indexedDB, 'rxcs:shop', 'journal').run('readwrite', (store) =>
      store.put({}, 'a'),
    );

    expect(await open({ indexedDB }).get('a')).toBe('');
  });

  it('recovers from a failed open, without moving to localStorage', async () => {
    await open({ indexedDB }).set('a', 'A');
    jest.spyOn(indexedDB, 'open').mockImplementationOnce(() => {
      throw new DOMException('Lost', 'UnknownError');
    });
    const disk = open({ indexedDB, localStorage: webStorage() });

    await expect(disk.get('a')).rejects.toMatchObject({ name: 'UnknownError' });
    expect(await disk.get('a')).toBe('A');
  });

  it('lets its database be deleted, and goes on in a new one', async () => {
    const disk = open({ indexedDB });
    await disk.set('old', '1');
    await new Promise((resolve) => (indexedDB.deleteDatabase('rxcs:shop').onsuccess = resolve));
    await disk.set('new', '2');

    expect(await disk.keys()).toEqual(['new']);
  });

  it('shares a database with backends that open other object stores at the same time', async () => {
    const disks = [...'abc'].map((storeName) => open({ indexedDB }, { name: 'app', storeName }));
    await Promise.all(disks.map((disk, index) => disk.set(`key ${index}`, 'text')));

    expect(await Promise.all(disks.map((disk) => disk.keys()))).toEqual([
      ['key 0'],
      ['key 1'],
      ['key 2'],
    ]);
  });

  it.each([
    [{}, 'rxcs:shop/journal/'],
    [{ name: 'app', storeName: 'keyvaluepairs' }, 'app/'],
  ])(
    "uses the names and the JSON of localForage's localStorage driver with %j",
    async (options, prefix) => {
      const localStorage = webStorage();
      localStorage.setItem(`${prefix}old`, '"text"');
      localStorage.setItem(`${prefix}damaged`, '"te');
      localStorage.setItem('other', '"text"');
      const disk = open({ localStorage }, options);
      await disk.set('new', 'a "b"');

      expect(localStorage.getItem(`${prefix}new`)).toBe('"a \\"b\\""');
      expect(await disk.keys()).toEqual(['old', 'damaged', 'new']);
      expect(await Promise.all(['old', 'damaged', 'none'].map(disk.get))).toEqual([
        'text',
        '',
        null,
      ]);
      await disk.remove('old');
      expect(localStorage.getItem(`${prefix}old`)).toBeNull();
    },
  );

  it.each([
    [
      'IndexedDB is missing',
      { localStorage: webStorage() },
      { kind: 'async', label: 'localStorage' },
    ],
    [
      'IndexedDB is blocked',
      { indexedDB: 'blocked', localStorage: webStorage() },
      { kind: 'blocked' },
    ],
    ['a browser has no storage', {}, { kind: 'blocked' }],
    ['there is no browser', { isBrowser: false }, { kind: 'memory' }],
  ])('chooses its disk where %s', (_, device, disk) => {
    expect(open(device)).toMatchObject(disk);
  });
});
