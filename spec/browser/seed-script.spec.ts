import { seedScript } from '../../lib/testing';
import { engines, type Tab } from './support/driver';
import { restart, useSite } from './support/site';

const script = seedScript({
  user: 'u-17',
  encryptionKey: 'a key',
  initial: [
    { boundary: 'device', key: 'theme', value: 'dark', storage: 'localStorage' },
    { boundary: 'user', key: 'step', value: 2, storage: 'sessionStorage' },
    { boundary: 'user', key: 'cart', value: ['tea'], ttl: '1h' },
    { boundary: 'user', key: 'note', value: 'Hello', storage: 'secureStorageEncrypted' },
  ],
});

const read = (tab: Tab) =>
  tab.run(() => {
    store.activeUser = 'u-17';
    store.setEncryptionKey('a key');
    return {
      theme: store.getData('device', 'theme', { storage: 'localStorage' }),
      step: store.getData('user', 'step', { storage: 'sessionStorage' }),
      cart: store.getData('user', 'cart'),
      note: store.getData('user', 'note', { storage: 'secureStorageEncrypted' }),
    };
  });

describe.each(engines)('in %s', (engine) => {
  const site = useSite(engine);

  beforeEach(() => {
    site.routes['/page.js'] = `${script}\n${site.routes['/page.js']}`;
  });

  it('the app finds the values, and its changes outlast a reload and reach a second tab', async () => {
    const tab = await site.openStore();
    expect(await read(tab)).toEqual({ theme: 'dark', step: 2, cart: ['tea'], note: 'Hello' });

    await tab.run(() => {
      store.setData('device', 'theme', 'light', { storage: 'localStorage' });
      store.deleteData('user', 'step', { storage: 'sessionStorage' });
      store.deleteData('user', 'cart');
      return store.flush();
    });
    await restart(tab);
    expect(await read(tab)).toEqual({ theme: 'light', note: 'Hello' });
    expect(await read(await site.openStore())).toEqual({ theme: 'light', note: 'Hello' });
  });

  it('nothing comes back after a sign-out that also clears Web Storage', async () => {
    const tab = await site.openStore();
    expect(await read(tab)).toMatchObject({ cart: ['tea'] });
    await tab.run(async () => {
      await store.eraseUser();
      localStorage.clear();
      sessionStorage.clear();
    });
    await restart(tab);
    expect(await read(tab)).toEqual({});
  });
});
