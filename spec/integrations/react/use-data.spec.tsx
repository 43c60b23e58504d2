import { act, render, renderHook, waitFor } from '@testing-library/react';
import { startTransition, useLayoutEffect, useState } from 'react';
import { useContextStore, useData } from 'rx-context-store/react';
import { tap, VirtualTimeScheduler } from 'rxjs';
import { z } from 'zod';
import {
  earlierVisit,
  encrypted,
  loadingStore,
  mount,
  provide,
  readyStore,
  run,
  warnings,
} from './support';

describe('useContextStore', () => {
  it('gives the store of the provider', async () => {
    const store = await readyStore();
    expect(mount(store, useContextStore).result.current).toBe(store);
  });

  it('says what is missing without a provider', () => {
    expect(() => renderHook(useContextStore)).toThrow('<ContextStoreProvider');
  });
});

describe('useData', () => {
  it('has the value on the first render, and follows writes', async () => {
    const store = await readyStore();
    store.setData('device', 'count', 1);
    const { renders, result } = mount(store, () => useData('device', 'count'));
    expect(renders[0][0]).toBe(1);

    run(() => store.setData('device', 'count', 2));
    expect(result.current[0]).toBe(2);
  });

  it('sets, updates from the default and removes, and never saves the default', async () => {
    const store = await readyStore();
    const { result } = mount(store, () => useData('device', 'count', { default: 10 }));
    const [, set, { remove }] = result.current;
    expect(store.hasData('device', 'count')).toBe(false);

    run(() => [set((n) => n + 1), set((n) => n + 1)]);
    expect(result.current[0]).toBe(12);
    run(() => set(null));
    expect(result.current[0]).toBe(null);
    run(remove);
    expect([result.current[0], store.hasData('device', 'count')]).toEqual([10, false]);
  });

  it('writes with the latest options through one and the same setter', async () => {
    const store = await readyStore({ scheduler: new VirtualTimeScheduler() });
    const { result, rerender } = mount(
      store,
      (ttl) => useData('device', 'code', { ttl, storage: 'memory' }),
      1000,
    );
    const [, set] = result.current;
    rerender(5000);
    run(() => set('4711'));

    expect(result.current[1]).toBe(set);
    expect(store.getRemainingTtl('device', 'code', { storage: 'memory' })).toBe(5000);
  });

  it('removes a value though its expiresAt is no time', async () => {
    const store = await readyStore();
    store.setData('device', 'token', 'abc');
    const { result } = mount(store, () => useData('device', 'token', { expiresAt: new Date(NaN) }));
    run(result.current[2].remove);

    expect([store.hasData('device', 'token'), result.current[0]]).toEqual([false, undefined]);
  });

  it('drops a value when it expires', async () => {
    const scheduler = new VirtualTimeScheduler(undefined, 31_000);
    const store = await readyStore({ scheduler });
    store.setData('device', 'code', '4711', { ttl: '30s' });
    const { result } = mount(store, () => useData('device', 'code'));
    expect(result.current[0]).toBe('4711');

    run(() => scheduler.flush());
    expect(result.current[0]).toBeUndefined();
  });

  it('gives the declared default, silently, until saved data has loaded', async () => {
    await earlierVisit((store) => store.setData('device', 'theme', 'dark'));
    const store = loadingStore({ entries: { device: { theme: { default: 'light' } } } });
    const { result } = mount(store, () => useData('device', 'theme'));
    expect(result.current).toMatchObject([
      'light',
      expect.anything(),
      { loaded: false, envelope: undefined },
    ]);

    await waitFor(() => expect(result.current[2].loaded).toBe(true));
    expect([result.current[0], result.current[2].envelope.data]).toEqual(['dark', 'dark']);
    expect(warnings).toEqual([]);
  });

  it('does not fill a field that the stored value lacks from the declared default', async () => {
    const store = await readyStore({ entries: { device: { prefs: { default: { lang: 'en' } } } } });
    store.setData('device', 'prefs', {});

    expect(
      mount(store, () => useData('device', 'prefs', { dataPath: 'lang' })).result.current[0],
    ).toBeUndefined();
  });

  it('waits silently for a user and for a key', async () => {
    const store = await readyStore();
    const { result } = mount(store, () => useData('user', 'note', encrypted));
    expect(result.current[2]).toMatchObject({ loaded: true, envelope: undefined });
    run(() => (store.activeUser = 'ann'));

    expect(result.current[2]).toMatchObject({ loaded: true, envelope: undefined });
    expect(warnings).toEqual([]);
  });

  it('sleeps through writes to other paths', async () => {
    const store = await readyStore();
    store.setData('device', 'form', { a: { n: 1 }, b: 1 });
    const { renders, result } = mount(store, () => useData('device', 'form', { dataPath: ['a'] }));
    renders.length = 0;

    run(() => store.setData('device', 'form', 2, { dataPath: 'b' }));
    expect(renders).toEqual([]);
    run(() => result.current[1]({ n: 2 }));
    expect(store.getData('device', 'form')).toEqual({ a: { n: 2 }, b: 2 });
  });

  it('follows the envelope once it is read, even when the value stays', async () => {
    const store = await readyStore();
    store.setData('device', 'code', '4711');
    const { result } = mount(store, () => useData('device', 'code')[2].envelope);
    expect(result.current).toMatchObject({ data: '4711', expiry: null });

    run(() => store.setData('device', 'code', '4711', { expiresAt: Date.UTC(2100, 0) }));
    expect(result.current.expiry).toBe('2100-01-01T00:00:00.000Z');
    run(() => store.deleteData('device', 'code'));
    expect(result.current).toBeUndefined();
  });

  it('keeps its references across renders with inline options', async () => {
    const store = await readyStore();
    store.setData('device', 'saved', { at: [new Date(1)] });
    const { result, rerender } = mount(store, () => [
      ...useData('device', 'missing', { default: [] }),
      ...useData('device', 'saved', { dataPath: ['at'], schema: z.array(z.date()) }),
      ...useData('device', 'saved'),
    ]);
    const before = result.current;
    rerender();

    result.current.forEach((part, index) => expect(part).toBe(before[index]));
  });

  it('sees a write made between rendering and subscribing', async () => {
    const store = await readyStore();
    const { result } = mount(store, () => {
      useLayoutEffect(() => void store.setData('device', 'late', { n: 1 }), []);
      return useData('device', 'late')[0];
    });

    expect(result.current).toEqual({ n: 1 });
  });

  it('commits no mixture when the store changes in the middle of a concurrent render', async () => {
    const store = await readyStore();
    store.setData('device', 'word', 'old');
    const commits: string[] = [];
    const Word = () => <>{useData('device', 'word')[0]} </>;
    const Interruption = () => (store.setData('device', 'word', 'new'), null);
    let show;
    function App() {
      const [shown, setShown] = useState(false);
      show = setShown;
      useLayoutEffect(() => void commits.push(document.body.textContent));
      return (
        shown && (
          <>
            <Word />
            <Interruption />
            <Word />
          </>
        )
      );
    }
    render(<App />, { wrapper: provide(store) });

    await act(async () => startTransition(() => show(true)));
    expect(commits.filter(Boolean)).toEqual(['new new ']);
  });

  it('leaves no subscription behind', async () => {
    const store = await readyStore();
    let open = 0;
    const counted = (source) =>
      source.pipe(tap({ subscribe: () => open++, finalize: () => open-- }));
    for (const call of ['select', 'observeData'] as const) {
      const original = store[call].bind(store);
      jest.spyOn(store, call).mockImplementation((...args) => counted(original(...args)));
    }
    const { rerender, unmount } = mount(store, (key) => useData('device', key)[2].envelope, 'a');
    rerender('b');
    expect(open).toBe(2);

    unmount();
    expect(open).toBe(0);
  });
});
