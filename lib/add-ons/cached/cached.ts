import {
  distinctUntilChanged,
  EMPTY,
  endWith,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  merge,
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
import type { Boundary } from '../../model/places';
import type { Identity } from '../../model/types';
import { isEqual } from '../../model/values/equal';
import { currentEntry, isNewerThan, ownerOf, type Source } from './source';
import { toSources } from './to-sources';
import type { Cached, CachedOptions, CachedResult, Loader } from './types';
import { watch, type Purpose, type Watched } from './watch';

interface Owned {
  readonly source: Source;
  readonly owner: Identity;
}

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
  const { own, guest } = toSources(store, boundary, key, loader, options);
  const { port, freshFor } = own;
  const destroyed$ = own.entry$.pipe(ignoreElements(), endWith(0));
  const owned$ = merge(own.entry$, guest?.entry$ ?? EMPTY).pipe(
    map(() => ownedNow(own) ?? (guest && ownedNow(guest))),
    distinctUntilChanged((a, b) => isEqual(a?.owner, b?.owner)),
  );

  /** The first result that is not loading. `undefined` if the entry has no owner, or a new one. */
  const settled$ = (purpose: Purpose): Observable<Watched | undefined> =>
    owned$.pipe(
      switchMap((owned, index) =>
        owned && index === 0 ? watch(owned.source, owned.owner, purpose) : of(undefined),
      ),
      filter((watched) => !watched?.isPending),
      takeUntil(destroyed$),
      take(1),
    );

  return {
    result$: owned$.pipe(
      switchMap((owned) => (owned ? watch(owned.source, owned.owner, 'show') : of(undefined))),
      map(toResult),
      distinctUntilChanged(isSameResult),
      takeUntil(destroyed$),
    ),
    async get() {
      const freshAfter = port.clock.now() - freshFor;
      const watched = await firstValueFrom(settled$('get'), { defaultValue: undefined });
      if (!watched) return refuse(own);
      if ('error' in watched && !isNewerThan(freshAfter, watched, port.clock.now())) {
        throw watched.error;
      }
      return watched.value === undefined ? watched.response : watched.value;
    },
    reload: () => void settled$('reload').subscribe(),
  };
}

function ownedNow(source: Source): Owned | undefined {
  const entry = currentEntry(source);
  const owner = entry && ownerOf(entry);
  return owner ? { source, owner } : undefined;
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
