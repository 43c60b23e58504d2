import { fail } from '../errors';
import { hasFields, isArray, ownField, quote, type Fields } from '../kinds';
import { isEqual } from '../values/equal';
import { readPath, type Path } from '../values/path';
import { idReader, type Change, type Id } from './change';
import { fingerprint } from './fingerprint';
import { followRow, type PastMove } from './moves';
import { indexesOf, isUnique } from './row-ids';

/** A larger row would cost each keystroke too much to look through. */
const MAX_ROW_SIZE = 20_000;

/** A row as the writer saw it. */
export interface Row {
  readonly index: number;
  /** The length of its list. An index that equals it means the end. */
  readonly length: number;
  /** Its id, if no other row had that. Otherwise the fingerprint of its content. */
  readonly id?: Id;
  readonly print?: number;
}

/** A change in the form that is saved: it can be placed in a value that other tabs have changed. */
export interface Operation {
  readonly type: Change['type'];
  readonly path: readonly (string | Row)[];
  readonly value?: unknown;
  /** How many of the path's first steps were taken in an object or a list that the writer saw. */
  readonly depth: number;
  /** The fingerprint of what it replaced. */
  readonly was?: number;
}

/** Describes a change to `root`. */
export function toOperation(root: unknown, change: Change): Operation {
  const { type, path, value } = change;
  let part = root;
  let depth = 0;
  const steps = path.map((name, at) => {
    const parent = part;
    part = readPath(parent, [name]);
    if (isArray(parent) || hasFields(parent)) depth++;
    return isArray(parent) ? rowAt(parent, Number(name), path.slice(0, at)) : name;
  });
  const replaces = type === 'set' || (type === 'remove' && typeof steps.at(-1) === 'string');
  return {
    type,
    path: steps,
    depth,
    ...(type !== 'remove' && { value }),
    ...(replaces && { was: fingerprint(part) }),
  };
}

function rowAt(list: readonly unknown[], index: number, path: Path): Row {
  const { length } = list;
  if (index >= length) return { index, length };
  const id = idReader(path)(list[index]);
  if (id !== undefined && isUnique(list, id, path)) return { index, length, id };
  const print = fingerprint(list[index], MAX_ROW_SIZE);
  return print === undefined ? { index, length } : { index, length, print };
}

/** The path of an operation as its writer gave it. */
export function pathOf({ path }: Operation): Path {
  return path.map((step) => (typeof step === 'string' ? step : String(step.index)));
}

/** As much of an operation's path as means the same in every tab: up to its first list. */
export function pathAboveRows(operation: Operation): Path {
  const firstRow = operation.path.findIndex((step) => typeof step !== 'string');
  return pathOf(operation).slice(0, firstRow < 0 ? undefined : firstRow);
}

/**
 * The change that an operation means for `root`, or `undefined` if there is nothing left to do.
 * `moves` are as for `followRow`. Throws a `conflict` if the operation no longer fits.
 */
export function place(
  root: unknown,
  operation: Operation,
  moves: readonly PastMove[],
): Change | undefined {
  const { type, value, depth } = operation;
  const path: string[] = [];
  let part = root;
  for (const [at, step] of operation.path.entries()) {
    const isLast = at === operation.path.length - 1;
    if (typeof step === 'string') {
      const isMissing = part === undefined || part === null;
      if (!hasFields(part) && type === 'remove') return undefined;
      if (isMissing ? at < depth : !hasFields(part)) {
        conflict(operation, 'has removed or replaced what holds');
      }
      path.push(step);
      part = isMissing ? undefined : ownField(part as Fields, step);
      continue;
    }
    if (!isArray(part) && type === 'remove') return undefined;
    if (!isArray(part)) conflict(operation, 'has removed or replaced the list of');
    if (isLast && type === 'insert') return placeRows(part, path, step, value as unknown[], moves);
    const index = find(part, path, step, moves);
    if (index === 'gone' && type === 'remove') return undefined;
    if (index === 'gone') conflict(operation, 'has removed the row of');
    if (index === 'unsure') conflict(operation, 'may have moved the row, which has no id, of');
    path.push(String(index));
    part = part[index];
  }
  if (type === 'fill' && part !== undefined) return undefined;
  if (type === 'order' && !isArray(part)) conflict(operation, 'has removed or replaced the list');
  return { type, path, value };
}

export function conflict(operation: Operation, cause: string): never {
  return fail('conflict', `Another write ${cause} ${quote(pathOf(operation).join('.'))}.`);
}

function find(
  list: readonly unknown[],
  path: Path,
  row: Row,
  moves: readonly PastMove[],
): number | 'gone' | 'unsure' {
  const { index, length, id, print } = row;
  const isAsSeen = moves.length === 0 && list.length === length;
  if (id !== undefined) {
    if (isAsSeen && idReader(path)(list[index]) === id) return index;
    const [first = 'gone', second] = indexesOf(list, id, path);
    if (second === undefined) return first;
  } else if (isAsSeen) return index;

  const followed = moves.length > 0 ? followRow(moves, path, list.length, index) : 'unsure';
  if (followed !== 'unsure') return followed;
  const looksTheSame =
    list.length === length &&
    print !== undefined &&
    fingerprint(list[index], MAX_ROW_SIZE) === print;
  return looksTheSame ? index : 'unsure';
}

/** New rows always stay: before the row that they were put before, or else near their index. */
function placeRows(
  list: readonly unknown[],
  path: Path,
  before: Row,
  rows: readonly unknown[],
  moves: readonly PastMove[],
): Change | undefined {
  const found = before.index >= before.length ? list.length : find(list, path, before, moves);
  const index = typeof found === 'number' ? found : Math.min(before.index, list.length);
  const idOf = idReader(path);
  const isAddedAlready = (row: unknown): boolean => {
    const id = idOf(row);
    return id !== undefined && indexesOf(list, id, path).some((at) => isEqual(list[at], row));
  };
  const isAsSeen = moves.length === 0 && list.length === before.length;
  const added = isAsSeen ? rows : rows.filter((row) => !isAddedAlready(row));
  return added.length > 0
    ? { type: 'insert', path: [...path, String(index)], value: added }
    : undefined;
}
