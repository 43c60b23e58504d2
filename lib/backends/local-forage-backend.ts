import localforage from 'localforage';
import type { Backend } from '../model/types';
import { makeBackend } from './backend';
import { defaultConfig, forageDisk, indexedDbDisk, localStorageDisk, noDisk } from './forage-disk';

/** The options of localForage that {@link localForageBackend} passes on. */
export interface LocalForageBackendOptions {
  /** The database. By default `rxcs:` and the store's name. */
  name?: string;
  /** The object store. By default `journal`. */
  storeName?: string;
  /** The first of these that the platform has is used, and kept whatever fails later. */
  driver?: string | string[];
  description?: string;
  size?: number;
  version?: number;
}

/**
 * A backend over localForage: IndexedDB, or localStorage where IndexedDB does not exist. It is the
 * default for `secureStorage` and `secureStorageEncrypted`.
 *
 * @example
 * ContextStore.create({ backends: { secureStorage: localForageBackend({ name: 'shop-cache' }) } });
 */
export function localForageBackend(options: LocalForageBackendOptions = {}): Backend {
  const { INDEXEDDB, LOCALSTORAGE } = localforage;
  return makeBackend((storeName, device) => {
    const config = { ...defaultConfig(storeName), ...options };
    for (const driver of [config.driver ?? [INDEXEDDB, LOCALSTORAGE]].flat()) {
      const disk =
        driver === INDEXEDDB
          ? indexedDbDisk(localforage, config, device)
          : driver === LOCALSTORAGE
            ? localStorageDisk(localforage, config, device)
            : localforage.supports(driver) && forageDisk(localforage, config, driver, driver);
      if (disk) return disk;
    }
    return noDisk(device);
  });
}
