import { act, waitFor } from '@testing-library/react';
import { collection } from 'rx-context-store';
import { useCollection } from 'rx-context-store/react';
import { createTestDevice, createTestStore } from 'rx-context-store/testing';
import { VirtualTimeScheduler } from 'rxjs';
import { loadingStore, mount, readyStore, run } from './support';

describe('useCollection', () => {
  const titles = ([items]) => items.map(({ title }) => title);

  it('follows its items, and keeps its references in between', async () => {
    const { result, rerender } = mount(await readyStore(), () =>
      useCollection('device', 'todos', { ttl: '1d' }),
    );
    const [, todos] = result.current;
    run(() => todos.add({ title: 'Buy milk' }));
    const [items] = result.current;
    rerender();
    expect(result.current[0]).toBe(items);
    expect(result.current[1]).toBe(todos);

    run(() => todos.update(items[0].id, { title: 'Buy tea' }));
    expect(titles(result.current)).toEqual(['Buy tea']);
    run(() => todos.remove(items[0].id));
    expect(result.current[0]).toEqual([]);
  });

  it('is empty until loaded', async () => {
    const { result } = mount(loadingStore(), () => useCollection('device', 'todos'));
    expect(result.current).toEqual([[], expect.anything(), { loaded: false }]);

    await waitFor(() => expect(result.current[2].loaded).toBe(true));
  });

  it('never renders the items of the user before', async () => {
    const store = await readyStore();
    store.activeUser = 'ann';
    const { renders, result } = mount(store, () => useCollection('user', 'todos'));
    run(() => result.current[1].add({ title: 'Secret' }));
    renders.length = 0;
    run(() => (store.activeUser = 'bob'));

    expect(renders).not.toEqual([]);
    expect(renders.flatMap(titles)).toEqual([]);
  });

  it('shows what another tab adds, and keeps what both add at once', async () => {
    const device = createTestDevice();
    const [here, there] = [device.openTab(), device.openTab()];
    await device.settle();
    const { result } = mount(here.store, () => useCollection('device', 'todos'));

    await act(async () => {
      result.current[1].add({ title: 'From here' });
      collection(there.store, 'device', 'todos').add({ title: 'From there' });
      await Promise.all([here.store.flush(), there.store.flush()]);
      await device.settle();
    });
    expect(titles(result.current).sort()).toEqual(['From here', 'From there']);
    await act(() => Promise.all([here.store.destroy(), there.store.destroy()]));
  });

  it('drops an item when its ttl ends', async () => {
    const scheduler = new VirtualTimeScheduler(undefined, 60_000);
    const { result } = mount(createTestStore({ scheduler }), () =>
      useCollection('device', 'todos', { ttl: '1m' }),
    );
    run(() => result.current[1].add({ title: 'Brief' }));
    expect(titles(result.current)).toEqual(['Brief']);

    run(() => scheduler.flush());
    expect(result.current[0]).toEqual([]);
  });

  it('never renders the items of the name before', async () => {
    const store = await readyStore();
    collection(store, 'device', 'home').add({ title: 'Cook' });
    collection(store, 'device', 'work').add({ title: 'Write' });
    const { renders, rerender } = mount(store, (name) => useCollection('device', name), 'home');
    renders.length = 0;
    rerender('work');

    expect(new Set(renders.flatMap(titles))).toEqual(new Set(['Write']));
  });
});
