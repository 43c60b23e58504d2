import { memoryBackend, openBackend, type Disk } from './backend';
import { localForageBackend } from './local-forage-backend';
import { deviceStorageBackend } from './web-storage-backend';
import type { Device } from '../device/device';
import { errorName, isQuotaError, isStoreError, StoreError } from '../../model/errors';
import { STORAGES, type Storage } from '../../model/places';
import type { Backend } from '../../model/types';

/** The disk of each storage. Storages with the same backend have the same one. */
export type Disks = Readonly<Record<Storage, Disk & DiskTraits>>;

interface DiskTraits {
  /** Whether other tabs write to it too. */
  readonly isShared: boolean;
}

export function openDisks(
  name: string,
  given: Partial<Record<Storage, Backend>>,
  device: Device,
): Disks {
  const database = localForageBackend();
  const backends: Record<Storage, Backend> = {
    secureStorage: database,
    secureStorageEncrypted: database,
    localStorage: deviceStorageBackend('localStorage'),
    sessionStorage: deviceStorageBackend('sessionStorage'),
    memory: memoryBackend(),
    ...given,
  };
  const opened = new Map<Backend, Disks[Storage]>();
  for (const backend of new Set(Object.values(backends))) {
    const disk = openBackend(backend, name, device);
    const isShared =
      disk.kind === 'sync' ? disk.storage !== device.sessionStorage : disk.kind === 'async';
    opened.set(backend, { ...disk, isShared });
  }
  return Object.fromEntries(
    STORAGES.map((storage) => [storage, opened.get(backends[storage])]),
  ) as Disks;
}

/** Says what a disk's failure means for the app. */
export function describeFailure(cause: unknown, storage: string): StoreError {
  if (isStoreError(cause)) return cause;
  const name = String(errorName(cause));
  if (isQuotaError(cause)) {
    const message = `${storage} is full. Values stay in memory until some are deleted.`;
    return new StoreError('storage-full', message, cause);
  }
  if (name === 'SecurityError') {
    const message = `The browser blocks ${storage}. Values stay in memory only.`;
    return new StoreError('storage-blocked', message, cause);
  }
  const message = `${storage} failed (${name}). Values stay in memory, and it is being retried.`;
  return new StoreError('storage-failed', message, cause);
}
