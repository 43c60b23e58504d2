/** @jest-environment node */
import { collection, ContextStore } from 'rx-context-store';
import { NEVER } from 'rxjs';
import { createLog, current } from '../support/record';
import { browserProfile } from '../support/stores';

describe('a store', () => {
  /** Wraps every object that is read from it, as Vue's `ref()` does. */
  const reactive = (target) =>
    new Proxy(target, {
      get(_, name, receiver) {
        const value = Reflect.get(target, name, receiver);
        return typeof value === 'object' && value ? reactive(value) : value;
      },
    });

  it('works inside a Proxy', async () => {
    const store = reactive((await browserProfile().visit()).store);
    store.activeUser = 'u-3';
    store.setData('user', 'a', 1);

    expect(collection(store, 'user', 'items').add({ id: 'x' })).toBe('x');
    expect(await store.exclusive('lock', (view) => view.getData('user', 'a'))).toBe(1);
    expect([current<any>(store.identity$).user, typeof store.activeDevice]).toEqual([
      'u-3',
      'string',
    ]);
    expect([await store.flush(), await store.eraseUser(), store.activeUser]).toEqual([
      true,
      true,
      null,
    ]);
    expect(store).toBeInstanceOf(ContextStore);
  });

  it("of a test device's tab can be reloaded inside a Proxy", async () => {
    const tab = reactive(await browserProfile().visit());
    tab.store.setData('device', 'a', 1);
    const { store } = tab.reload();
    await store.ready();

    expect(store.getData('device', 'a')).toBe(1);
  });

  it.each([
    ['no time server', {}],
    ['a time server', { timeServerUrls: ['/time'], onRequestServerTime: () => NEVER }],
  ])('is made on a server with %s, as prerendering allows', async (_, options) => {
    // It forbids random numbers and the time, in the microtasks after a render too.
    const spies = [
      jest.spyOn(crypto, 'getRandomValues'),
      jest.spyOn(Math, 'random'),
      jest.spyOn(Date, 'now'),
    ];
    const store = ContextStore.create({ ...options, entries: { device: { a: { default: 1 } } } });
    const value = current(store.select('device', 'a'));
    await store.ready();
    const calls = spies.map(({ mock }) => mock.calls.length);
    jest.restoreAllMocks();

    expect([value, calls]).toEqual([1, [0, 0, 0]]);
    await store.destroy();
  });

  it('names the cause for a collection from another copy of the library', async () => {
    const { codes, onLog } = createLog();
    const store = ContextStore.create({ onLog });
    await jest.isolateModulesAsync(async () => {
      const items = (await import('rx-context-store')).collection<any>(store, 'device', 'items');
      items.add({ run: () => 1 });
      items.add((() => 1) as any);
      items.list('no function' as any);
    });

    expect(codes()).toEqual(['invalid-value', 'invalid-value', 'invalid-argument']);
  });
});
