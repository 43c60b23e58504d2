import { isArray, isPlainObject, ownField } from '../kinds';
import type { Patch } from '../values/patch';
import { readPath, type Path } from '../values/path';

export type Id = string | number;

/**
 * One change to a value that is at hand, so its path has plain indexes.
 *
 * - `set` and `remove`: a field or a row.
 * - `fill`: a `set` that leaves alone what is there.
 * - `insert`: the rows in `value`, at the index that ends the path.
 * - `order`: sorts the rows of a list by the ids in `value`.
 */
export interface Change {
  readonly type: 'set' | 'fill' | 'remove' | 'insert' | 'order';
  readonly path: Path;
  readonly value?: unknown;
}

/** How the entity states of NgRx and Elf name their lists of ids. */
const LIST_OF_IDS = /(^i|I)ds$/;

/** Gives the function that finds a row's id in the list at `path`. */
export function idReader(path: Path): (row: unknown) => Id | undefined {
  const holdsIds = LIST_OF_IDS.test(path.at(-1) ?? '');
  return (row) => {
    const id = isPlainObject(row) ? ownField(row, 'id') : holdsIds && row;
    return typeof id === 'string' || typeof id === 'number' ? id : undefined;
  };
}

/** The change as a `set` or a `remove` in `root`. */
export function toPatch(root: unknown, { type, path, value }: Change): Patch {
  if (type === 'remove') return { operation: 'remove', path };
  if (type === 'order') {
    return { operation: 'set', path, value: sorted(listAt(root, path), value as Id[], path) };
  }
  if (type !== 'insert') return { operation: 'set', path, value };

  const listPath = path.slice(0, -1);
  const list = listAt(root, listPath);
  const index = Number(path.at(-1));
  const rows = value as unknown[];
  if (index === list.length && rows.length === 1) return { operation: 'set', path, value: rows[0] };
  const longer = [...list.slice(0, index), ...rows, ...list.slice(index)];
  return { operation: 'set', path: listPath, value: longer };
}

/** Rows whose ids are not given keep their places. */
function sorted(list: readonly unknown[], ids: readonly Id[], path: Path): unknown[] {
  const idOf = idReader(path);
  const ranks = new Map<unknown, number>(ids.map((id, rank) => [id, rank]));
  const rankOf = (row: unknown): number => ranks.get(idOf(row)) ?? -1;
  const lastFirst = list.filter((row) => rankOf(row) >= 0).sort((a, b) => rankOf(b) - rankOf(a));
  return list.map((row) => (rankOf(row) >= 0 ? lastFirst.pop() : row));
}

function listAt(root: unknown, path: Path): readonly unknown[] {
  const list = readPath(root, path);
  return isArray(list) ? list : [];
}
