import type { WebStorageLike } from '../device/device';
import { isArray, tryJson } from '../../model/kinds';
import type { Part } from './backend';
import type { Connection } from './connection';
import { namesIn } from './notes';

/** The calls of localForage that the store makes. */
export interface Items {
  getItem(key: string): unknown;
  /** With parts, it saves those in one transaction. Only IndexedDB is given any. */
  setItem(key: string, value: string | Part[]): unknown;
  removeItem(key: string): unknown;
  keys(): unknown;
  iterate?(visit: (value: unknown, key: unknown) => void): unknown;
}

const unused = (): void => undefined;

/**
 * A localForage driver whose calls are the `items` in each instance's options. localForage's own
 * drivers stay broken until reload after one failed start.
 */
export const driver = {
  _driver: 'rx-context-store/items/1',
  _initStorage({ items }: { items: Items }): Promise<void> {
    Object.assign(this, items);
    return Promise.resolve();
  },
  // localForage takes no driver that lacks one of these.
  clear: unused,
  getItem: unused,
  iterate: unused,
  key: unused,
  keys: unused,
  length: unused,
  removeItem: unused,
  setItem: unused,
};

/** Items in IndexedDB, laid out as localForage does. */
export function indexedDbItems(connection: Connection): Items {
  const request = async (
    mode: IDBTransactionMode,
    make: (store: IDBObjectStore) => IDBRequest,
  ): Promise<unknown> => (await connection.run(mode, make)).result as unknown;

  return {
    getItem: (key) => request('readonly', (store) => store.get(key)),
    setItem: (key, value) =>
      connection.run('readwrite', (store) => {
        for (const [name, text] of isArray(value) ? value : [[key, value]]) store.put(text, name);
        return value;
      }),
    removeItem: (key) => request('readwrite', (store) => store.delete(key)),
    keys: () => request('readonly', (store) => store.getAllKeys()),
    async iterate(visit) {
      const [keys, values] = await connection.run(
        'readonly',
        (store) => [store.getAllKeys(), store.getAll()] as const,
      );
      const found: unknown[] = values.result;
      keys.result.forEach((key, index) => visit(found[index], key));
    },
  };
}

/** Items in localStorage, laid out as localForage does. One that is no JSON reads as empty. */
export function localStorageItems(storage: WebStorageLike, prefix: string): Items {
  return {
    getItem(key) {
      const json = storage.getItem(prefix + key);
      return json && (tryJson(json) ?? '');
    },
    setItem: (key, text) => storage.setItem(prefix + key, JSON.stringify(text)),
    removeItem: (key) => storage.removeItem(prefix + key),
    keys: () => namesIn(storage, prefix).map((name) => name.slice(prefix.length)),
  };
}
