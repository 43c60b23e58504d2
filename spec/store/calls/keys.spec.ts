import { collect, SEALED, setUp } from '../../engine/entries/support';

describe('selectKeys', () => {
  it('emits when a key with the prefix comes or goes, whatever the cause', async () => {
    const { open, advance, settle } = setUp();
    const [{ store }, other] = [await open(), await open()];
    const keys = collect(store.selectKeys('user', 'd:'));

    store.setData('user', 'd:1', 1, { ttl: '1m' });
    store.setData('user', 'd:1', 2);
    store.setData('user', 'other', 1);
    other.store.setData('user', 'd:2', 1);
    await settle();
    await advance(60_000);
    store.activeUser = 'bob';
    store.activeUser = 'ann';
    store.clearData('user');
    expect(keys).toEqual([[], ['d:1'], ['d:1', 'd:2'], ['d:2'], [], ['d:2'], []]);
  });

  it('waits for loading, then gives saved and early keys together, locked or not', async () => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'saved', 1, SEALED));
    const { store } = start();
    const keys = collect(store.selectKeys('user', '', SEALED));
    store.setData('user', 'early', 1, SEALED);
    await store.ready();
    store.revokeEncryptionKey();
    expect(keys).toEqual([['saved', 'early']]);
  });
});

describe('getEntryInfo', () => {
  it('tells its six states apart', async () => {
    const { visit, start, device, advance } = setUp();
    await visit((store) => store.setData('user', 'pin', 1234, { ...SEALED, ttl: '1m' }));
    const { store } = start({ key: null });
    const state = () => store.getEntryInfo('user', 'pin', SEALED).state;

    expect(state()).toBe('loading');
    await store.ready();
    expect(state()).toBe('locked');
    store.setEncryptionKey('wrong');
    expect(state()).toBe('unreadable');
    store.setEncryptionKey('secret');
    expect(state()).toBe('present');
    device.shiftClock(60_000);
    expect(state()).toBe('expired');
    await advance(60_000);
    expect(state()).toBe('absent');
  });

  it('counts the key and the stored value in UTF-8 bytes', async () => {
    const { store } = await setUp().open();
    store.setData('user', 'ab', '€');
    expect(store.getEntryInfo('user', 'ab')).toEqual({ state: 'present', bytes: 7 });
    expect(store.getEntryInfo('user', 'none')).toEqual({ state: 'absent', bytes: 0 });
  });
});

describe('a forced cleanup', () => {
  it("removes the active identity's entries that have an expiry, and no others", async () => {
    const { visit } = setUp();
    const fill = (store) => {
      store.setData('user', 'timed', 1, { ttl: '1d' });
      store.setData('user', 'lasting', 1);
      store.setData('user', 'timed', 1, { ttl: '1d', ...SEALED });
      store.namespace('chat').setData('user', 'timed', 1, { ttl: '1d' });
    };
    const keys = (store) => store.findKeys('user');
    await visit(fill);
    await visit(fill, { user: 'bob' });

    expect(await visit((store) => store.cleanup())).toBe(0);
    expect(await visit((store) => store.cleanup({ force: true }), { key: null })).toBe(3);
    expect(await visit(keys)).toEqual(['lasting']);
    expect(await visit(keys, { user: 'bob' })).toEqual(['timed', 'lasting']);
  });

  it('keeps to the boundary and storage that it is given, and tells other tabs', async () => {
    const { open, settle } = setUp();
    const [{ store }, other] = [await open(), await open()];
    store.setData('device', 'a', 1, { ttl: '1d' });
    store.setData('user', 'a', 1, { ttl: '1d' });
    store.setData('user', 'a', 1, { ttl: '1d', ...SEALED });
    await settle();

    expect(store.cleanup({ force: true, boundary: 'user', ...SEALED })).toBe(1);
    await settle();
    const has = (boundary, options?) => other.store.hasData(boundary, 'a', options);
    expect([has('device'), has('user'), has('user', SEALED)]).toEqual([true, true, false]);
  });
});
