import { collect, SEALED, setUp } from '../../engine/entries/support';

describe('item', () => {
  it('reads, writes, updates and removes one key', async () => {
    const { store } = await setUp().open();
    const prefs = store.item('user', 'prefs');
    const [values, sizes] = [collect(prefs.value$), collect(prefs.select('size'))];

    prefs.value = { size: 1 };
    expect(prefs.update((old) => ({ ...old, bold: true }))).toBe(true);
    expect([prefs.value, prefs.has()]).toEqual([{ size: 1, bold: true }, true]);
    expect([prefs.remove(), prefs.has()]).toEqual([true, false]);
    expect(values).toEqual([undefined, { size: 1 }, { size: 1, bold: true }, undefined]);
    expect(sizes).toEqual([undefined, 1, undefined]);
    expect(prefs.value$).toBe(prefs.value$);
  });

  it('applies its storage and ttl to each call', async () => {
    const { open, advance } = setUp();
    const { store } = await open();
    const token = store.item('user', 'token', { ...SEALED, ttl: '1m' });
    const values = collect(token.value$);
    token.value = 't';
    store.revokeEncryptionKey();
    store.setEncryptionKey('secret');
    await advance(60_000);

    expect(values).toEqual([undefined, 't', undefined, 't', undefined]);
  });

  it('follows the identity, unless it comes from a pinned view', async () => {
    const { store } = await setUp().open();
    const [following, pinned] = [store, store.forIdentity()].map((api) => api.item('user', 'name'));
    store.activeUser = 'bob';
    following.value = 'Bob';
    pinned.value = 'Ann';

    expect(following.value).toBe('Bob');
    store.activeUser = 'ann';
    expect(following.value).toBe('Ann');
  });

  it('updates on top of the saved value before loading, and tells other tabs', async () => {
    const { open, start, settle } = setUp();
    const first = (await open()).store.item('device', 'visits');
    first.value = 4;
    await settle();
    start()
      .store.item('device', 'visits')
      .update((visits = 0) => visits + 1);
    await settle();
    expect(first.value).toBe(5);
  });
});
