import type { Connection } from './connection';

const DRIVER = 'rx-context-store/indexedDB/1';

interface Instance {
  readonly _config: { readonly connection: Connection };
}

/**
 * localForage's own IndexedDB driver stays broken until reload after one failed open. This one
 * uses the same database layout, over a `Connection` given in the instance's options.
 */
const driver = {
  _driver: DRIVER,
  _initStorage: (): Promise<void> => Promise.resolve(),
  getItem(this: Instance, key: string): Promise<unknown> {
    return request(this, 'readonly', (store) => store.get(key));
  },
  setItem(this: Instance, key: string, value: unknown): Promise<unknown> {
    return request(this, 'readwrite', (store) => store.put(value, key));
  },
  removeItem(this: Instance, key: string): Promise<unknown> {
    return request(this, 'readwrite', (store) => store.delete(key));
  },
  clear(this: Instance): Promise<unknown> {
    return request(this, 'readwrite', (store) => store.clear());
  },
  length(this: Instance): Promise<number> {
    return request(this, 'readonly', (store) => store.count());
  },
  keys(this: Instance): Promise<IDBValidKey[]> {
    return request(this, 'readonly', (store) => store.getAllKeys());
  },
  async key(this: Instance, index: number): Promise<unknown> {
    return (await driver.keys.call(this))[index] ?? null;
  },
  async iterate(this: Instance, visit: (value: unknown, key: unknown) => void): Promise<void> {
    const { keys, values } = await this._config.connection.run('readonly', (store) => ({
      keys: store.getAllKeys(),
      values: store.getAll(),
    }));
    const found: unknown[] = values.result;
    keys.result.forEach((key, index) => visit(found[index], key));
  },
};

async function request<T>(
  instance: Instance,
  mode: IDBTransactionMode,
  make: (store: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  return (await instance._config.connection.run(mode, make)).result;
}

/** Registers the driver with localForage, once, and returns its name. */
export function indexedDbDriver(localforage: LocalForage): string {
  const definition: object = driver;
  if (!localforage.supports(DRIVER)) void localforage.defineDriver(definition as LocalForageDriver);
  return DRIVER;
}
