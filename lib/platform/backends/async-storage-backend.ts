import type { Backend } from '../../model/types';
import { asyncStorageDisk } from './async-storage-disk';
import type { AsyncStorageLike } from './async-storage-rows';
import { makeBackend, requireMethods, type AsyncDisk } from './backend';

export type { AsyncStorageLike };

/** Stores on one storage share its room, and must know of each other's writes. */
const disks = /* @__PURE__ */ new WeakMap<AsyncStorageLike, AsyncDisk>();

/**
 * A backend over React Native's AsyncStorage, or anything shaped like it.
 *
 * @example
 * const backend = asyncStorageBackend(AsyncStorage);
 * ContextStore.create({ backends: { secureStorage: backend, secureStorageEncrypted: backend } });
 */
export function asyncStorageBackend(storage: AsyncStorageLike): Backend {
  requireMethods('asyncStorageBackend', storage, [
    'getItem',
    'setItem',
    'removeItem',
    'getAllKeys',
  ]);
  const disk = disks.get(storage) ?? asyncStorageDisk(storage);
  disks.set(storage, disk);
  return makeBackend(() => disk);
}
