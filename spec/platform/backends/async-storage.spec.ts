/** @jest-environment node */
// The mock does not load react-native, so package.json overrides that peer with a tiny package.
import AsyncStorage from '@react-native-async-storage/async-storage/jest/async-storage-mock';
import { asyncStorageBackend, ContextStore } from 'rx-context-store';
import { SEALED } from '../../engine/entries/support';

let stores = [];

/** Starts the app, which like React Native has no document, localStorage or IndexedDB. */
function launch(options = {}) {
  const backend = asyncStorageBackend(AsyncStorage);
  const backends = { secureStorage: backend, secureStorageEncrypted: backend };
  const store = ContextStore.create({ backends, onLog: () => undefined, ...options });
  store.activeUser = 'ann';
  store.setEncryptionKey('secret');
  stores.push(store);
  return store;
}

async function run(work, options?) {
  const store = launch(options);
  await store.ready();
  const result = await work(store);
  await store.destroy();
  return result;
}

const disk = async () =>
  JSON.stringify(await AsyncStorage.multiGet(await AsyncStorage.getAllKeys()));
const read = (store) => store.getData('user', 'a');

afterEach(async () => {
  await Promise.all(stores.map((store) => store.destroy()));
  stores = [];
  await AsyncStorage.clear();
});

describe('asyncStorageBackend', () => {
  it('keeps plain and sealed values for their user until the next launch', async () => {
    const value = new Map([['at', new Date(5)]]);
    await run(
      (store) => store.setData('user', 'a', value) && store.setData('user', 'a', 'hunter2', SEALED),
    );

    expect(await run(read)).toEqual(value);
    expect(await run((store) => store.getData('user', 'a', SEALED))).toBe('hunter2');
    expect(await run((store) => read(store.forIdentity({ user: 'bob' })))).toBeUndefined();
    expect(await run((store) => store.getUsage().backend)).toBe('asyncStorage');
    expect(await disk()).not.toContain('hunter2');
  });

  it('lands an early path write on the saved value', async () => {
    await run((store) => store.setData('user', 'a', { x: 1 }));
    const store = launch();
    store.setData('user', 'a', 2, { dataPath: 'y' });
    expect(await store.flush()).toBe(true);
    expect(await run(read)).toEqual({ x: 1, y: 2 });
  });

  it('lets a value expire between launches', async () => {
    await run((store) => store.setData('user', 'a', 1, { ttl: '1h' }));
    const now = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_001);
    const value = await run(read);
    now.mockRestore();
    expect(value).toBeUndefined();
  });

  it("erases a user, and leaves the app's own items and other stores alone", async () => {
    await AsyncStorage.setItem('own', 'kept');
    await run((store) => store.setData('user', 'a', 'theirs'), { name: 'other' });
    await run((store) => store.setData('user', 'a', 'hunter2'));

    expect(await run((store) => store.eraseUser())).toBe(true);
    expect(await disk()).not.toContain('hunter2');
    expect(await AsyncStorage.getItem('own')).toBe('kept');
    expect(await run(read, { name: 'other' })).toBe('theirs');
    await run((store) => store.setData('user', 'a', 'again'));
    expect(await run(read)).toBe('again');
  });

  it('says when a save has failed, and saves on the next flush', async () => {
    const store = launch();
    await store.ready();
    const working = AsyncStorage.setItem.getMockImplementation();
    AsyncStorage.setItem.mockRejectedValue(new Error('database or disk is full'));
    store.setData('user', 'a', 1);
    const first = await store.flush();
    AsyncStorage.setItem.mockImplementation(working);

    expect([first, await store.flush(), await run(read)]).toEqual([false, true, 1]);
  });

  it('needs no crypto.subtle, structuredClone or fetch', async () => {
    const getRandomValues = crypto.getRandomValues.bind(crypto);
    const engine = { crypto: { getRandomValues }, structuredClone: undefined, fetch: undefined };
    const originals = Object.getOwnPropertyDescriptors(globalThis);
    for (const [name, value] of Object.entries(engine))
      Object.defineProperty(globalThis, name, { value, configurable: true });
    try {
      await run((store) => store.setData('user', 'a', 'sealed', SEALED));
      expect(await run((store) => store.getData('user', 'a', SEALED))).toBe('sealed');
    } finally {
      for (const name in engine) Object.defineProperty(globalThis, name, originals[name]);
    }
  });

  it('throws a TypeError on anything that is no AsyncStorage', () => {
    expect(() => asyncStorageBackend({} as any)).toThrow(TypeError);
  });
});
