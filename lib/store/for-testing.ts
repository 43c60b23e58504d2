// The one private entry into the core. It lets `testing/` run a store on a device of its own.
export { createStore } from './create-store';

export { makeBackend, type AsyncDisk } from '../platform/backends/backend';
export { ItemNames } from '../platform/backends/item-names';
export { webStorageBackend } from '../platform/backends/web-storage-backend';
export type {
  ByteDisk,
  Channel,
  Device,
  Locks,
  PageEvent,
  Time,
  WebStorageLike,
} from '../platform/device/device';
export { localLocks } from '../platform/device/locks';
export { serverDevice } from '../platform/device/real-device';
export { schedulerTime } from '../platform/device/real-time';
