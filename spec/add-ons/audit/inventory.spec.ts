import { collection, ContextStore, inventory } from 'rx-context-store';
import { browserProfile, encrypted, signedInStore, STORAGES, throwing } from '../../support/stores';
import { HOUR, iso } from '../../support/virtual-time';

describe('inventory', () => {
  it('describes the sealed entries of other users, with no key and no values', async () => {
    const { seed, open, log } = browserProfile();
    let bytes;
    await seed((store) => {
      store.setData('subject', 'draft:7', 'private', { ...encrypted, ttl: '1h' });
      bytes = store.getEntryInfo('subject', 'draft:7', encrypted).bytes;
    });
    const entries = { subject: { 'draft:': { prefix: true } } };
    const { store } = open({ user: null, subject: null, key: null, entries });

    expect(await inventory(store)).toEqual([
      {
        ...{ boundary: 'subject', user: 'u-1', subject: 's-1', namespace: null, key: 'draft:7' },
        ...{ ...encrypted, isSealed: true, isDeclared: true, bytes },
        ...{ updatedAt: iso(), expiry: iso(HOUR) },
      },
    ]);
    expect(log.entries).toEqual([]);
  });

  it('covers every storage, namespace and collection', async () => {
    const { store } = signedInStore();
    for (const storage of STORAGES) store.setData('device', 'a', 1, { storage });
    const shop = store.namespace('shop', { entries: { user: { cart: {} } } });
    shop.setData('user', 'cart', []);
    collection(shop, 'user', 'orders').add({ id: 'first' });

    const rows = (await inventory(store)).map((row) =>
      [row.storage, row.namespace, row.key, row.isDeclared].join(),
    );
    expect(rows).toEqual([
      ...STORAGES.map((storage) => `${storage},,a,false`),
      'secureStorage,shop,cart,true',
      'secureStorage,shop/orders,first,false',
    ]);
  });

  it('has what another tab has just saved, and nothing that was removed or erased', async () => {
    const { visit, device } = browserProfile();
    const [here, there] = [await visit(), await visit()];
    device.onMessage = () => undefined;
    for (const key of ['kept', 'deleted', 'cleared']) there.store.setData('user', key, { a: 1 });
    there.store.setData('user', 'kept', 2, { dataPath: 'a' });
    there.store.deleteData('user', 'deleted');
    there.store.clearData('user', { partialKey: 'clear' });
    there.store.forIdentity({ user: 'gone' }).setData('user', 'erased', 1);
    await there.store.eraseUser('gone');
    await there.store.flush();

    expect((await inventory(here.store)).map(({ key }) => key)).toEqual(['kept']);
  });

  it('rejects if a storage cannot be read, or the store is destroyed', async () => {
    const { visit, inject } = browserProfile();
    const [failing, destroyed] = [await visit(), await visit()];
    await destroyed.store.destroy();
    await expect(inventory(destroyed.store)).rejects.toMatchObject({ code: 'destroyed' });
    inject('indexedDB', 'all', throwing('UnknownError'));
    await expect(inventory(failing.store)).rejects.toMatchObject({ code: 'not-loaded' });
  });

  it('rejects what is no store', async () => {
    await expect(inventory(ContextStore as never)).rejects.toThrow(TypeError);
  });
});
