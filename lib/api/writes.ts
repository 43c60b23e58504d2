import type { Boundary } from '../model/places';
import type { Against } from './against';
import type { BatchSetRow, DeleteRow, SetRows } from './batches';
import type {
  CleanupOptions,
  ClearOptions,
  ImportOptions,
  ImportResult,
  ItemOptions,
  PathOptions,
  WriteOptions,
} from './calls';
import type { Untyped } from './entries';
import type { OptionalPath } from './paths';
import type { Key, KeyPath, MergeValue, ReadValue, Values, WriteValue } from './values';

/** The calls that write. All are synchronous; a refused one returns `false` and logs why. */
export interface Writes<in out E, in out Strict> {
  /**
   * Stores a copy of the value. A whole value of `undefined` deletes.
   *
   * @example
   * store.setData('user', 'code', '4711', { ttl: '5m' });
   * store.setData('user', 'delivery', 'Oslo', { dataPath: 'address.city' });
   */
  setData<
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
    const Merge extends boolean = boolean,
  >(
    boundary: B,
    key: K,
    value: NoInfer<[Merge] extends [true] ? MergeValue<E, B, K, P, T> : WriteValue<E, B, K, P, T>>,
    options?: WriteOptions<KeyPath<E, B, K, P>> & {
      /** Merges the value, as `mergeData` does. */
      merge?: Merge;
    },
  ): boolean;

  /**
   * Stores what `next` makes of the current value. `next` must be pure: it may run again.
   *
   * @example
   * store.updateData<number>('device', 'visits', (visits = 0) => visits + 1);
   */
  updateData<
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    boundary: B,
    key: K,
    next: NoInfer<(current: ReadValue<E, B, K, P, T>) => WriteValue<E, B, K, P, T>>,
    options?: WriteOptions<KeyPath<E, B, K, P>>,
  ): boolean;

  /**
   * Merges plain objects deeply. Anything else, arrays included, is replaced.
   *
   * @example
   * store.mergeData('user', 'delivery', { address: { city: 'Oslo' } });
   */
  mergeData<
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    boundary: B,
    key: K,
    partial: NoInfer<MergeValue<E, B, K, P, T>>,
    options?: WriteOptions<KeyPath<E, B, K, P>>,
  ): boolean;

  /**
   * Deletes the value or, with `dataPath`, one field of it. An array closes the gap.
   *
   * @example
   * store.deleteData('user', 'cart', { dataPath: 'items.0' });
   */
  deleteData<
    B extends Boundary,
    K extends Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    boundary: B,
    key: K,
    options?: PathOptions<KeyPath<E, B, K, P>>,
  ): boolean;

  /**
   * Writes all rows or none, before any subscriber is told.
   *
   * @example
   * store.batchSet([
   *   { boundary: 'user', key: 'cart', value: { items: [] } },
   *   { boundary: 'user', key: 'lastOrder', value: 'A-17', ttl: '30d' },
   * ]);
   */
  batchSet<const Rows extends readonly BatchSetRow[]>(
    rows: Against<Rows, SetRows<E, Strict, Rows>>,
  ): boolean;

  /**
   * Deletes all rows or none, before any subscriber is told.
   *
   * @example
   * store.batchDelete([{ boundary: 'user', key: 'cart' }, { boundary: 'user', key: 'coupon' }]);
   */
  batchDelete(rows: readonly DeleteRow<E, Strict>[]): boolean;

  /**
   * Saves each value whose key has none. Safe before `ready()`: saved data wins.
   *
   * @example
   * store.setDefaults('device', { theme: 'light', language: 'en' });
   */
  setDefaults<B extends Boundary>(
    boundary: B,
    values: NoInfer<Values<E, Strict, B>>,
    options?: ItemOptions,
  ): boolean;

  /**
   * Clears one storage, or `'all'`, for the active identity. Needs no encryption key.
   *
   * @example
   * store.clearData('user', { partialKey: 'draft:' });
   */
  clearData(boundary: Boundary, options?: ClearOptions): boolean;

  /**
   * Takes in a record of envelopes as `exportData` gives it, or its text from `serialize` or
   * `JSON.stringify`. Each envelope keeps its metadata.
   *
   * @example
   * const { imported, skipped } = store.importData('user', await file.text(), { overwrite: true });
   */
  importData(
    boundary: Boundary,
    data: string | Readonly<Record<string, Untyped>>,
    options?: ImportOptions,
  ): ImportResult;

  /**
   * Removes what has expired, for every identity, and returns the number of entries removed.
   *
   * @example
   * store.cleanup({ storage: 'localStorage' });
   */
  cleanup(options?: CleanupOptions): number;
}
