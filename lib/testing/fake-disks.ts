import type { AsyncDisk, ByteDisk, WebStorageLike } from '../store/for-testing';
import type { Page } from './page';
import type { StorageCall } from './types';

/** May throw or reject to fail the call. Only IndexedDB waits for a promise. */
export type Intercept = (call: Omit<StorageCall, 'tab' | 'disk'>) => unknown;

/** Makes calls to IndexedDB, which go on only while the page runs. */
function databaseCalls(page: Page, intercept: Intercept) {
  return async <T>(details: Parameters<Intercept>[0], effect: () => T): Promise<T> => {
    await page.whenRunning();
    await intercept(details);
    await page.whenRunning();
    // Checked again since the page may have died in the last microtask.
    if (page.isDead) await page.whenRunning();
    const result = effect();
    await page.whenRunning();
    return result;
  };
}

export function fakeDatabase(
  items: Map<string, string>,
  page: Page,
  intercept: Intercept,
): AsyncDisk {
  const call = databaseCalls(page, intercept);
  const names = (): string[] => [...items.keys()].sort();
  return {
    kind: 'async',
    label: 'indexedDB',
    readAll: () =>
      call(
        { method: 'readAll' },
        () => new Map(names().map((name) => [name, items.get(name) ?? ''])),
      ),
    keys: () => call({ method: 'keys' }, names),
    get: (name) => call({ method: 'get', name }, () => items.get(name) ?? null),
    set: (name, text) => call({ method: 'set', name, text }, () => items.set(name, text)),
    remove: (name) => call({ method: 'remove', name }, () => items.delete(name)),
    disconnect: () => undefined,
  };
}

export function fakeBytes(
  items: Map<string, Uint8Array>,
  page: Page,
  intercept: Intercept,
): ByteDisk {
  const call = databaseCalls(page, intercept);
  return {
    // As in a browser, a store that has no files does not open their database.
    keys: async () => (items.size > 0 ? call({ method: 'keys' }, () => [...items.keys()]) : []),
    get: (name) => call({ method: 'get', name }, () => items.get(name)),
    set: (name, bytes) => call({ method: 'set', name }, () => items.set(name, bytes)),
    remove: (names) =>
      Promise.all(names.map((name) => call({ method: 'remove', name }, () => items.delete(name)))),
    disconnect: () => undefined,
  };
}

export function fakeWebStorage(
  items: Map<string, string>,
  page: Page,
  intercept: Intercept,
  onChange?: (name: string) => void,
): WebStorageLike {
  const allow = (details: Parameters<Intercept>[0]): boolean => {
    if (!page.isDead) intercept(details);
    return !page.isDead;
  };
  /** A listing asks for the length first, and then for each name. */
  let listed: string[] = [];
  return {
    get length(): number {
      listed = allow({ method: 'keys' }) ? [...items.keys()] : [];
      return listed.length;
    },
    key: (index) => listed[index] ?? null,
    getItem: (name) => (allow({ method: 'get', name }) ? (items.get(name) ?? null) : null),
    setItem(name, text) {
      if (!allow({ method: 'set', name, text }) || items.get(name) === text) return;
      items.set(name, text);
      onChange?.(name);
    },
    removeItem(name) {
      if (allow({ method: 'remove', name }) && items.delete(name)) onChange?.(name);
    },
  };
}
