import { useMemo } from 'react';
import type { Untyped } from '../../api/entries';
import {
  type Boundary,
  type Collection,
  collection,
  type CollectionItem,
  type CollectionOptions,
} from '../../index';
import { useContextStore } from './provider';
import { replayingSource, useSource } from './source';

const NO_ITEMS: readonly never[] = /* @__PURE__ */ Object.freeze([]);

/**
 * The items of a collection as React state, with the calls that change them. The list is empty
 * until the storage has loaded, and on the server.
 *
 * @example
 * const [todos, { add, remove }] = useCollection<{ title: string }>('user', 'todos');
 */
export function useCollection<T extends object = Untyped>(
  boundary: Boundary,
  name: string,
  options: CollectionOptions = {},
): [
  items: readonly CollectionItem<T>[],
  collection: Collection<T>,
  details: { readonly loaded: boolean },
] {
  const store = useContextStore();
  const { calls, source } = useMemo(() => {
    const calls = collection<T>(store, boundary, name, options);
    return { calls, source: replayingSource(store, calls.list$) };
  }, [store, boundary, name, options.storage, options.ttl]);

  const { state, value = NO_ITEMS } = useSource(source);
  return [value, calls, { loaded: state === 'loaded' }];
}
