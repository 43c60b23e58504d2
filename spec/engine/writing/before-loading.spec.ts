/** @jest-environment node */
// Writes made before loading, where the page does not stay for it or the saved value is in the way.
import { recordEvents } from '../../support/record';
import { browserProfile } from '../../support/stores';
import { HOUR, iso, MINUTE } from '../../support/virtual-time';

describe.each(['secureStorage', 'secureStorageEncrypted'])('before %s has loaded', (storage) => {
  const at = (options = {}) => ({ storage, ...options });
  const count = (current) => ({ ...current, count: 1 });

  /** A tab that is still loading, on a disk where `cart` holds `saved`. */
  async function loadingOver(saved, options = {}) {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'cart', saved, at(options)));
    const tab = profile.open();
    const nextVisitReads = async (key) => {
      const { store } = await profile.visit();
      const { data, expiry } = store.getDataMetadata('user', key, at()) ?? {};
      return { data, expiry };
    };
    return { ...profile, tab, store: tab.store, nextVisitReads };
  }

  describe.each([
    [
      'a write with a ttl',
      iso(MINUTE),
      (store) => store.setData('user', 'cart', { items: 0 }, at({ ttl: MINUTE })),
    ],
    [
      'a delete and an update with a ttl',
      iso(MINUTE),
      (store) => {
        store.deleteData('user', 'cart', at());
        store.updateData('user', 'cart', () => ({ items: 0 }), at({ ttl: MINUTE }));
      },
    ],
    [
      'a clear and a default',
      null,
      (store) => {
        store.clearData('user', at());
        store.setDefaults('user', { cart: { items: 0 } }, at());
      },
    ],
  ])('after %s, whatever another tab saves meanwhile,', (_, expiry, start) => {
    it.each([
      ['a whole write', (store) => store.setData('user', 'cart', { items: 0, count: 1 }, at())],
      ['a path write', (store) => store.setData('user', 'cart', 1, at({ dataPath: 'count' }))],
      ['a merge', (store) => store.mergeData('user', 'cart', { count: 1 }, at())],
      ['an update', (store) => store.updateData('user', 'cart', count, at())],
    ])('%s keeps the lifetime that the page gave the key', async (_, write) => {
      const { device, visit, open, advance } = browserProfile();
      const { store } = await visit();
      device.onStorageCall = ({ method }) =>
        method === 'readAll' ? new Promise(() => undefined) : undefined;
      const slow = open();
      start(slow.store);
      await advance(1);
      store.setData('user', 'cart', { items: 5 }, at({ ttl: HOUR }));
      await advance(1);
      write(slow.store);
      slow.close();
      device.onStorageCall = undefined;

      expect((await visit()).store.getDataMetadata('user', 'cart', at())).toMatchObject({
        data: { items: 0, count: 1 },
        expiry,
      });
    });
  });

  describe('a write behind an update, on a page that is hidden and then killed,', () => {
    it('survives if it is to another key', async () => {
      const { tab, store, nextVisitReads } = await loadingOver({ items: 2 });
      store.updateData('user', 'cart', count, at());
      store.setData('user', 'step', 3, at());
      store.setData('user', 'form', 'Ada', at({ dataPath: 'name' }));
      tab.hide();
      tab.crash();

      expect((await nextVisitReads('step')).data).toBe(3);
      expect((await nextVisitReads('form')).data).toEqual({ name: 'Ada' });
    });

    it.each([
      ['a whole write', { items: 0 }, (store) => store.setData('user', 'cart', { items: 0 }, at())],
      ['a delete', undefined, (store) => store.deleteData('user', 'cart', at())],
    ])('survives if it is %s of the same key', async (_, expected, write) => {
      const { tab, store, nextVisitReads } = await loadingOver({ items: 2 });
      store.updateData('user', 'cart', count, at());
      write(store);
      tab.hide();
      tab.crash();

      expect((await nextVisitReads('cart')).data).toEqual(expected);
    });
  });

  it('a path write behind an update lands after it, if the hidden page stays', async () => {
    const { tab, store, nextVisitReads } = await loadingOver({ items: 2 });
    store.updateData('user', 'cart', (cart) => ({ items: (cart?.items ?? 0) * 10, n: 1 }), at());
    store.setData('user', 'cart', 5, at({ dataPath: 'n' }));
    tab.hide();
    expect(await store.flush()).toBe(true);

    expect((await nextVisitReads('cart')).data).toEqual({ items: 20, n: 5 });
  });

  it.each([
    ['only reads the key', () => undefined, { items: 20, n: 5 }],
    [
      'writes the key',
      (store) => store.setData('user', 'cart', 6, at({ dataPath: 'n' })),
      { items: 2, n: 6 },
    ],
    ['deletes the key', (store) => store.deleteData('user', 'cart', at()), undefined],
  ])('a page that comes back undoes nothing of the next, which %s', async (_, change, expected) => {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'cart', { items: 2 }, at()));
    const tab = profile.open();
    tab.store.updateData(
      'user',
      'cart',
      (cart) => ({ items: (cart?.items ?? 0) * 10, n: 1 }),
      at(),
    );
    tab.store.setData('user', 'cart', 5, at({ dataPath: 'n' }));
    tab.freeze();
    await profile.seed((store) => [store.getData('user', 'cart', at()), change(store)]);
    tab.show();
    await profile.device.settle();

    expect(await profile.saved('user', 'cart', at())).toEqual(expected);
  });

  it('an update that such a page has to drop is reported', async () => {
    const { tab, store, seed, device } = await loadingOver({ items: 2 });
    const errors = recordEvents(store, 'error');
    store.updateData('user', 'cart', count, at());
    store.setData('user', 'cart', 5, at({ dataPath: 'n' }));
    tab.freeze();
    await seed((other) => other.setData('user', 'cart', 6, at({ dataPath: 'n' })));
    tab.show();
    await device.settle();

    expect(errors.map(({ error }) => error.code)).toEqual(['conflict']);
  });

  it('a clear removes the update before it, though a hidden page has spilled only the clear', async () => {
    const { tab, store, device, nextVisitReads } = await loadingOver({ items: 2 });
    store.updateData('user', 'cart', count, at());
    store.setData('user', 'cart', 5, at({ dataPath: 'n' }));
    store.clearData('user', at());
    tab.hide();
    await device.settle();

    expect((await nextVisitReads('cart')).data).toBeUndefined();
  });

  it('a whole write replaces a row of an earlier batch that a hidden page has held back', async () => {
    const { tab, store, device, nextVisitReads } = await loadingOver({ items: 2 });
    store.updateData('user', 'cart', count, at());
    store.batchSet([
      { boundary: 'user', key: 'cart', value: 5, ...at({ dataPath: 'n' }) },
      { boundary: 'user', key: 'step', value: 1, ...at() },
    ]);
    store.setData('user', 'step', 2, at());
    tab.hide();
    await device.settle();

    expect((await nextVisitReads('step')).data).toBe(2);
  });

  it('a default lies below a later path write, if the saved value expires during loading', async () => {
    const { device, seed, open, advance } = browserProfile();
    await seed((store) => store.setData('user', 'cart', { items: 2 }, at({ ttl: 1000 })));
    let release;
    const held = new Promise((resolve) => (release = resolve));
    device.onStorageCall = ({ method }) => (method === 'readAll' ? held : undefined);
    const { store } = open();
    store.setDefaults('user', { cart: { items: 0 } }, at());
    store.setData('user', 'cart', 'x', at({ dataPath: 'note' }));
    await advance(2000);
    release();
    await advance(1);

    expect(store.getData('user', 'cart', at())).toEqual({ items: 0, note: 'x' });
  });

  it.each([
    ['a whole write', { note: 'x' }, {}, { note: 'x' }],
    ['a path write', 'x', { dataPath: 'note' }, { items: 2, note: 'x' }],
  ])('%s keeps the ttl of an update that is lost with the page', async (_, value, path, data) => {
    const { tab, store, nextVisitReads } = await loadingOver({ items: 2 }, { ttl: '1h' });
    store.updateData('user', 'cart', count, at({ ttl: '5m' }));
    store.setData('user', 'cart', value, at(path));
    tab.close();

    expect(await nextVisitReads('cart')).toEqual({ data, expiry: iso(5 * MINUTE) });
  });

  describe.each([
    ['a default', (store, key) => store.setDefaults('user', { [key]: { a: 'filled' } }, at())],
    [
      'an import',
      (store, key) => store.importData('user', { [key]: { data: { a: 'filled' } } }, at()),
    ],
  ])('%s after a path delete', (_, fill) => {
    it.each([
      ['is left', (tab) => tab.close()],
      ['is hidden and killed', (tab) => [tab.hide(), tab.crash()]],
      ['stays', (tab) => tab.store.flush()],
    ])('fills an empty key, and no other, on a page that %s', async (_, end) => {
      const { tab, store, nextVisitReads } = await loadingOver({ a: 'saved', items: 2 });
      for (const key of ['cart', 'empty']) {
        store.deleteData('user', key, at({ dataPath: 'a' }));
        fill(store, key);
      }
      await end(tab);

      expect((await nextVisitReads('empty')).data).toEqual({ a: 'filled' });
      expect((await nextVisitReads('cart')).data).toEqual({ items: 2 });
    });
  });

  describe.each([
    ['is left', (tab) => tab.close()],
    ['stays', (tab) => tab.store.flush()],
  ])('a path write that the saved value does not take, on a page that %s,', (_, end) => {
    async function dropPathWrite(savedTtl, ttl) {
      const profile = await loadingOver('text', { ttl: savedTtl });
      expect(profile.store.setData('user', 'cart', 1, at({ dataPath: 'n', ttl }))).toBe(true);
      await end(profile.tab);
      return profile;
    }

    it('is dropped with its ttl, and reported', async () => {
      const { nextVisitReads, log } = await dropPathWrite('1h', '5m');

      expect(await nextVisitReads('cart')).toEqual({ data: 'text', expiry: iso(HOUR) });
      expect(log.text()).toContain('was dropped');
    });

    it('does not end the value early, though nobody reads it until that ttl has passed', async () => {
      const { nextVisitReads, advance } = await dropPathWrite('1h', '5m');
      await advance(10 * MINUTE);

      expect(await nextVisitReads('cart')).toEqual({ data: 'text', expiry: iso(HOUR) });
    });

    it('does not keep the value past its own expiry', async () => {
      const { nextVisitReads, advance } = await dropPathWrite('5m', '1h');
      await advance(10 * MINUTE);

      expect((await nextVisitReads('cart')).data).toBeUndefined();
    });
  });
});
