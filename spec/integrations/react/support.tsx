import { act, configure, renderHook } from '@testing-library/react';
import { StrictMode } from 'react';
import { ContextStore, memoryBackend } from 'rx-context-store';
import { ContextStoreProvider } from 'rx-context-store/react';

// Room for a slow machine.
jest.setTimeout(60_000);
configure({ asyncUtilTimeout: 30_000 });

export const run = (work: () => unknown) => act(() => void work());
export const encrypted = { storage: 'secureStorageEncrypted' } as const;

const stores: ContextStore[] = [];
export const warnings: string[] = [];

afterEach(async () => {
  await Promise.all(stores.splice(0).map((store) => store.destroy()));
  warnings.length = 0;
  localStorage.clear();
  jest.restoreAllMocks();
});

/** A store whose default storage is still loading. Stores of one test share their saved data. */
export function loadingStore(options = {}): ContextStore {
  const store = ContextStore.create({
    sync: false,
    onLog: (level, message) => ['warn', 'error'].includes(level) && warnings.push(message),
    ...options,
  });
  stores.push(store);
  return store;
}

export async function readyStore(options = {}) {
  const backends = { secureStorage: memoryBackend(), secureStorageEncrypted: memoryBackend() };
  const store = loadingStore({ backends, ...options });
  await store.ready();
  return store;
}

/** Saves what `write` writes, as an earlier visit would have. */
export async function earlierVisit(write: (store: ContextStore) => void) {
  const store = loadingStore();
  await store.ready();
  write(store);
  await store.destroy();
}

export function provide(store: ContextStore) {
  return ({ children }) => (
    <StrictMode>
      <ContextStoreProvider store={store}>{children}</ContextStoreProvider>
    </StrictMode>
  );
}

/** Mounts a hook under StrictMode, and records what every render got, committed or not. */
export function mount<R, P>(store: ContextStore, hook: (props: P) => R, initialProps?: P) {
  const renders: R[] = [];
  const record = (props: P) => {
    const result = hook(props);
    renders.push(result);
    return result;
  };
  return { renders, ...renderHook(record, { wrapper: provide(store), initialProps }) };
}
