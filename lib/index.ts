export { Observable, Subscription } from 'rxjs';
// First, so that the core keeps the order of its own imports. See create-store.ts.
export { ContextStore } from './store/context-store';
export type * from './api';
export { asyncStorageBackend, type AsyncStorageLike } from './backends/async-storage-backend';
export { memoryBackend } from './backends/backend';
export {
  localForageBackend,
  type LocalForageBackendOptions,
} from './backends/local-forage-backend';
export { webStorageBackend } from './backends/web-storage-backend';
export { deriveKey } from './crypto/derive-key';
export { classCodec } from './entries/class-codec';
export { versions, type Versions } from './entries/versions';
export type { WebStorageLike } from './model/device';
export { StoreError, type ErrorCode } from './model/errors';
export { Boundary, Storage } from './model/places';
export { deserialize, serialize } from './model/serialize';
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
export { asWebStorage, type WebStorageOptions } from './store/as-web-storage';
export {
  collection,
  type Collection,
  type CollectionItem,
  type CollectionOptions,
} from './store/collection';
export * from './cached';
export * from './moving';
export * from './persist';
