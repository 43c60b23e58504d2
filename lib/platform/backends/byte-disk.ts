import { firstValueFrom, from, map, race } from 'rxjs';
import type { After, ByteDisk, Device } from '../device/device';
import { Connection } from './connection';
import { DEADLINE, timeoutError } from './with-deadlines';

/**
 * The bytes of files, in a database of their own, which no start-up reads. `undefined` where the
 * device has no IndexedDB.
 */
export function openByteDisk(storeName: string, device: Device): ByteDisk | undefined {
  const { indexedDB, openBytes, time } = device;
  const hasDatabase = indexedDB !== undefined && indexedDB !== 'blocked';
  const disk = hasDatabase ? databaseBytes(indexedDB, storeName) : openBytes?.(storeName);
  return disk && withDeadline(disk, time.after);
}

export function memoryBytes(): ByteDisk {
  const items = new Map<string, Uint8Array>();
  return {
    keys: () => Promise.resolve([...items.keys()]),
    get: (name) => Promise.resolve(items.get(name)),
    set: (name, bytes) => Promise.resolve(items.set(name, bytes)),
    remove: (names) => Promise.resolve(names.map((name) => items.delete(name))),
    disconnect: () => undefined,
  };
}

function databaseBytes(factory: IDBFactory, storeName: string): ByteDisk {
  const database = `rxcs-files:${storeName}`;
  const connection = new Connection(factory, database, 'bytes');
  const read = async <T>(make: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> =>
    (await connection.run('readonly', make)).result;
  return {
    async keys() {
      // Opening it would create it, for an app that may have no files. Firefox can list since 126.
      const existing = await (factory as Partial<IDBFactory>).databases?.();
      if (existing && !existing.some(({ name }) => name === database)) return [];
      return (await read((store) => store.getAllKeys())).map(String);
    },
    get: (name) => read<unknown>((store) => store.get(name)),
    set: (name, bytes) => connection.run('readwrite', (store) => store.put(bytes, name)),
    remove: (names) =>
      connection.run('readwrite', (store) => names.map((name) => store.delete(name))),
    disconnect: () => connection.close(),
  };
}

function withDeadline(disk: ByteDisk, after: After): ByteDisk {
  const giveUp = (): never => {
    disk.disconnect();
    throw timeoutError();
  };
  const inTime = <T>(answer: Promise<T>): Promise<T> =>
    firstValueFrom(race(from(answer), after(DEADLINE).pipe(map(giveUp))));
  return {
    ...disk,
    keys: () => inTime(disk.keys()),
    get: (name) => inTime(disk.get(name)),
    set: (name, bytes) => inTime(disk.set(name, bytes)),
    remove: (names) => inTime(disk.remove(names)),
  };
}
