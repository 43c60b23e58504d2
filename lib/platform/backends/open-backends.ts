import { STORAGES, type Storage } from '../../model/places';
import type { Backend } from '../../model/types';
import type { Device } from '../device/device';
import { memoryBackend, openBackend, type Disk } from './backend';
import { localForageBackend } from './local-forage-backend';
import { deviceStorageBackend } from './web-storage-backend';

export type OpenedDisk = Disk & {
  /** Whether other tabs write to it too. */
  readonly isShared: boolean;
};

/** The disk of each storage. Storages with the same backend have the same one. */
export type DiskOf = Readonly<Record<Storage, OpenedDisk>>;

export function openBackends(
  name: string,
  given: Partial<Record<Storage, Backend>>,
  device: Device,
): DiskOf {
  const database = localForageBackend();
  const backends: Record<Storage, Backend> = {
    secureStorage: database,
    secureStorageEncrypted: database,
    localStorage: deviceStorageBackend('localStorage'),
    sessionStorage: deviceStorageBackend('sessionStorage'),
    memory: memoryBackend(),
    ...given,
  };
  const opened = new Map<Backend, OpenedDisk>();
  for (const backend of new Set(Object.values(backends))) {
    const disk = openBackend(backend, name, device);
    const isShared =
      disk.kind === 'sync' ? disk.storage !== device.sessionStorage : disk.kind === 'async';
    opened.set(backend, { ...disk, isShared });
  }
  return Object.fromEntries(
    STORAGES.map((storage) => [storage, opened.get(backends[storage])]),
  ) as DiskOf;
}
