/** @jest-environment node */
import {
  browserProfile,
  encrypted,
  OTHER,
  SAVED,
  signedInStore,
  STORAGES,
  USER,
} from '../../support/stores';
import { MINUTE } from '../../support/virtual-time';

describe('clearData', () => {
  const filled = () => {
    const { store } = signedInStore();
    for (const storage of STORAGES) store.setData('user', 'a', 1, { storage });
    const holders = () =>
      STORAGES.filter((storage) => store.findKeys('user', '', { storage }).length > 0);
    return { store, holders };
  };

  it('clears only the default storage when none is named', () => {
    const { store, holders } = filled();

    expect(store.clearData('user')).toBe(true);
    expect(holders()).toEqual(STORAGES.slice(1));
  });

  it('clears all storages, without an encryption key', () => {
    const { store, holders } = filled();
    store.revokeEncryptionKey();

    expect(store.clearData('user', { storage: 'all' })).toBe(true);
    expect(holders()).toEqual([]);
  });

  it.each(SAVED)('spares other prefixes, boundaries and users in %s', async (storage) => {
    const { visit, reload } = browserProfile();
    const tab = await visit();
    const keysOf = (store) =>
      [USER, OTHER].flatMap((user) =>
        ['user', 'subject'].map((boundary) =>
          store
            .forIdentity({ user, subject: 's-1' })
            .findKeys(boundary, '', { storage })
            .sort()
            .join(),
        ),
      );
    for (const user of [OTHER, USER]) {
      tab.store.activeUser = user;
      for (const boundary of ['user', 'subject'])
        for (const key of ['cart:1', 'name']) tab.store.setData(boundary, key, 1, { storage });
    }
    tab.store.clearData('user', { storage, partialKey: 'cart:' });

    const expected = ['name', 'cart:1,name', 'cart:1,name', 'cart:1,name'];
    expect(keysOf(tab.store)).toEqual(expected);
    expect(keysOf((await reload(tab)).store)).toEqual(expected);
  });
});

describe('cleanup', () => {
  async function expiredEverywhere() {
    const profile = browserProfile();
    await profile.seed((store) => {
      store.setData('device', 'live', 'still needed', { ttl: '1d' });
      store.setData('device', 'a', 'stale', { ttl: '1m', storage: 'localStorage' });
      store.forIdentity({ user: OTHER }).setData('user', 'a', 'stale', { ttl: '1m' });
      store.forIdentity({ user: OTHER }).setData('user', 'b', 1, { ttl: '1m', ...encrypted });
    });
    await profile.advance(2 * MINUTE);
    return profile;
  }

  it('removes what has expired for every identity, and no more', async () => {
    const { visit, advance, disk } = await expiredEverywhere();
    const { store } = await visit({ key: null });
    store.cleanup();
    await advance(2000);

    expect(disk()).not.toMatch(/stale|~sealed/);
    expect(store.getData('device', 'live')).toBe('still needed');
  });

  it('runs by itself when idle after start-up', async () => {
    const { visit, advance, disk } = await expiredEverywhere();
    await visit({ user: null, key: null });
    await advance(MINUTE);

    expect(disk()).not.toMatch(/stale|~sealed/);
    expect(disk()).toContain('still needed');
  });

  it('keeps to the boundary and the storage that it is given', async () => {
    const { visit, device } = browserProfile();
    const { store } = await visit();
    for (const boundary of ['device', 'user'])
      for (const storage of ['memory', 'localStorage'])
        store.setData(boundary, 'a', 1, { storage, ttl: 5 });
    device.shiftClock(5);
    const ranges = [
      { boundary: 'user', storage: 'memory' },
      { boundary: 'user' },
      { storage: 'memory' },
      {},
      {},
    ];

    expect(ranges.map((range) => store.cleanup(range))).toEqual([1, 1, 1, 1, 0]);
  });
});
