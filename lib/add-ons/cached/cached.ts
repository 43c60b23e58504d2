import {
  distinctUntilChanged,
  endWith,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  of,
  switchMap,
  take,
  takeUntil,
  type Observable,
} from 'rxjs';
import type { AnyContextStore, Entries, IContextStore } from '../../api';
import type { Untyped } from '../../api/entries';
import type { Key, Value, WriteValue } from '../../api/values';
import { fail } from '../../model/errors';
import { quote } from '../../model/kinds';
import { parseTtl } from '../../model/options/duration';
import {
  aFunction,
  aString,
  named,
  oneOf,
  optionReader,
  withMethods,
} from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, STORAGES, type Boundary } from '../../model/places';
import type { Identity } from '../../model/types';
import { isEqual } from '../../model/values/equal';
import { portOf } from '../../store/port';
import { isNewerThan, ownerOf, type Source } from './source';
import type { Cached, CachedOptions, CachedResult, Loader } from './types';
import { watch, type Watched } from './watch';

/**
 * An entry that is filled from a server. A saved value shows at once, and one request serves all
 * subscribers and tabs that ask together.
 *
 * @example
 * const orders = cached(store, 'user', 'orders', ({ signal }) => api.orders(signal), {
 *   freshFor: '1m',
 * });
 * orders.result$.subscribe(({ status, value }) => show(status, value));
 */
export function cached<
  T extends WriteValue<E, B, K, undefined, unknown>,
  E extends Entries = Untyped,
  Strict extends boolean = Untyped,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  store: IContextStore<E, Strict>,
  boundary: B,
  key: K,
  loader: Loader<T>,
  options?: CachedOptions,
): Cached<Value<E, B, K, undefined, T>>;

export function cached(
  store: AnyContextStore,
  boundary: Boundary,
  key: string,
  loader: Loader<unknown>,
  options?: CachedOptions,
): Cached<unknown> {
  const source = toSource(store, boundary, key, loader, options);
  const { entry$, port, freshFor } = source;
  const owner$ = entry$.pipe(map(ownerOf), distinctUntilChanged<Identity | null>(isEqual));
  const destroyed$ = entry$.pipe(ignoreElements(), endWith(0));

  /** The first result that is not loading. `undefined` if the entry has no owner, or a new one. */
  const settled$ = (force: boolean): Observable<Watched | undefined> =>
    owner$.pipe(
      switchMap((owner, index) =>
        owner && index === 0 ? watch(source, owner, force) : of(undefined),
      ),
      filter((watched) => !watched?.isPending),
      takeUntil(destroyed$),
      take(1),
    );

  return {
    result$: owner$.pipe(
      switchMap((owner) => (owner ? watch(source, owner, false) : of(undefined))),
      map(toResult),
      distinctUntilChanged(isSameResult),
      takeUntil(destroyed$),
    ),
    async get() {
      const freshAfter = port.clock.now() - freshFor;
      const watched = await firstValueFrom(settled$(false), { defaultValue: undefined });
      if (!watched) return refuse(source);
      if ('error' in watched && !isNewerThan(freshAfter, watched, port.clock.now())) {
        throw watched.error;
      }
      return watched.value === undefined ? watched.response : watched.value;
    },
    reload: () => void settled$(true).subscribe(),
  };
}

function toSource(
  store: AnyContextStore,
  boundary: Boundary,
  key: string,
  loader: Loader<unknown>,
  given: CachedOptions | undefined,
): Source {
  named('store', store, withMethods('exclusive'));
  const port = portOf(store, 'cached');
  const read = optionReader(given, '');
  checkOptions(port.log.warn, given, ['freshFor', 'ttl'], ['storage']);
  const freshFor = read('freshFor', parseTtl);
  const options = { storage: read('storage', oneOf(STORAGES)), ttl: read('ttl', parseTtl) };
  named('boundary', boundary, oneOf(BOUNDARIES));
  named('key', key, aString);
  return {
    store,
    port,
    entry: port.entry(boundary, key, options.storage),
    options,
    boundary,
    key,
    loader: named('loader', loader, aFunction()),
    freshFor: freshFor === null ? Infinity : (freshFor ?? 0),
    entry$: store.selectEntry(boundary, key, options),
  };
}

function toResult(watched: Watched | undefined): CachedResult<unknown> {
  const { value, error, updatedAt } = watched ?? {};
  return { status: statusOf(watched), value, error, updatedAt };
}

function statusOf(watched: Watched | undefined): CachedResult<unknown>['status'] {
  if (!watched) return 'idle';
  if (watched.isPending) return watched.value === undefined ? 'loading' : 'reloading';
  return 'error' in watched ? 'error' : 'resolved';
}

function isSameResult(a: CachedResult<unknown>, b: CachedResult<unknown>): boolean {
  return (
    a.status === b.status &&
    a.error === b.error &&
    a.updatedAt === b.updatedAt &&
    isEqual(a.value, b.value)
  );
}

async function refuse({ key, entry$ }: Source): Promise<never> {
  const entry = await firstValueFrom(entry$, { defaultValue: undefined });
  if (!entry) fail('destroyed', 'The store was destroyed.');
  if (entry.needsKey) fail('no-key', `Loading ${quote(key)} needs an encryption key.`);
  return fail('no-identity', `The owner of ${quote(key)} is missing, or has changed.`);
}
