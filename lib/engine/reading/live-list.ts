import type { ChangedKeys } from '../graph/cell';
import type { Scope } from '../graph/scope';

/** Says what a live list holds, and in which order. */
export interface ListRules {
  /** The keys that may be in the list, in order. */
  readonly keysIn: (scope: Scope) => string[];
  /** The frozen item for a key, which may reuse the last one, or `undefined` to leave the key out. */
  readonly itemAt: (scope: Scope, key: string, last: unknown) => unknown;
  /** Whether a changed key keeps its place or, if it `isNew`, belongs after all that are listed. */
  readonly isInOrder: (scope: Scope, key: string, isNew: boolean) => boolean;
}

export type ReadList = (scope: Scope | undefined, changed?: ChangedKeys) => readonly unknown[];

/** Beyond this many changes at once, going through the scope is quicker than finding each. */
const MAX_CHANGES = 64;

/** A frozen list over a scope, kept up to date change by change. */
export function liveList({ keysIn, itemAt, isInOrder }: ListRules): ReadList {
  let byKey = new Map<string, unknown>();
  let lastScope: Scope | undefined;
  let items: unknown[] = [];
  let list: readonly unknown[] | undefined;

  /** False if the order has to be worked out anew. */
  const update = (scope: Scope, key: string, isNew: boolean): boolean => {
    const last = byKey.get(key);
    const item = itemAt(scope, key, last);
    if (item !== undefined && !((isNew || last !== undefined) && isInOrder(scope, key, isNew))) {
      return false;
    }
    if (item === last) return true;
    list = undefined;
    if (item === undefined) {
      byKey.delete(key);
      items.splice(items.indexOf(last), 1);
    } else {
      byKey.set(key, item);
      items[last === undefined ? items.length : items.indexOf(last)] = item;
    }
    return true;
  };

  const rebuild = (scope: Scope | undefined): void => {
    // Another user's equal item must not share a `Date` or a `Set` with this one's.
    const last = scope === lastScope ? byKey : undefined;
    lastScope = scope;
    byKey = new Map();
    for (const key of scope ? keysIn(scope) : []) {
      const item = scope && itemAt(scope, key, last?.get(key));
      if (item !== undefined) byKey.set(key, item);
    }
    items = [...byKey.values()];
    if (list?.length !== items.length || list.some((item, at) => item !== items[at])) {
      list = undefined;
    }
  };

  return (scope, changed) => {
    const changes = changed && changed.size <= MAX_CHANGES ? [...changed] : undefined;
    if (!scope || !changes?.every(([key, isNew]) => update(scope, key, isNew))) rebuild(scope);
    return (list ??= Object.freeze(items.slice()));
  };
}
