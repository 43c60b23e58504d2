export { Observable, Subscription } from 'rxjs';
export * from './add-ons/audit';
export * from './add-ons/cached';
export {
  collection,
  type Collection,
  type CollectionItem,
  type CollectionOptions,
} from './add-ons/collection/collection';
export { mirrorCookie } from './add-ons/cookies/mirror-cookie';
export * from './add-ons/moving';
export * from './add-ons/persist';
export { asWebStorage, type WebStorageOptions } from './add-ons/web-storage/as-web-storage';
export type * from './api';
export { classCodec } from './engine/entries/class-codec';
export { versions, type Versions } from './engine/entries/versions';
export { StoreError, type ErrorCode } from './model/errors';
export { Boundary, Storage } from './model/places';
export type {
  Backend,
  Cipher,
  ClockState,
  Compression,
  EntryState,
  Envelope,
  Identity,
  LogLevel,
  StoreEvent,
  StoreStatus,
} from './model/types';
export { deserialize, serialize } from './model/values/serialize';
export {
  asyncStorageBackend,
  type AsyncStorageLike,
} from './platform/backends/async-storage-backend';
export { memoryBackend } from './platform/backends/backend';
export {
  localForageBackend,
  type LocalForageBackendOptions,
} from './platform/backends/local-forage-backend';
export { webStorageBackend } from './platform/backends/web-storage-backend';
export { deriveKey } from './platform/crypto/derive-key';
export type { WebStorageLike } from './platform/device/device';
export { ContextStore } from './store/context-store';
