import { TextEncoder } from 'node:util';
import { act, waitFor } from '@testing-library/react';
import { Suspense } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { collection } from 'rx-context-store';
import { useCollection, useData, useDataSuspense } from 'rx-context-store/react';
import { earlierVisit, loadingStore, provide, readyStore } from './support';

// React's server renderer needs it, and jsdom has none.
Object.assign(globalThis, { TextEncoder });
const { renderToString } = jest.requireActual('react-dom/server.node');

const entries = { device: { theme: { default: 'light', storage: 'localStorage' } } };

function Page() {
  const [theme, , { loaded, envelope }] = useData('device', 'theme');
  const [lang] = useData('device', 'lang', { default: 'en' });
  const [todos] = useCollection('device', 'todos');
  return <p>{[theme, loaded, envelope?.data ?? 'none', lang, todos.length].join(' ')}</p>;
}

function SuspendingPage() {
  const [lang] = useDataSuspense('device', 'lang', { default: 'en' });
  return <p>{lang}</p>;
}

describe.each([
  ['before', false],
  ['after', true],
])('hydrating %s saved data has loaded', (_, wait) => {
  it.each([
    ['useData and useCollection', Page, 'light false none en 0', 'dark true dark nb 1'],
    ['useDataSuspense', SuspendingPage, 'en', 'nb'],
  ])('%s match the server, then show what was saved', async (_, Content, served, saved) => {
    const app = (store) => {
      const Provider = provide(store);
      return (
        <Provider>
          <Suspense fallback="loading">
            <Content />
          </Suspense>
        </Provider>
      );
    };
    const container = document.createElement('div');
    container.innerHTML = renderToString(app(await readyStore({ name: 'server', entries })));
    const paragraph = container.querySelector('p');
    expect(container.textContent).toBe(served);

    await earlierVisit((store) => {
      store.setData('device', 'theme', 'dark', { storage: 'localStorage' });
      store.setData('device', 'lang', 'nb');
      collection(store, 'device', 'todos').add({ title: 'Buy milk' });
    });
    const store = loadingStore({ entries });
    if (wait) await store.ready();
    const complaint = jest.spyOn(console, 'error').mockImplementation();
    let root;
    act(
      () => void (root = hydrateRoot(container, app(store), { onRecoverableError: console.error })),
    );

    await waitFor(() => expect(container.textContent).toBe(saved), { container });
    expect(complaint.mock.calls).toEqual([]);
    expect(container.querySelector('p')).toBe(paragraph);
    act(() => root.unmount());
  });
});
