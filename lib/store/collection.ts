import type { Observable } from 'rxjs';
import type { AnyDataApi, Ttl } from '../api';
import { fail } from '../model/errors';
import { hasFields } from '../model/kinds';
import { named } from '../model/option-reader';
import type { Boundary, Storage } from '../model/places';
import { toFunction, toKey } from './calls/arguments';
import { viewOf } from './calls/data-api';
import { itemReader } from './calls/item-reader';
import { getData, getEntryInfo } from './calls/reads';
import { selectScope, stream } from './calls/streams';
import { clearData, deleteData, setData, updateData } from './calls/writes';
import { nestedSpace } from './engine/spaces';
import { View } from './view';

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
  const { core, space, pin } = viewOf(store, 'collection');
  const view = new View(core, nestedSpace(space, named('name', name, toKey), null), pin);
  const { storage } = options;
  core.spaces.register(view.space);

  const itemsIn = itemReader<Item>(view);

  return {
    add: (item) =>
      view.attempt('collection.add', undefined, undefined, () => {
        if (!hasFields(item)) fail('invalid-value', 'An item must be an object.');
        const id = item.id ?? core.stamps.next();
        return setData(view, boundary, id, { ...item, id }, options) ? id : undefined;
      }),
    get: (id) => getData(view, boundary, id, options) as Item | undefined,
    update(id, change) {
      const { state } = getEntryInfo(view, boundary, id, options);
      const changed = (item?: Item): Item | undefined =>
        item && { ...item, ...(typeof change === 'function' ? change(item) : change), id };
      return (
        state !== 'absent' &&
        state !== 'expired' &&
        updateData(view, boundary, id, changed, options)
      );
    },
    remove: (id) => deleteData(view, boundary, id, options),
    list: (filter = () => true) =>
      view.attempt('collection.list', undefined, [], () =>
        itemsIn(view.scope(boundary, storage)).filter(toFunction<typeof filter>(filter, 'filter')),
      ),
    clear: () => clearData(view, boundary, { storage }),
    list$: stream(view, 'collection', name, [[]], () =>
      selectScope(view, boundary, storage, { read: itemsIn }),
    ) as Observable<Item[]>,
  };
}
