import { merge, type Observable } from 'rxjs';
import type { AnyContextStore, AnyDataApi, Entries, IContextStore } from '../../api';
import type { Untyped } from '../../api/entries';
import type { KeyStart } from '../../api/values';
import { about, StoreError } from '../../model/errors';
import { toKey } from '../../model/options/arguments';
import { named, oneOf, withMethods } from '../../model/options/option-reader';
import { BOUNDARIES, type Boundary, type Storage } from '../../model/places';
import { portOf, type CollectionPort } from '../../store/port';
import { guestData } from './guest';

/** Says that what was written under `prefix` before `stamp` is stale. */
interface Mark {
  readonly prefix: string;
  readonly stamp: string;
}

/** Other tabs can read localStorage at once, and IndexedDB is there for workers too. */
const STORAGES: readonly Storage[] = ['localStorage', 'secureStorage'];

/** Past this many marks, one for the whole boundary replaces them. */
const MOST_MARKS = 100;

const marksIn = (data: AnyDataApi, boundary: Boundary, storage: Storage): CollectionPort =>
  portOf(data.namespace('rxcs:cached'), 'invalidate').collection(boundary, 'stale', storage);

/**
 * Makes the `cached` entries whose keys start with `prefix` stale, in every storage and tab. They
 * keep their values. Watched ones load again, and the others when they are next used.
 *
 * @returns `false` if the store refused, as without the subject that the boundary needs.
 *
 * @example
 * await api.cancelOrder(id);
 * invalidate(store, 'user', 'orders');
 */
export function invalidate<
  E extends Entries = Untyped,
  Strict extends boolean = Untyped,
  B extends Boundary = Boundary,
  P extends string = string,
>(store: IContextStore<E, Strict>, boundary: B, prefix?: P & KeyStart<E, Strict, B, P>): boolean;

export function invalidate(store: AnyContextStore, boundary: Boundary, prefix = ''): boolean {
  named('store', store, withMethods('exclusive'));
  named('boundary', boundary, oneOf(BOUNDARIES));
  named('prefix', prefix, toKey);
  if (!coversAnything(store, boundary, prefix)) return false;
  return boundary !== 'device' && store.activeUser === null
    ? saveMark(guestData(store, boundary), 'device', prefix)
    : saveMark(store, boundary, prefix);
}

/** In a strict store, a prefix that no declared key can have is a typo, and is reported. */
function coversAnything(store: AnyContextStore, boundary: Boundary, prefix: string): boolean {
  const { isStrict, declarations, entry, log } = portOf(store, 'invalidate');
  if (!isStrict || prefix === '' || entry(boundary, prefix, undefined).declaration) return true;
  if (declarations(boundary).some(({ key }) => key.startsWith(prefix))) return true;
  const message = 'The store is strict, and no declared key starts with this.';
  log.report(about('invalidate', prefix, new StoreError('undeclared-key', message)));
  return false;
}

function saveMark(data: AnyDataApi, boundary: Boundary, prefix: string): boolean {
  const stamp = portOf(data, 'invalidate').clock.stamp();
  const saveIn = (storage: Storage): boolean => {
    const { items, list } = marksIn(data, boundary, storage);
    const isFull = list().length >= MOST_MARKS;
    if (isFull) items.clearData(boundary, { storage });
    const mark: Mark = { prefix: isFull ? '' : prefix, stamp };
    return items.setData(boundary, mark.prefix, mark, { storage, ttl: null });
  };
  const { attempt } = marksIn(data, boundary, 'localStorage');
  return attempt('invalidate', prefix, false, () => STORAGES.map(saveIn).every(Boolean));
}

/** The calls of `invalidate` that cover one key. */
export interface Invalidations {
  /** The stamp of the last, or `''`. The key must have an owner. */
  readonly latest: () => string;
  /** Emits when that may have changed. */
  readonly changed$: Observable<unknown>;
}

export function invalidationsOf(data: AnyDataApi, boundary: Boundary, key: string): Invalidations {
  const collections = STORAGES.map((storage) => marksIn(data, boundary, storage));
  return {
    latest: () =>
      collections
        .flatMap(({ list }) => list() as Mark[])
        .filter(({ prefix }) => key.startsWith(prefix))
        .reduce((latest, { stamp }) => (stamp > latest ? stamp : latest), ''),
    changed$: merge(...collections.map(({ list$ }) => list$)),
  };
}
