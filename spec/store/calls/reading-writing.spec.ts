/** @jest-environment node */
import { record } from '../../support/record';
import { browserProfile, encrypted, SAVED, signedInStore, STORAGES } from '../../support/stores';
import { iso, MINUTE } from '../../support/virtual-time';

describe.each(STORAGES)('in %s', (storage) => {
  const options = { storage };

  it('a value is set, updated and deleted', () => {
    const { store, log } = signedInStore();
    expect(store.setData('user', 'n', 1, options)).toBe(true);
    expect(store.updateData('user', 'n', (n) => n + 1, options)).toBe(true);
    expect(store.getData('user', 'n', options)).toBe(2);
    expect(store.hasData('user', 'n', options)).toBe(true);

    expect(store.deleteData('user', 'n', options)).toBe(true);
    expect(store.getData('user', 'n', options)).toBeUndefined();
    expect(store.getDataMetadata('user', 'n', options)).toBeUndefined();
    expect(store.hasData('user', 'n', options)).toBe(false);
    expect(log.entries).toEqual([]);
  });

  it('a value lasts as long, and reaches as far, as the storage says', async () => {
    const { visit, reload, device } = browserProfile();
    const [tab, other] = [await visit(), await visit()];
    tab.store.setData('user', 'a', 1, options);
    await device.settle();

    const isShared = !['sessionStorage', 'memory'].includes(storage);
    expect(other.store.hasData('user', 'a', options)).toBe(isShared);
    expect((await reload(tab)).store.hasData('user', 'a', options)).toBe(storage !== 'memory');
  });
});

describe('setData and updateData', () => {
  it('use secureStorage unless told otherwise', () => {
    const { store } = signedInStore();
    store.setData('user', 'a', 1);

    expect(STORAGES.filter((storage) => store.hasData('user', 'a', { storage }))).toEqual([
      'secureStorage',
    ]);
  });

  it('delete on a whole value of undefined, and keep null', () => {
    const { store } = signedInStore({ initial: { user: { a: 1, b: 1, c: 1 } } });
    store.setData('user', 'a', undefined);
    store.updateData('user', 'b', () => undefined);
    store.setData('user', 'c', null);

    expect(store.findKeys('user')).toEqual(['c']);
    expect(store.hasData('user', 'c')).toBe(true);
  });

  it('change nothing when the update throws', () => {
    const { store, log } = signedInStore({ initial: { user: { list: [1] } } });
    const update = (list) => {
      list.push(2);
      throw new Error('No.');
    };

    expect(store.updateData('user', 'list', update)).toBe(false);
    expect(store.getData('user', 'list')).toEqual([1]);
    expect(log.codes()).toEqual(['callback-failed']);
  });

  it('refuse an async update', () => {
    const { store, log } = signedInStore({ initial: { user: { n: 1 } } });

    expect(store.updateData('user', 'n', async (n) => n + 1)).toBe(false);
    expect(store.getData('user', 'n')).toBe(1);
    expect(log.text()).toContain('Promise');
  });

  it.each(SAVED)('keep createdAt in %s, and describe the last writer', async (storage) => {
    const { visit, reload, advance } = browserProfile();
    const tab = await visit({ appVersion: '2' });
    tab.store.importData(
      'user',
      { a: { data: 1, createdAt: iso(-MINUTE), appVersion: '1' } },
      { storage },
    );
    await advance(MINUTE);
    tab.store.setData('user', 'a', 2, { storage });

    expect((await reload(tab)).store.getDataMetadata('user', 'a', { storage })).toMatchObject({
      data: 2,
      createdAt: iso(-MINUTE),
      updatedAt: iso(MINUTE),
      appVersion: '2',
    });
  });

  it('start createdAt afresh after a delete', async () => {
    const { store, advance } = signedInStore({ initial: { user: { a: 1 } } });
    store.deleteData('user', 'a');
    await advance(MINUTE);
    store.setData('user', 'a', 2);

    expect(store.getDataMetadata('user', 'a').createdAt).toBe(iso(MINUTE));
  });
});

describe('batches', () => {
  it('write across boundaries and storages, and read back in order', () => {
    const { store } = signedInStore();
    const rows = [
      { boundary: 'user', key: 'a', value: 1, ttl: '1m' },
      { boundary: 'device', key: 'b', value: 2, storage: 'localStorage' },
      { boundary: 'subject', key: 'c', value: 3, dataPath: 'x.y', ...encrypted },
    ];

    expect(store.batchSet(rows)).toBe(true);
    expect(store.batchGet([...rows, { boundary: 'user', key: 'none' }])).toStrictEqual([
      { boundary: 'user', key: 'a', value: 1 },
      { boundary: 'device', key: 'b', value: 2 },
      { boundary: 'subject', key: 'c', value: 3 },
      { boundary: 'user', key: 'none', value: undefined },
    ]);
    expect(store.getRemainingTtl('user', 'a')).toBe(MINUTE);
  });

  it('let a row build on an earlier one for the same key', () => {
    const { store } = signedInStore();
    store.batchSet([
      { boundary: 'user', key: 'a', value: { x: 1 }, ttl: '1m' },
      { boundary: 'user', key: 'a', value: 2, dataPath: 'y' },
    ]);

    expect(store.getDataMetadata('user', 'a')).toMatchObject({
      data: { x: 1, y: 2 },
      expiry: iso(MINUTE),
    });
  });

  it.each([
    ['boundary', { boundary: 'tenant' }],
    ['value', { value: () => 1 }],
    ['ttl', { ttl: 'soon' }],
    ['path', { key: 'text', dataPath: 'x' }],
    ['missing identity', { boundary: 'subject' }],
    ['missing key', encrypted],
  ])('write nothing when one row has a bad %s', (_, fault) => {
    const { store } = signedInStore({ subject: null, encryptionKey: undefined });
    store.setData('user', 'text', 'kept');
    const seen = record(store.observeData('user', 'a'));
    const good = { boundary: 'user', key: 'a', value: 1 };

    expect(store.batchSet([good, { ...good, key: 'b', ...fault }])).toBe(false);
    expect(store.findKeys('user')).toEqual(['text']);
    expect(seen).toEqual([]);
  });

  it('read the sound rows beside a bad one', () => {
    const { store } = signedInStore({ initial: { user: { a: 1 } } });
    const rows = store.batchGet([
      { boundary: 'tenant', key: 'a' },
      { boundary: 'user', key: 'a' },
    ]);

    expect(rows.map(({ value }) => value)).toEqual([undefined, 1]);
  });
});

describe('findKeys', () => {
  it('lists the unexpired keys that start with a prefix, taken literally', async () => {
    const { store, advance } = signedInStore({
      initial: { user: { 'a.1': 1, ax1: 1, 'ba.': 1, '': 1 } },
    });
    store.setData('user', 'a.2', 1, { ttl: 5 });
    await advance(5);

    expect(store.findKeys('user', 'a.')).toEqual(['a.1']);
    expect(store.findKeys('user').sort()).toEqual(['', 'a.1', 'ax1', 'ba.']);
  });
});
