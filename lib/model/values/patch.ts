import { decodeValue, encodeValue } from './codec';
import { fail } from '../errors';
import {
  defineField,
  hasFields,
  isArray,
  isOneOf,
  isPlainObject,
  ownField,
  thawed,
} from '../kinds';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits';
import {
  parsePath,
  pathIn,
  readPath,
  refuseInArray,
  removePath,
  writePath,
  type Path,
} from './path';

const OPERATIONS = ['set', 'merge', 'remove'] as const;

/** A change to a value that is plain data, so it can be saved and applied later. */
export interface Patch {
  readonly operation: (typeof OPERATIONS)[number];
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

export function encodePatch({ operation, path, value }: Patch): string {
  return encodeValue([operation, path.text ?? path, value], {
    depth: MAX_DEPTH + 1,
    bytes: MAX_VALUE_BYTES,
  });
}

export function decodePatch(text: string): Patch {
  const parts = decodeValue(text);
  if (!isArray(parts) || !isOneOf(OPERATIONS, parts[0])) {
    fail('damaged', 'A saved path write is damaged.');
  }
  return { operation: parts[0], path: parsePath(parts[1]), value: parts[2] };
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
