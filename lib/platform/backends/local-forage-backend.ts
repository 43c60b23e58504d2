import localforage from 'localforage';
import { errorName } from '../../model/errors';
import type { Backend } from '../../model/types';
import { makeBackend, type AsyncDisk } from './backend';
import {
  databaseOf,
  forageDisk,
  JOURNAL,
  indexedDbDisk,
  localStorageDisk,
  noDisk,
} from './forage-disk';

/** localForage's options that say where the items are. */
interface ForageConfig {
  readonly name: string;
  readonly storeName: string;
}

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
    const config = { name: databaseOf(storeName), storeName: JOURNAL, ...options };
    // As localForage's own driver names it.
    const objectStore = config.storeName.replace(/\W/g, '_');
    for (const driver of [config.driver ?? [INDEXEDDB, LOCALSTORAGE]].flat()) {
      const disk =
        driver === INDEXEDDB
          ? indexedDbDisk(localforage, config.name, objectStore, device)
          : driver === LOCALSTORAGE
            ? localStorageDisk(localforage, prefixOf(config), device)
            : localforage.supports(driver) && appDriverDisk({ ...config, driver });
      if (disk) return disk;
    }
    return noDisk(device);
  });
}

/** What localForage starts the names of its localStorage items with. */
function prefixOf({ name, storeName }: ForageConfig): string {
  return storeName === 'keyvaluepairs' ? `${name}/` : `${name}/${storeName}/`;
}

/** A disk over a driver that the app has defined. */
function appDriverDisk(options: ForageConfig & { driver: string }): AsyncDisk {
  let instance: LocalForage | undefined;
  const disk = forageDisk(options.driver, () => (instance ??= localforage.createInstance(options)));
  return {
    ...disk,
    // A driver that parses its items throws on a damaged one.
    get: (name) =>
      disk.get(name).catch((error: unknown) => {
        if (errorName(error) === 'SyntaxError') return '';
        throw error;
      }),
    // An instance whose driver once failed to start never tries again.
    disconnect: () => (instance = undefined),
  };
}
