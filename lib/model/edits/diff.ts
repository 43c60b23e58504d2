import { isArray, isPlainObject, ownField, type Fields } from '../kinds';
import { MAX_DEPTH } from '../limits';
import { isEqual } from '../values/equal';
import { WHOLE, type Path } from '../values/path';
import { idReader, type Change, type Id } from './change';

/** With more changes than this, an object or a list is replaced whole. */
export const MAX_CHANGES = 500;
/** So is a list that gains rows in more places than this, since each place costs a copy of it. */
const MAX_INSERTS = 8;

type Rows = readonly unknown[];

/**
 * The changes that turn `last` into `next`, in the order in which they apply. A branch that is the
 * same object in both is not walked.
 *
 * `saved` is what `last` was read from. Where the two differ, as when defaults were added, the
 * changes fill in what `saved` lacks and remove what `last` lacks.
 */
export function diff(last: unknown, next: unknown, saved = last, path = WHOLE): Change[] {
  if (Object.is(last, next) && (path.length > 0 || last === saved)) return [];
  let changes: Change[] | undefined;
  if (path.length < MAX_DEPTH && isPlainObject(last) && isPlainObject(next)) {
    if (isPlainObject(saved)) changes = diffFields(last, next, saved, path);
  } else if (path.length < MAX_DEPTH && isArray(last) && isArray(next) && isArray(saved)) {
    changes = diffRows(last, next, saved, path);
  } else if (isEqual(last, next)) return [];
  return changes && changes.length <= MAX_CHANGES ? changes : [{ type: 'set', path, value: next }];
}

function diffFields(last: Fields, next: Fields, saved: Fields, path: Path): Change[] | undefined {
  // No path can name this field.
  if ([last, next, saved].some((one) => Object.hasOwn(one, '__proto__'))) return undefined;
  const changes: Change[] = [];
  for (const name of Object.keys(next)) {
    const isSaved = Object.hasOwn(saved, name);
    if (isSaved && Object.hasOwn(last, name) && Object.is(last[name], next[name])) continue;
    const at = [...path, name];
    if (!Object.hasOwn(last, name)) {
      changes.push({ type: 'set', path: at, value: next[name] });
      continue;
    }
    if (!isSaved) changes.push({ type: 'fill', path: at, value: last[name] });
    changes.push(...diff(last[name], next[name], ownField(isSaved ? saved : last, name), at));
    if (changes.length > MAX_CHANGES) return undefined;
  }
  for (const name of Object.keys(saved)) {
    if (!Object.hasOwn(next, name)) changes.push({ type: 'remove', path: [...path, name] });
  }
  return changes;
}

/** Which row of `last` each row of `next` is, or -1 for a new one. */
type Sources = readonly number[];

/** First come the changes inside rows, then removals, then the order, then new rows. */
function diffRows(last: Rows, next: Rows, saved: Rows, path: Path): Change[] | undefined {
  if (saved.length !== last.length) return undefined;
  const idOf = idReader(path);
  const at = (index: number): Path => [...path, String(index)];
  const changes: Change[] = [];
  const diffRow = (from: number, to: number): void => {
    if (changes.length > MAX_CHANGES || Object.is(last[from], next[to])) return;
    changes.push(...diff(last[from], next[to], saved[from], at(from)));
  };

  // Only the rows between the first and the last changed one are looked at.
  let start = 0;
  let [lastEnd, nextEnd] = [last.length, next.length];
  while (start < Math.min(lastEnd, nextEnd) && isSameRow(last[start], next[start])) start++;
  while (start < Math.min(lastEnd, nextEnd) && isSameRow(last[lastEnd - 1], next[nextEnd - 1])) {
    lastEnd--;
    nextEnd--;
  }
  const [before, after] = [last.slice(start, lastEnd), next.slice(start, nextEnd)];
  const sources = matchByIds(before, after, idOf) ?? matchByContent(before, after);
  if (!sources) return undefined;

  const kept = sources.filter((source) => source >= 0);
  sources.forEach((source, index) => source >= 0 && diffRow(start + source, start + index));
  const stays = new Set(kept);
  for (let index = before.length - 1; index >= 0; index--) {
    if (!stays.has(index)) changes.push({ type: 'remove', path: at(start + index) });
  }
  if (kept.some((source, index) => source < (kept[index - 1] ?? 0))) {
    const ids = idsOf(last, idOf) && kept.map((source) => idOf(before[source]));
    if (!ids) return undefined;
    changes.push({ type: 'order', path, value: ids });
  }
  const inserts: Change[] = [];
  let newRows: unknown[] | undefined;
  sources.forEach((source, index) => {
    if (source >= 0) newRows = undefined;
    else if (newRows) newRows.push(after[index]);
    else {
      newRows = [after[index]];
      inserts.push({ type: 'insert', path: at(start + index), value: newRows });
    }
  });
  return inserts.length > MAX_INSERTS ? undefined : [...changes, ...inserts];
}

function isSameRow(a: unknown, b: unknown): boolean {
  return a === b || isEqual(a, b);
}

/** The index of each id, if every row has one of its own. */
function idsOf(
  rows: Rows,
  idOf: (row: unknown) => Id | undefined,
): Map<unknown, number> | undefined {
  const indexes = new Map(rows.map((row, index) => [idOf(row), index]));
  return indexes.size === rows.length && !indexes.has(undefined) ? indexes : undefined;
}

function matchByIds(
  last: Rows,
  next: Rows,
  idOf: (row: unknown) => Id | undefined,
): Sources | undefined {
  const indexes = idsOf(last, idOf);
  return indexes && idsOf(next, idOf) && next.map((row) => indexes.get(idOf(row)) ?? -1);
}

/** Without ids, rows can be told apart if they were only removed, only added, or only changed. */
function matchByContent(last: Rows, next: Rows): Sources | undefined {
  if (next.length < last.length) return positionsIn(last, next);
  if (next.length > last.length) {
    const positions = positionsIn(next, last);
    const sources = new Map(positions?.map((position, source) => [position, source]));
    return positions && next.map((_, index) => sources.get(index) ?? -1);
  }
  const changed = [...next.keys()].filter((index) => !isSameRow(last[index], next[index]));
  const hasMoved = (to: number): boolean => changed.some((from) => isSameRow(last[from], next[to]));
  return changed.length > MAX_CHANGES || changed.some(hasMoved) ? undefined : [...next.keys()];
}

/** Where each of `some` stands in `all`, if all of them do, in their order. */
function positionsIn(all: Rows, some: Rows): number[] | undefined {
  const positions: number[] = [];
  all.forEach((row, index) => {
    if (positions.length < some.length && isSameRow(row, some[positions.length])) {
      positions.push(index);
    }
  });
  return positions.length === some.length ? positions : undefined;
}
