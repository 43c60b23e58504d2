import { act, render, screen, waitFor } from '@testing-library/react';
import { Suspense } from 'react';
import { useDataSuspense } from 'rx-context-store/react';
import { createTestDevice } from 'rx-context-store/testing';
import { VirtualTimeScheduler } from 'rxjs';
import { earlierVisit, loadingStore, mount, provide, readyStore, run } from './support';

describe('useDataSuspense', () => {
  const seen: string[] = [];
  function Theme() {
    const [theme] = useDataSuspense('device', 'theme', { default: 'light' });
    seen.push(theme);
    return <>{theme}</>;
  }
  const show = (store) =>
    render(
      <Suspense fallback="loading">
        <Theme />
      </Suspense>,
      { wrapper: provide(store) },
    );

  it('shows the fallback, then the saved value, and never the default', async () => {
    await earlierVisit((store) => store.setData('device', 'theme', 'dark'));
    seen.length = 0;
    expect(show(loadingStore()).container.textContent).toBe('loading');

    await screen.findByText('dark');
    expect(seen).not.toContain('light');
  });

  it('follows writes and the identity without suspending again', async () => {
    const store = loadingStore();
    const { result } = mount(store, () => useDataSuspense('user', 'name', { default: 'nobody' }));
    await act(() => store.ready());
    await waitFor(() => expect(result.current?.[0]).toBe('nobody'));

    run(() => (store.activeUser = 'ann'));
    run(() => result.current[1]('Ann'));
    expect([result.current[0], result.current[2].loaded]).toEqual(['Ann', true]);
    run(() => (store.activeUser = 'bob'));
    expect(result.current[0]).toBe('nobody');
  });

  it('wakes as soon as a whole value is written, while the disk is still silent', async () => {
    const device = createTestDevice({ scheduler: new VirtualTimeScheduler() });
    device.onStorageCall = ({ disk }) => disk === 'indexedDB' && new Promise(() => undefined);
    const { store } = device.openTab();
    expect(show(store).container.textContent).toBe('loading');

    await act(async () => void store.setData('device', 'theme', 'dark'));
    await screen.findByText('dark');
  });

  it('gives the default when the storage cannot be read', async () => {
    const scheduler = new VirtualTimeScheduler(undefined, 11_000);
    const device = createTestDevice({ scheduler });
    device.onStorageCall = ({ disk }) =>
      disk === 'indexedDB' && Promise.reject(new Error('Broken'));
    const { store } = device.openTab({ onLog: () => undefined });
    expect(show(store).container.textContent).toBe('loading');

    await act(() => device.settle().then(() => scheduler.flush()));
    await screen.findByText('light');
  });

  it('does not suspend on a store that has loaded', async () => {
    expect(show(await readyStore()).container.textContent).toBe('light');
  });

  it('does not suspend on a destroyed store', async () => {
    const store = loadingStore();
    await store.destroy();

    expect(show(store).container.textContent).toBe('light');
  });
});
