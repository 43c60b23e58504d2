import { isArray, isObject } from '../kinds';
import { readPath, WHOLE, type Path } from '../values/path';
import type { Change } from './change';

/**
 * What a change did that may give a row without an id another index. It is `unknown` where the change
 * had another effect here than for its writer, so that even a writer who saw it cannot count on it.
 * It is `missed` where it had no effect here, which misleads only a writer who saw it.
 */
export type Move =
  | { readonly type: 'replace' | 'unknown' | 'missed'; readonly path: Path }
  | {
      readonly type: 'remove' | 'insert';
      readonly path: Path;
      readonly index: number;
      readonly count: number;
    };

/** A move, with whether the writer of the edit in question had seen it. */
export type PastMove = Move & { readonly isSeen: boolean };

/** Stands for whatever may have happened. */
export const UNKNOWN_MOVE: PastMove = { type: 'unknown', path: WHOLE, isSeen: false };

/** The move that `change` makes in `root`, if any. */
export function moveOf(root: unknown, { type, path, value }: Change): Move | undefined {
  const listPath = path.slice(0, -1);
  const index = Number(path.at(-1));
  if (type === 'insert') return { type, path: listPath, index, count: (value as unknown[]).length };
  // Unlike a new list, sorted rows still hold what earlier changes did inside them.
  if (type === 'order') return { type: 'unknown', path };
  if (type === 'remove' && isArray(readPath(root, listPath))) {
    return { type, path: listPath, index, count: 1 };
  }
  return isObject(readPath(root, path)) || isObject(value) ? { type: 'replace', path } : undefined;
}

/**
 * Where the row that a writer saw at `index` is now, in the list at `path` with `length` rows.
 * `moves` start at the first one that the writer had not seen.
 */
export function followRow(
  moves: readonly PastMove[],
  path: Path,
  length: number,
  index: number,
): number | 'gone' | 'unsure' {
  const splices = splicesOf(moves, path);
  if (!splices) return 'unsure';

  // Plays them again on a list in which a removed row keeps its place, so both views can be read off.
  const growth = splices.reduce(
    (sum, { type, count }) => sum + (type === 'insert' ? count : -count),
    0,
  );
  let rows = Array.from({ length: length - growth }, () => ({ isThere: true, isSeen: true }));
  for (const { type, index: at, count, isSeen } of splices) {
    const row = rows.filter(({ isThere }) => isThere)[at];
    if (type === 'insert') {
      const position = row ? rows.indexOf(row) : rows.length;
      const added = Array.from({ length: count }, () => ({ isThere: true, isSeen }));
      rows = [...rows.slice(0, position), ...added, ...rows.slice(position)];
    } else if (row) {
      row.isThere = false;
      row.isSeen &&= !isSeen;
    }
  }
  const wanted = rows.filter(({ isSeen }) => isSeen)[index];
  if (!wanted) return 'unsure';
  return wanted.isThere ? rows.filter(({ isThere }) => isThere).indexOf(wanted) : 'gone';
}

type Splice = PastMove & { readonly type: 'remove' | 'insert' };

/** The removals and inserts in one list, if they are all that has happened to it. */
function splicesOf(moves: readonly PastMove[], path: Path): Splice[] | undefined {
  const splices: Splice[] = [];
  // From the latest move back, with the path that the list had at the time.
  const then = [...path];
  for (const move of [...moves].reverse()) {
    if (!startsWith(then, move.path) || (move.type === 'missed' && !move.isSeen)) continue;
    if (!('index' in move)) return move.type === 'replace' && move.isSeen ? splices : undefined;
    const depth = move.path.length;
    const row = Number(then[depth]);
    if (depth === then.length) splices.unshift(move);
    else if (row < move.index) continue;
    else if (move.type === 'remove') then[depth] = String(row + move.count);
    else if (row >= move.index + move.count) then[depth] = String(row - move.count);
    // The list came with this insert.
    else return move.isSeen ? splices : undefined;
  }
  return splices;
}

function startsWith(path: Path, start: Path): boolean {
  return start.every((name, depth) => name === path[depth]);
}
