import { toPatch, type Change } from '../../model/edits/change';
import { diff } from '../../model/edits/diff';
import { moveOf, UNKNOWN_MOVE, type PastMove } from '../../model/edits/moves';
import { place, toOperation } from '../../model/edits/operation';
import { defineField, isArray, isObject, ownField, type Fields } from '../../model/kinds';
import { isEqual } from '../../model/values/equal';
import { readPath, type Path } from '../../model/values/path';

/**
 * `theirs`, with the changes that lead from `base` to `mine`. Rows are followed as between tabs.
 * Unless `theirs` was made from `base`, a row without an id is the same only if it looks so.
 * Where a change no longer fits, or both have replaced a list, theirs stays and `onConflict` is called.
 */
export function rebase(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  onConflict: () => void,
  isMadeFromBase = true,
): unknown {
  if (isEqual(base, mine)) return theirs;
  if (isEqual(mine, theirs) || isEqual(base, theirs)) return mine;

  const moves: PastMove[] = isMadeFromBase ? [] : [UNKNOWN_MOVE];
  let state = base;
  for (const change of diff(base, theirs)) {
    const move = moveOf(state, change);
    if (move) moves.push({ ...move, isSeen: false });
    state = changed(state, change);
  }

  let merged = theirs;
  state = base;
  for (const change of diff(base, mine)) {
    const operation = toOperation(state, change);
    const replaced = readPath(state, change.path);
    state = changed(state, change);
    try {
      const placed = place(merged, operation, moves);
      if (!placed) continue;
      const found = readPath(merged, placed.path);
      if (
        placed.type === 'set' &&
        isList(found) &&
        isList(placed.value) &&
        !isEqual(found, replaced)
      ) {
        if (!isEqual(found, placed.value)) onConflict();
        continue;
      }
      const move = moveOf(merged, placed);
      if (move) moves.push({ ...move, isSeen: true });
      merged = changed(merged, placed);
    } catch {
      onConflict();
    }
  }
  return merged;
}

function isList(value: unknown): boolean {
  return isObject(value) && Symbol.iterator in value;
}

/** A host's state is not frozen, so the objects along the path are copied here. */
function changed(root: unknown, change: Change): unknown {
  const { operation, path, value } = toPatch(root, change);
  const copyAlong = (part: unknown, [name, ...rest]: Path): unknown => {
    if (name === undefined) return value;
    const copy = (isArray(part) ? [...part] : { ...(part as Fields) }) as Fields;
    if (operation !== 'remove' || rest.length > 0) {
      defineField(copy, name, copyAlong(ownField(copy, name), rest));
    } else if (isArray(copy)) copy.splice(Number(name), 1);
    else Reflect.deleteProperty(copy, name);
    return copy;
  };
  return copyAlong(root, path);
}
