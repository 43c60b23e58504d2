import type { AnyDataApi, Ttl } from '../api';
import { encodeValue } from '../model/codec';
import { quote } from '../model/kinds';
import type { Boundary, Storage as StorageName } from '../model/places';
import type { View } from '../reading/view';
import { domStorage } from './dom-storage';
import { attachmentOf, type Services } from './services';

/** Where the items of {@link asWebStorage} are kept, and for how long after each write. */
export interface WebStorageOptions {
  storage?: StorageName;
  ttl?: Ttl;
}

/**
 * One boundary as a DOM `Storage`, for libraries that take one. Its keys are the store's own, so
 * give it a namespace if its `clear()` should leave the rest alone. A library that keeps what it
 * has read needs the `device` boundary, or a view from `forIdentity()`.
 *
 * @example
 * const tokens = asWebStorage(store.namespace('oidc'), 'device', { storage: 'secureStorageEncrypted' });
 */
export function asWebStorage(
  store: AnyDataApi,
  boundary: Boundary,
  options: WebStorageOptions = {},
): Storage {
  const { view, services } = attachmentOf(store, 'asWebStorage');
  // One storage for every key, or `length` and `clear()` would miss those declared elsewhere.
  const place = { storage: options.storage ?? view.storageFor(undefined, undefined) };
  // With the options that the store does not know, so that it can say so.
  const asGiven = { ...options, ...place };
  const readers = watchReaders(view, boundary, place.storage, services);
  const peek = (key: string): string | null => {
    const value: unknown = store.getDataMetadata(boundary, key, place)?.data;
    return value === undefined ? null : typeof value === 'string' ? value : encodeValue(value);
  };
  return domStorage({
    keys: () => store.findKeys(boundary, '', place),
    peek,
    get(key) {
      readers.read(key);
      return peek(key);
    },
    set(key, text) {
      if (store.setData(boundary, key, text, asGiven)) readers.wrote(key);
    },
    remove: (key) => store.deleteData(boundary, key, place),
    clear: () => store.clearData(boundary, asGiven),
  });
}

/** Whom each item was last read for. By store, as an app may make a `Storage` for each access. */
const lastReads = new WeakMap<Services, Map<string, string>>();
const WARNED = '';

/** A library that reads once and then writes from its memory carries data to the next user. */
function watchReaders(
  view: View,
  boundary: Boundary,
  storage: StorageName,
  services: Services,
): Record<'read' | 'wrote', (key: string) => void> {
  const ownReads = new Map<string, string>();
  const reads = lastReads.get(services) ?? new Map<string, string>();
  lastReads.set(services, reads);
  const itemOf = (key: string): string => JSON.stringify([view.space.path, boundary, storage, key]);
  const owner = (): string => {
    const { user, subject } = view.signIn;
    return JSON.stringify({ device: [], user: [user], subject: [user, subject] }[boundary]);
  };
  return {
    read(key) {
      if (view.pin || reads.get(itemOf(key)) === WARNED) return;
      ownReads.set(key, owner());
      reads.set(itemOf(key), owner());
    },
    wrote(key) {
      const last = reads.get(itemOf(key));
      if (view.pin || !last || (ownReads.get(key) ?? last) === owner()) return;
      reads.set(itemOf(key), WARNED);
      services.warn(
        'invalid-argument',
        `asWebStorage: ${quote(key)} was read for one identity and written for another, so one user's data may have replaced another's. Use persist(), or give asWebStorage a view from forIdentity().`,
      );
    },
  };
}
