import type { Device } from '../model/device';
import { errorName } from '../model/errors';
import { BLOCKED, MEMORY, type AsyncDisk, type Disk } from './backend';
import { Connection } from './connection';
import { indexedDbDriver } from './indexed-db-driver';

/** localForage's options, which say where the items are. */
export interface ForageConfig {
  readonly name: string;
  readonly storeName: string;
}

export function defaultConfig(storeName: string): ForageConfig {
  return { name: `rxcs:${storeName}`, storeName: 'journal' };
}

/** `undefined` where the platform has no IndexedDB. */
export function indexedDbDisk(
  localforage: LocalForage,
  config: ForageConfig,
  { indexedDB }: Device,
): Disk | undefined {
  if (typeof indexedDB !== 'object') return indexedDB && BLOCKED;
  const connection = new Connection(indexedDB, config.name, config.storeName.replace(/\W/g, '_'));
  return forageDisk(localforage, config, indexedDbDriver(localforage), 'indexedDB', connection);
}

/** `undefined` where the platform has no localStorage. */
export function localStorageDisk(
  localforage: LocalForage,
  config: ForageConfig,
  { localStorage }: Device,
): Disk | undefined {
  if (typeof localStorage !== 'object') return localStorage && BLOCKED;
  return forageDisk(localforage, config, localforage.LOCALSTORAGE, 'localStorage');
}

/** For a platform with none of the wanted drivers. */
export function noDisk({ isBrowser }: Device): Disk {
  return isBrowser ? BLOCKED : MEMORY;
}

/**
 * It takes one driver. Given a list, localForage moves on after one failed open, and saved data
 * reads as missing.
 */
export function forageDisk(
  localforage: LocalForage,
  config: ForageConfig,
  driver: string,
  label: string,
  connection?: Connection,
): AsyncDisk {
  const options = { ...config, driver, connection };
  let instance: LocalForage | undefined;
  const forage = (): LocalForage => (instance ??= localforage.createInstance(options));
  // Only strings are saved, so anything else is damage, and reads as a string that is no commit.
  const asText = (value: unknown): string => (typeof value === 'string' ? value : '');
  const readAll = async (): Promise<Map<string, string>> => {
    const items = new Map<string, string>();
    // Returning anything from this callback would end the iteration.
    await forage().iterate((value, name: unknown) => void items.set(String(name), asText(value)));
    return items;
  };
  return {
    kind: 'async',
    label,
    // The localStorage driver parses as it iterates, so one damaged item would cost them all.
    readAll: connection && readAll,
    keys: async () => (await forage().keys()).map(String),
    async get(name) {
      try {
        const value = (await forage().getItem(name)) ?? null;
        return value === null ? null : asText(value);
      } catch (error) {
        if (errorName(error) === 'SyntaxError') return '';
        throw error;
      }
    },
    set: (name, text) => forage().setItem(name, text),
    remove: (name) => forage().removeItem(name),
    disconnect() {
      // An instance whose driver once failed to start never tries again.
      if (connection) connection.close();
      else instance = undefined;
    },
  };
}
