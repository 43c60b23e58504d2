import { defineField, hasFields, isPlainObject, ownField, thawed } from '../kinds';
import { pathIn, readPath, refuseInArray, removePath, writePath, type Path } from './path';

/** A change to a value that is plain data, so it can be saved and applied later. */
export interface Patch {
  readonly operation: 'set' | 'merge' | 'remove';
  readonly path: Path;
  readonly value?: unknown;
}

/** Changes `current` in place, except where it is frozen. */
export function applyPatch(current: unknown, patch: Patch): unknown {
  const { operation, value } = patch;
  const path = pathIn(current, patch.path, refuseInArray);
  if (operation === 'remove') return removePath(current, path);
  const next = operation === 'merge' ? merge(readPath(current, path), value) : value;
  return writePath(current, path, next);
}

/** Only descends where `target` does, so a cycle in `source` cannot keep it going. */
export function merge(target: unknown, source: unknown): unknown {
  if (!hasFields(target) || !isPlainObject(source)) return source;
  const merged = thawed(target);
  for (const name of Object.keys(source)) {
    defineField(merged, name, merge(ownField(merged, name), source[name]));
  }
  return merged;
}
