/* eslint-disable @typescript-eslint/no-namespace -- lets `Boundary.user` serve as a type */

/** Whom a value belongs to. `Boundary.user` and `'user'` are the same. */
export const Boundary = {
  /** This browser profile. */
  device: 'device',
  /** The active user. */
  user: 'user',
  /** The active subject (a tenant, an account) under the active user. */
  subject: 'subject',
} as const;
export type Boundary = (typeof Boundary)[keyof typeof Boundary];
export declare namespace Boundary {
  type device = 'device';
  type user = 'user';
  type subject = 'subject';
}

/** Where a value is kept. `Storage.memory` and `'memory'` are the same. */
export const Storage = {
  /** IndexedDB, the default. Not encrypted, despite its name. */
  secureStorage: 'secureStorage',
  /** IndexedDB, sealed with AES-256-GCM. Needs an encryption key. */
  secureStorageEncrypted: 'secureStorageEncrypted',
  /** `localStorage`: readable at once, shared between tabs. */
  localStorage: 'localStorage',
  /** `sessionStorage`: readable at once, private to the tab. */
  sessionStorage: 'sessionStorage',
  /** Not saved, and private to the store. */
  memory: 'memory',
} as const;
export type Storage = (typeof Storage)[keyof typeof Storage];
export declare namespace Storage {
  type secureStorage = 'secureStorage';
  type secureStorageEncrypted = 'secureStorageEncrypted';
  type localStorage = 'localStorage';
  type sessionStorage = 'sessionStorage';
  type memory = 'memory';
}

export const BOUNDARIES: readonly Boundary[] = ['device', 'user', 'subject'];
export const STORAGES: readonly Storage[] = [
  'secureStorage',
  'secureStorageEncrypted',
  'localStorage',
  'sessionStorage',
  'memory',
];
