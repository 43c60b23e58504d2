import { cached, invalidate } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { HOUR, virtualDevice } from '../session/support';

function signIn({ store }) {
  store.activeUser = 'ada';
  store.setEncryptionKey('key');
  return store;
}

/** `get` gives the number of the request that its value came from. */
function countedServer(options = {}) {
  let requests = 0;
  const loader = async () => ++requests;
  return (store, key = 'orders') =>
    cached(store, 'user', key, loader, { freshFor: null, ...options }).get();
}

it.each(['secureStorage', 'secureStorageEncrypted', 'localStorage', 'sessionStorage'])(
  'an entry in %s that nobody watches loads once when next used, after a reload too',
  async (storage) => {
    const { openTab, advance, logs } = virtualDevice();
    const get = countedServer({ storage });
    const tab = openTab({ defaultTtl: '2h' });
    expect([await get(signIn(tab)), await get(tab.store, 'profile')]).toEqual([1, 2]);

    const other = openTab({ defaultTtl: '1m' });
    expect(invalidate(signIn(other), 'user', 'ord')).toBe(true);
    other.close();
    await advance(HOUR);
    const store = signIn(tab.reload());
    expect([await get(store), await get(store), await get(store, 'profile')]).toEqual([3, 3, 2]);
    expect(logs).toEqual([]);
  },
);

it('leaves the value, and rejects get while the server is down', async () => {
  const store = createTestStore({ user: 'ada', initial: { user: { orders: 'saved' } } });
  const down = () => Promise.reject(new Error('Offline'));
  invalidate(store, 'user');

  await expect(cached(store, 'user', 'orders', down, { freshFor: null }).get()).rejects.toThrow(
    'Offline',
  );
  expect(store.exportData('user')).toEqual({ orders: expect.objectContaining({ data: 'saved' }) });
});

it("spares other users' entries, and a value that is written later", async () => {
  const store = createTestStore({ user: 'ada' });
  const get = countedServer();
  await get(store);
  store.activeUser = 'bob';
  invalidate(store, 'user');
  store.setData('user', 'orders', 'written');
  expect(await get(store)).toBe('written');

  store.activeUser = 'ada';
  expect(await get(store)).toBe(1);
});

it('takes no more room after many prefixes, and forgets none', async () => {
  const { openTab, advance, device } = virtualDevice();
  const store = signIn(openTab());
  const get = countedServer();
  await get(store, 'order:0:');
  for (let id = 0; id < 250; id++) invalidate(store, 'user', `order:${id}:`);
  await advance();

  expect(device.localStorage.size).toBeLessThan(110);
  expect(await get(store, 'order:0:')).toBe(2);
});

it('reports a missing subject once', () => {
  const onLog = jest.fn();
  expect(invalidate(createTestStore({ user: 'ada', onLog }), 'subject')).toBe(false);
  expect(onLog.mock.calls.map(([, , error]) => error.code)).toEqual(['no-identity']);
});

it.each([
  ['store', (store) => invalidate(store.namespace('a'), 'user')],
  ['boundary', (store) => invalidate(store, 'users' as any)],
  ['prefix', (store) => invalidate(store, 'user', ['orders'] as any)],
])('names a malformed %s', (name, call) => {
  expect(() => call(createTestStore())).toThrow(`Malformed option "${name}"`);
});
