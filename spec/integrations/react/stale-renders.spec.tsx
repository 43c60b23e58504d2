import { render } from '@testing-library/react';
import { useState } from 'react';
import { flushSync } from 'react-dom';
import { ContextStoreProvider, useData } from 'rx-context-store/react';
import { encrypted, mount, readyStore, run } from './support';

describe('useData never renders what is no longer asked for', () => {
  async function twoUsers() {
    const store = await readyStore();
    for (const user of ['bob', 'ann']) {
      store.activeUser = user;
      store.setData('user', 'name', user);
    }
    return store;
  }

  it('after the key changes', async () => {
    const store = await readyStore();
    store.setData('device', 'a', 'a');
    store.setData('device', 'b', 'b');
    const { renders, result, rerender } = mount(store, (key) => useData('device', key), 'a');
    const [, setA] = result.current;
    renders.length = 0;
    rerender('b');
    run(() => setA('late'));

    expect(new Set(renders.map(([value]) => value))).toEqual(new Set(['b']));
    expect(store.getData('device', 'a')).toBe('late');
  });

  it('after the provider gets another store', async () => {
    const stores = [await readyStore({ name: 'one' }), await readyStore({ name: 'two' })];
    stores[0].setData('device', 'a', 'first');
    const seen = [];
    const Probe = () => (seen.push(useData('device', 'a')[0]), null);
    const app = (store) => (
      <ContextStoreProvider store={store}>
        <Probe />
      </ContextStoreProvider>
    );
    render(app(stores[0])).rerender(app(stores[1]));

    expect(seen).toEqual(['first', undefined]);
  });

  it('after the user changes, even if an earlier subscriber forces a render', async () => {
    const store = await twoUsers();
    let force = () => undefined;
    store.identity$.subscribe(() => force());
    const { renders, result } = mount(store, () => {
      const [, setTick] = useState(0);
      force = () => flushSync(() => setTick((tick) => tick + 1));
      const [value, , { envelope }] = useData('user', 'name');
      return `${store.activeUser} ${value} ${envelope?.data}`;
    });

    run(() => (store.activeUser = 'bob'));
    run(() => (store.activeUser = null));
    expect([...new Set(renders)]).toEqual([
      'ann ann ann',
      'bob bob bob',
      'null undefined undefined',
    ]);
    expect(result.current).toBe('null undefined undefined');
  });

  it('after a subscriber changes the user while a write is being delivered', async () => {
    const store = await twoUsers();
    store.observeData('user', 'name').subscribe(() => (store.activeUser = 'bob'));
    const { renders } = mount(store, () => `${store.activeUser} ${useData('user', 'name')[0]}`);

    run(() => store.setData('user', 'name', 'secret'));
    expect([...new Set(renders)]).toEqual(['ann ann', 'bob bob']);
  });

  it('after the encryption key is revoked', async () => {
    const store = await readyStore();
    store.setEncryptionKey('a key of sufficient length');
    store.setData('device', 'note', 'secret', encrypted);
    const { result } = mount(store, () => useData('device', 'note', encrypted));
    expect(result.current[2].envelope.data).toBe('secret');

    run(() => store.revokeEncryptionKey());
    expect([result.current[0], result.current[2].envelope]).toEqual([undefined, undefined]);
  });
});
