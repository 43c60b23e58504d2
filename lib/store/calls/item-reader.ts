import type { Scope } from '../../graph/scope';
import { isStamp } from '../../model/stamp';
import type { View } from '../view';
import { liveKeys } from './reads';

interface Item {
  readonly id: string;
}

/**
 * Lists the items of a collection, oldest first. They are fresh copies, except that an item of
 * `last` is given again while its text is the same, which spares a live list most of its decoding.
 */
export function itemReader<T extends Item>(
  view: View,
): (scope: Scope | undefined, last?: unknown) => T[] {
  const texts = new WeakMap<T, string | undefined>();
  return (scope, last = []) => {
    if (!scope) return [];
    const shown = new Map((last as T[]).map((item) => [item.id, item]));
    const found: { item: T; createdAt: number }[] = [];
    for (const id of liveKeys(view, scope, '')) {
      const before = shown.get(id);
      const held = before && { text: texts.get(before), value: before };
      const { state, value, text, record } = view.core.reader.read(view.slotIn(scope, id), {
        held,
      });
      if (state !== 'present' || !record) continue;
      if (value !== before) texts.set(value as T, text);
      found.push({ item: value as T, createdAt: record.meta.createdAt });
    }
    return withMadeIdsInOrder(
      found.sort((a, b) => a.createdAt - b.createdAt).map(({ item }) => item),
    );
  };
}

/** Made ids ascend, which orders the items of one millisecond alike in every tab and visit. */
function withMadeIdsInOrder<T extends Item>(items: T[]): T[] {
  const made = items.filter(({ id }) => isStamp(id)).sort((a, b) => (a.id < b.id ? 1 : -1));
  return items.map((item) => (isStamp(item.id) && made.pop()) || item);
}
