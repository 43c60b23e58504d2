import type { AnyDataApi, Ttl } from '../../api';
import { findUnknown } from '../../model/options/unknown-options';
import type { Boundary, Storage as StorageName } from '../../model/places';
import { encodeValue } from '../../model/values/codec';
import { portOf } from '../../store/port';
import { clearOptions } from '../clear-options';
import { watchCarryOver } from './carry-over';
import { domStorage } from './dom-storage';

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
 * const settings = asWebStorage(store.namespace('grid'), 'device', { ttl: '30d' });
 */
export function asWebStorage(
  store: AnyDataApi,
  boundary: Boundary,
  options: WebStorageOptions = {},
): Storage {
  const port = portOf(store, 'asWebStorage');
  // One storage for every key, or `length` and `clear()` would miss those declared elsewhere.
  const place = { storage: options.storage ?? port.defaultStorage };
  // With the options that the store does not know, so that it can say so.
  let asGiven: WebStorageOptions = { ...options, ...place };
  // It refuses a misspelt `storage` only if that is not given as well.
  findUnknown(options, ['storage'], (_, meant) => {
    if (meant) asGiven = options;
  });
  const carryOver = watchCarryOver(port, boundary, place.storage);
  const peek = (key: string): string | null => {
    const value: unknown = store.getDataMetadata(boundary, key, place)?.data;
    return value === undefined ? null : typeof value === 'string' ? value : encodeValue(value);
  };
  return domStorage({
    keys: () => store.findKeys(boundary, '', place),
    peek,
    get(key) {
      carryOver.read(key);
      return peek(key);
    },
    set(key, text) {
      if (store.setData(boundary, key, text, asGiven)) carryOver.wrote(key);
    },
    remove(key) {
      if (store.deleteData(boundary, key, asGiven)) carryOver.wrote(key);
    },
    clear: () => store.clearData(boundary, clearOptions(asGiven)),
  });
}
