import localforage from 'localforage';
import { errorName } from '../../model/errors';
import type { Backend } from '../../model/types';
import type { Device } from '../device/device';
import { makeBackend, type AsyncDisk, type Disk } from './backend';
import { forageDisk, indexedDbDisk, localStorageDisk, noDisk } from './forage-disk';

/** The default object store. */
const JOURNAL = 'journal';

/** localForage's options that say where the items are. */
interface ForageConfig {
  readonly name: string;
  readonly storeName: string;
  readonly driver: string;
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
  return makeBackend((storeName, device) => {
    const config = { name: `rxcs:${storeName}`, storeName: JOURNAL, ...options };
    const drivers = config.driver ?? [localforage.INDEXEDDB, localforage.LOCALSTORAGE];
    for (const driver of [drivers].flat()) {
      const disk = diskOf({ ...config, driver }, device);
      if (disk) return disk;
    }
    return noDisk(device);
  });
}

/** `undefined` where the platform lacks the driver. */
function diskOf(config: ForageConfig, device: Device): Disk | undefined {
  switch (config.driver) {
    case localforage.INDEXEDDB:
      return indexedDbDisk(config.name, objectStoreOf(config), device);
    case localforage.LOCALSTORAGE:
      return localStorageDisk(prefixOf(config), device);
    default:
      return localforage.supports(config.driver) ? appDriverDisk(config) : undefined;
  }
}

/** What localForage names its object store in IndexedDB. */
function objectStoreOf({ storeName }: ForageConfig): string {
  return storeName.replace(/\W/g, '_');
}

/** What localForage starts the names of its localStorage items with. */
function prefixOf({ name, storeName }: ForageConfig): string {
  return storeName === 'keyvaluepairs' ? `${name}/` : `${name}/${storeName}/`;
}

/** A disk over a driver that the app has defined. */
function appDriverDisk(options: ForageConfig): AsyncDisk {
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
