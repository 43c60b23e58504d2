import localforage from 'localforage';
import type { Device } from '../device/device';
import { BLOCKED, MEMORY, type AsyncDisk, type Disk } from './backend';
import { Connection } from './connection';
import { driver, indexedDbItems, localStorageItems, type Items } from './forage-driver';
import { cut, isMixed } from './segments';

/** `undefined` where the platform has no IndexedDB. */
export function indexedDbDisk(
  database: string,
  objectStore: string,
  { indexedDB }: Device,
): Disk | undefined {
  if (indexedDB === undefined) return undefined;
  if (indexedDB === 'blocked') return BLOCKED;
  const connection = new Connection(indexedDB, database, objectStore);
  const forage = instanceOver(indexedDbItems(connection));
  return {
    ...forageDisk('indexedDB', () => forage),
    // A large value gets a file, which can be lost, and must not take other values with it.
    set: (name, text) => forage.setItem(name, isMixed(text) ? cut(name, text) : text),
    async readAll() {
      const items = new Map<string, string>();
      await forage.iterate((value, key: unknown) => void items.set(String(key), asText(value)));
      return items;
    },
    disconnect: () => connection.close(),
  };
}

/** `undefined` where the platform has no localStorage. */
export function localStorageDisk(prefix: string, { localStorage }: Device): Disk | undefined {
  if (localStorage === undefined) return undefined;
  if (localStorage === 'blocked') return BLOCKED;
  const forage = instanceOver(localStorageItems(localStorage, prefix));
  return forageDisk('localStorage', () => forage);
}

/** For a platform with none of the wanted drivers. */
export function noDisk({ isBrowser }: Device): Disk {
  return isBrowser ? BLOCKED : MEMORY;
}

/**
 * The instance must have one driver. Given a list, localForage moves on after one failed open, and
 * saved data reads as missing.
 */
export function forageDisk(label: string, forage: () => LocalForage): AsyncDisk {
  return {
    kind: 'async',
    label,
    keys: async () => (await forage().keys()).map(String),
    async get(name) {
      const value = (await forage().getItem(name)) ?? null;
      return value === null ? null : asText(value);
    },
    set: (name, text) => forage().setItem(name, text),
    remove: (name) => forage().removeItem(name),
    disconnect: () => undefined,
  };
}

function instanceOver(items: Items): LocalForage {
  const options = { driver: driver._driver, items };
  if (!localforage.supports(options.driver)) {
    void localforage.defineDriver(driver as unknown as LocalForageDriver);
  }
  return localforage.createInstance(options);
}

/** Only strings are saved, so anything else is damage, and reads as a string that is no commit. */
function asText(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
