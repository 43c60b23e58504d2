import { combineLatest, map } from 'rxjs';
import type { AnyContextStore, AnyDataApi, ItemOptions } from '../../api';
import { parseTtl } from '../../model/options/duration';
import {
  aBoolean,
  aFunction,
  aString,
  named,
  oneOf,
  optionReader,
  withMethods,
} from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, STORAGES, type Boundary } from '../../model/places';
import { portOf } from '../../store/port';
import { unknownUser } from '../unknown-user';
import { guestData } from './guest';
import { invalidationsOf } from './invalidate';
import type { Source } from './source';
import type { CachedOptions, Loader } from './types';

/** Checks the arguments of `cached`, and gives the entry that they name and the guest's copy of it. */
export function toSources(
  store: AnyContextStore,
  boundary: Boundary,
  key: string,
  loader: Loader<unknown>,
  given: CachedOptions | undefined,
): { readonly own: Source; readonly guest?: Source } {
  named('store', store, withMethods('exclusive'));
  const port = portOf(store, 'cached');
  const read = optionReader(given, '');
  checkOptions(port.log.warn, given, ['freshFor', 'ttl', 'guest'], ['storage']);
  const freshFor = read('freshFor', parseTtl);
  const options = { storage: read('storage', oneOf(STORAGES)), ttl: read('ttl', parseTtl) };
  const servesGuests = read('guest', aBoolean);
  named('boundary', boundary, oneOf(BOUNDARIES));
  named('key', key, aString);
  named('loader', loader, aFunction());

  const sourceIn = (data: AnyDataApi, boundary: Boundary, options: ItemOptions): Source => ({
    store,
    data,
    port,
    entry: portOf(data, 'cached').entry(boundary, key, options.storage),
    options,
    boundary,
    key,
    loader,
    freshFor: freshFor === null ? Infinity : (freshFor ?? 0),
    entry$: data.selectEntry(boundary, key, options),
    invalidations: invalidationsOf(data, boundary, key),
  });

  const own = sourceIn(store, boundary, options);
  if (!servesGuests || boundary === 'device') return { own };

  // A guest has no key, and what should be encrypted must not reach a disk without one.
  const storage = own.entry.storage === 'secureStorageEncrypted' ? 'memory' : own.entry.storage;
  const guest = sourceIn(guestData(store, boundary), 'device', { ...options, storage });
  const isUnknown$ = unknownUser(port);
  const isGuest = (): boolean => store.activeUser === null && !isUnknown$.value;
  const entry$ = combineLatest([guest.entry$, store.identity$, isUnknown$]).pipe(
    map(([entry]) => (isGuest() ? entry : { ...entry, owner: null })),
  );
  return { own, guest: { ...guest, entry$ } };
}
