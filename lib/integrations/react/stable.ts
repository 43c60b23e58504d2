import { useMemo } from 'react';
import { toTaggedText } from '../../model/values/serialize';
import { hasFields, isArray, isObject } from '../../model/kinds';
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

/** A copy of a default. A part that is frozen throughout needs none, and keeps its identity. */
export function copyOf(value: unknown, onShared?: (part: object) => void): unknown {
  const constants = new Map<unknown, unknown>();
  const seen = new Set<unknown>();
  const isConstant = (part: unknown): boolean => {
    if (!isObject(part)) return true;
    if (seen.has(part)) return constants.has(part);
    seen.add(part);
    if (!isArray(part) && !hasFields(part)) return false;
    const isFrozen = Object.values(part).map(isConstant).every(Boolean) && Object.isFrozen(part);
    if (isFrozen) constants.set(part, part);
    return isFrozen;
  };
  isConstant(value);
  return copy(value, onShared, constants);
}
