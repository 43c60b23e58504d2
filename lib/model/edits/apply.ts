import { isArray, isObject } from '../kinds';
import { Content } from '../values/content';
import { isEqual } from '../values/equal';
import { readPath } from '../values/path';
import type { OnInstance } from '../values/value-walk';
import { toPatch, type Change } from './change';
import { fingerprint } from './fingerprint';
import { moveOf, type Move, type PastMove } from './moves';
import { conflict, pathAboveRows, place, type Operation } from './operation';
import { keepUniqueIds } from './row-ids';

/** The content after a change. It shares all that is off the change's path. */
export function withChange(
  content: Content | undefined,
  change: Change,
  onInstance?: OnInstance,
): Content {
  const base = content ?? new Content('null');
  const next = base.edited(toPatch(base.value, change), onInstance);
  if (next.isFrozen) keepUniqueIds(base.value, next.value, change.path);
  return next;
}

export interface Applied {
  readonly content: Content | undefined;
  readonly moves: readonly Move[];
}

/**
 * Applies all the operations of an edit, or throws. `past` is as for `followRow`. An edit `isLate`
 * if later ones are in `start` already, so it may only replace what its writer saw.
 */
export function applyOperations(
  start: Content | undefined,
  operations: readonly Operation[],
  past: readonly PastMove[],
  isLate: boolean,
): Applied {
  let content = start;
  const moves: Move[] = [];
  const recent = [...past];
  for (const operation of operations) {
    const root = content?.value;
    const change = place(root, operation, recent);
    if (change && isLate && !replacesWhatItSaw(root, change, operation)) {
      conflict(operation, 'has since changed');
    }
    const next = change ? withChange(content, change) : content;
    const move = change && next !== content ? moveOf(root, change) : undefined;
    content = next;

    // Where the writer's rows now differ from these in a way that no move tells, say so.
    const mismatch = recent.length > 0 || !change ? mismatchOf(operation, change) : undefined;
    if (move) moves.push(move);
    if (mismatch) moves.push(mismatch);
    if (move && recent.length > 0) recent.push({ ...move, isSeen: true });
    if (mismatch) recent.push({ ...mismatch, isSeen: false });
  }
  return { content, moves };
}

function replacesWhatItSaw(root: unknown, { path, value }: Change, { was }: Operation): boolean {
  const now = readPath(root, path);
  return was === undefined || fingerprint(now) === was || isEqual(now, value);
}

function mismatchOf(operation: Operation, change: Change | undefined): Move | undefined {
  const { type, value } = operation;
  const last = operation.path.at(-1);
  const unplaced = { type: 'unknown', path: pathAboveRows(operation) } as const;
  if (type === 'fill') return !change && isObject(value) ? unplaced : undefined;
  if (typeof last !== 'object' || type === 'set' || type === 'order') return undefined;
  if (!change) return { ...unplaced, type: 'missed' };
  const isAppend =
    last.index >= last.length &&
    isArray(change.value) &&
    isArray(value) &&
    change.value.length === value.length;
  return type === 'remove' || isAppend
    ? undefined
    : { type: 'unknown', path: change.path.slice(0, -1) };
}
