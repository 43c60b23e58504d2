import type { Observable } from 'rxjs';
import type { AnyDataApi, Ttl } from '../../api';
import type { Scope } from '../../engine/graph/scope';
import { toBoundary, toFunction, toKey } from '../../model/options/arguments';
import { Content } from '../../model/values/content';
import { fail } from '../../model/errors';
import { hasFields, isPlainObject, kindOf } from '../../model/kinds';
import { lossWarner } from '../../model/values/loss-warner';
import { named } from '../../model/options/option-reader';
import type { Boundary, Storage } from '../../model/places';
import { plainValue } from '../../engine/reading/plain-value';
import { collectionRules, idsIn } from '../../engine/reading/collection-order';
import { attachmentOf } from '../../store/port';
import { clearOptions } from '../clear-options';
import { nestedSpace } from '../../engine/entries/spaces';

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
  const { view: parent, services, collections: support } = attachmentOf(store, 'collection');
  const { guard, watcher, newId } = support;
  const read = services.versions.readValue;
  const view = parent.with(nestedSpace(parent.space, named('name', name, toKey), null));
  support.spaces.register(view.space);
  const items = support.dataApi(view);
  const { storage } = options;
  const itemAt = (scope: Scope, id: string): Item[] => {
    const { shown } = read(view.slotIn(scope, id));
    return shown ? [shown.copy() as Item] : [];
  };

  const shownAt = (scope: Scope, id: string, last: unknown): unknown =>
    (last === undefined ? plainValue(scope, id) : undefined) ??
    read(view.slotIn(scope, id), KEEP).shown?.shown(last);

  /** Spreading would lose what an instance keeps outside its own fields. */
  const fieldsOf = (item: unknown): object => {
    if (!hasFields(item)) fail('invalid-value', 'An item, or a change to one, must be an object.');
    if (isPlainObject(item)) return item;
    const saved = Content.of(item, undefined, lossWarner(name, guard.warn));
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
      guard.attempt(view, 'collection.add', undefined, undefined, () => {
        const fields = fieldsOf(item);
        const id = item.id ?? newId();
        return items.setData(boundary, id, { ...fields, id }, options) ? id : undefined;
      }),
    get: (id) => items.getData<Item>(boundary, id, options),
    update: (id, change) =>
      guard.attempt(view, 'collection.update', id, false, () => {
        const slot = view.slot(boundary, id, storage);
        const isMissing = (): boolean =>
          slot.scope.isCertain(id) && ['absent', 'expired'].includes(read(slot).state);
        const seen = { item: false };
        const changed = (item?: Item): Item | undefined => {
          seen.item = item !== undefined;
          return item && { ...item, ...changeTo(item, change), id };
        };
        // The write may be the first to find that another tab has removed the item.
        return (
          !isMissing() &&
          items.updateData<Item>(boundary, id, changed, options) &&
          (seen.item || slot.scope.loading)
        );
      }),
    remove: (id) => items.deleteData(boundary, id, options),
    list: (filter = () => true) =>
      guard.attempt(view, 'collection.list', undefined, [], () => {
        const scope = view.scope(boundary, storage);
        const all = idsIn(scope).flatMap((id) => itemAt(scope, id));
        return all.filter(toFunction<typeof filter>(filter, 'filter'));
      }),
    clear: (...[filter]: unknown[]) =>
      guard.attempt(view, 'collection.clear', undefined, false, () => {
        // It can be a handler or a test's hook, so it declares no parameter and ignores an event.
        if (typeof filter === 'function') {
          fail('invalid-argument', 'It takes no filter. Use list(filter) and remove(id).');
        }
        return items.clearData(boundary, clearOptions(options));
      }),
    list$: guard.stream(view, 'collection', name, [[]], () =>
      watcher.list$(
        { view, boundary: toBoundary(boundary), storage: view.storageFor(undefined, storage) },
        collectionRules(shownAt),
      ),
    ) as Observable<Item[]>,
  };
}

const KEEP = { keep: true };
