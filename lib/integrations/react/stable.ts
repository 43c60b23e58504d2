import { useMemo } from 'react';
import { toTaggedText } from '../../model/values/serialize';
import { hasFields, isArray, isObject, isPlainObject, kindOf } from '../../model/kinds';
import { copy } from '../../add-ons/persist/copy';

/** Equal for values with the same content. What cannot be serialized stands for itself. */
export function fingerprint(value: unknown): unknown {
  if (value === undefined) return value;
  try {
    return toTaggedText(value);
  } catch {
    return value;
  }
}

/**
 * Keeps one reference while the content and the `context` stay the same, so that options may be
 * written inline.
 */
export function useStable<T>(value: T, context: readonly unknown[] = []): T {
  const content = useMemo(() => fingerprint(value), [value]);
  return useMemo(() => value, [content, ...context]);
}

/** Who was given each instance that had no fields then. */
const firstOwners = new WeakMap<object, unknown>();

/**
 * A copy of a default for `owner`. A part that is frozen throughout needs none, and keeps its
 * identity. So does an instance without fields, for its first owner: its state may all be private.
 */
export function copyOf(value: unknown, owner: unknown, onShared?: (part: object) => void): unknown {
  const constants = new Map<unknown, unknown>();
  const seen = new Set<unknown>();
  const isConstant = (part: unknown): boolean => {
    if (!isObject(part)) return true;
    if (seen.has(part)) return constants.has(part) && !firstOwners.has(part);
    seen.add(part);
    if (!isArray(part) && !hasFields(part)) return false;
    const isFrozen = Object.values(part).map(isConstant).every(Boolean) && Object.isFrozen(part);
    if (isFrozen) constants.set(part, part);
    else if (isEmptyInstance(part) && !firstOwners.has(part)) firstOwners.set(part, owner);
    if (firstOwners.has(part)) {
      const isFirst = firstOwners.get(part) === owner;
      constants.set(part, isFirst ? part : Object.create(Object.getPrototypeOf(part) as object));
      onShared?.(part);
    }
    return isFrozen;
  };
  isConstant(value);
  return copy(value, onShared, constants);
}

function isEmptyInstance(part: object): boolean {
  return kindOf(part) === 'Object' && !isPlainObject(part) && Reflect.ownKeys(part).length === 0;
}
