import type { Change } from '../../model/edits/change';
import { diff, MAX_CHANGES } from '../../model/edits/diff';
import {
  hasFields,
  isArray,
  isCount,
  isPlainObject,
  ownField,
  type Fields,
} from '../../model/kinds';
import { merge, type Patch } from '../../model/values/patch';
import {
  pathIn,
  readPath,
  refuseInArray,
  WHOLE,
  writePath,
  type Path,
} from '../../model/values/path';
import { fill } from '../entries/fill-defaults';

/** The changes that a path write, a path delete or a merge makes to `root`. */
export function changesOf(root: unknown, patch: Patch): Change[] {
  const { operation, value } = patch;
  const path = [...pathIn(root, patch.path, refuseInArray)];
  const listAbove = (depth: number): unknown[] | undefined => {
    const parent = readPath(root, path.slice(0, depth));
    return isArray(parent) ? parent : undefined;
  };
  /** The first step that names no row of its list. */
  const beyond = path.findIndex((name, depth) => {
    const list = listAbove(depth);
    return !!list && !(isCount(Number(name)) && Object.hasOwn(list, name));
  });

  if (operation === 'remove') return beyond < 0 ? [{ type: 'remove', path }] : [];
  if (beyond >= 0 && path[beyond] === String(listAbove(beyond)?.length)) {
    const row = writePath(undefined, path.slice(beyond + 1), value);
    return [{ type: 'insert', path: path.slice(0, beyond + 1), value: [row] }];
  }
  if (operation === 'set') return [{ type: 'set', path, value }];
  const target = readPath(root, path);
  const changes = mergeChanges(target, value, path);
  return changes.length <= MAX_CHANGES
    ? changes
    : [{ type: 'set', path, value: merge(target, value) }];
}

/** A merge sets each leaf on its own, so that it leaves the fields beside it to other tabs. */
function mergeChanges(target: unknown, source: unknown, path: Path): Change[] {
  const descends =
    isPlainObject(source) &&
    (hasFields(target) || (target === undefined && path.length < MAX_NEW_DEPTH));
  if (!descends || Object.hasOwn(source, '__proto__')) {
    return [{ type: 'set', path, value: merge(target, source) }];
  }
  const names = Object.keys(source);
  if (names.length === 0) return target ? [] : [{ type: 'fill', path, value: {} }];
  return names.flatMap((name) =>
    mergeChanges(target && ownField(target, name), source[name], [...path, name]),
  );
}

/** Ends the walk of a source that has a cycle, which is then refused as any value with one is. */
const MAX_NEW_DEPTH = 4;

/**
 * The changes that lead from `stored` to `next`, where the app's code has made `next` from a patch.
 * What reads had shown in `known`, and the objects on the patch's way, only fill gaps.
 */
export function changesBetween(
  stored: unknown,
  known: unknown,
  next: unknown,
  patch: Patch,
): Change[] {
  const last = fill(fill(stored, known), parentsOf(patch));
  return diff(last, next, stored);
}

function parentsOf({ operation, path, value }: Patch): unknown {
  const objectsIn = (source: unknown, depth: number): Fields | undefined =>
    isPlainObject(source) && depth < MAX_NEW_DEPTH
      ? Object.fromEntries(
          Object.keys(source).flatMap((name) => {
            const inner = objectsIn(source[name], depth + 1);
            return inner ? [[name, inner]] : [];
          }),
        )
      : undefined;
  if (operation === 'merge') return writePath(undefined, path, objectsIn(value, 0));
  return writePath(undefined, operation === 'set' ? path.slice(0, -1) : WHOLE, {});
}
