import type { Observable } from 'rxjs';
import type { AnyDataApi, Ttl } from '../../api';
import { fail } from '../../model/errors';
import { hasFields, isPlainObject, kindOf } from '../../model/kinds';
import { toFunction, toKey } from '../../model/options/arguments';
import { named } from '../../model/options/option-reader';
import type { Boundary, Storage } from '../../model/places';
import { Content } from '../../model/values/content';
import { lossWarner } from '../../model/values/loss-warner';
import { portOf } from '../../store/port';
import { clearOptions } from '../clear-options';

/** Where the items of a collection are kept, and for how long after each write. */
export interface CollectionOptions {
  storage?: Storage;
  ttl?: Ttl;
}

/** An item as a collection gives it back. */
export type CollectionItem<T> = T & { id: string };

/** Items with ids. Each is an entry of its own, so tabs do not overwrite each other's. */
export interface Collection<T extends object> {
  /** Saves an item, replacing one with the same id. Returns the id, or `undefined` if refused. */
  add(item: Omit<T, 'id'> & { id?: string }): string | undefined;
  get(id: string): CollectionItem<T> | undefined;
  /** Replaces some fields of an item. `false` if there is no such item. */
  update(id: string, change: Partial<T> | ((item: CollectionItem<T>) => Partial<T>)): boolean;
  remove(id: string): boolean;
  /** Copies of the items, oldest first. */
  list(filter?: (item: CollectionItem<T>) => boolean): CollectionItem<T>[];
  clear(): boolean;
  /** A live `list()`, frozen as the values of `select` are. */
  readonly list$: Observable<readonly CollectionItem<T>[]>;
}

/**
 * Opens a collection in a key space of its own.
 *
 * @example
 * const payees = collection<{ iban: string }>(store, 'user', 'payees');
 * const id = payees.add({ iban });
 */
export function collection<T extends object = Record<string, unknown>>(
  store: AnyDataApi,
  boundary: Boundary,
  name: string,
  options: CollectionOptions = {},
): Collection<T> {
  type Item = CollectionItem<T>;
  const port = portOf(store, 'collection');
  const { items, newId, attempt, refresh, list, list$ } = port.collection(
    boundary,
    named('name', name, toKey),
    options.storage,
  );

  /** Spreading would lose what an instance keeps outside its own fields. */
  const fieldsOf = (item: unknown): object => {
    if (!hasFields(item)) fail('invalid-value', 'An item, or a change to one, must be an object.');
    if (isPlainObject(item)) return item;
    const saved = Content.of(item, undefined, lossWarner(name, port.log.warn));
    return Object.keys(item).length > 0 ? item : (saved.copy() as object);
  };

  function changeTo(item: Item, change: unknown): object {
    if (typeof change !== 'function') return change ? fieldsOf(change) : {};
    const given: unknown = (change as (item: Item) => unknown)(item);
    // The function may change a nested part in place, and return whatever it assigned last.
    return hasFields(given) || kindOf(given) === 'Promise' ? fieldsOf(given) : {};
  }

  return {
    add: (item) =>
      attempt('collection.add', undefined, undefined, () => {
        const fields = fieldsOf(item);
        const id = item.id ?? newId();
        return items.setData(boundary, id, { ...fields, id }, options) ? id : undefined;
      }),
    get: (id) => items.getData<Item>(boundary, id, options),
    update: (id, change) =>
      attempt('collection.update', id, false, () => {
        // An update that is the first to find the item gone would delete its key.
        refresh(id);
        const { state } = items.getEntryInfo(boundary, id, options);
        if (state === 'absent' || state === 'expired') return false;
        const changed = (item?: Item): Item | undefined =>
          item && { ...item, ...changeTo(item, change), id };
        return items.updateData<Item>(boundary, id, changed, options);
      }),
    remove: (id) => items.deleteData(boundary, id, options),
    list: (filter = () => true) =>
      attempt('collection.list', undefined, [], () =>
        (list() as Item[]).filter(toFunction<typeof filter>(filter, 'filter')),
      ),
    clear: (...[filter]: unknown[]) =>
      attempt('collection.clear', undefined, false, () => {
        // It can be a handler or a test's hook, so it declares no parameter and ignores an event.
        if (typeof filter === 'function') {
          fail('invalid-argument', 'It takes no filter. Use list(filter) and remove(id).');
        }
        return items.clearData(boundary, clearOptions(options));
      }),
    list$: list$ as Observable<Item[]>,
  };
}
