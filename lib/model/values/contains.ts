import { isEqual } from './equal';
import { isArray, isPlainObject, ownField, type Fields } from '../kinds';

/** Whether all of `old` is in `copy`, which may have more fields, as a schema's defaults add. */
export function contains(copy: unknown, old: unknown): boolean {
  const areAlike = isArray(old)
    ? isArray(copy) && copy.length === old.length
    : isPlainObject(old) && isPlainObject(copy);
  if (!areAlike) return isEqual(copy, old);
  return Object.entries(old as Fields).every(([name, part]) =>
    contains(ownField(copy as Fields, name), part),
  );
}
