import { isStamp } from '../../model/format/stamp';
import type { Scope } from '../graph/scope';
import type { ListRules } from './live-list';

/** The ids of a collection's items, oldest first. */
export function idsIn(scope: Scope): string[] {
  const ids = scope
    .values()
    .sort((a, b) => a.meta.createdAt - b.meta.createdAt)
    .map(({ key }) => key);
  // Made ids ascend, which orders the items of one millisecond alike in every tab and visit.
  const made = ids.filter(isStamp).sort().reverse();
  return ids.map((id) => (isStamp(id) && made.pop()) || id);
}

/** Keeps a live list in the order of `idsIn`, without sorting for an item that is simply added. */
export function collectionRules(itemAt: ListRules['itemAt']): ListRules {
  let createdAt = new Map<string, number>();
  let newest = -Infinity;
  let lastMadeId = '';

  function isInOrder(scope: Scope, id: string, isNew: boolean): boolean {
    const time = scope.valueAt(id)?.meta.createdAt ?? NaN;
    if (!isNew) return time === createdAt.get(id);
    const isMade: boolean = isStamp(id);
    const isLast = time >= newest && (!isMade || id > lastMadeId);
    createdAt.set(id, time);
    newest = Math.max(newest, time);
    if (isMade && id > lastMadeId) lastMadeId = id;
    return isLast;
  }

  return {
    itemAt,
    isInOrder,
    keysIn(scope) {
      [createdAt, newest, lastMadeId] = [new Map<string, number>(), -Infinity, ''];
      const ids = idsIn(scope);
      for (const id of ids) isInOrder(scope, id, true);
      return ids;
    },
  };
}
