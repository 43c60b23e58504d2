import { isEqual } from '../../model/values/equal';
import { isArray, isPlainObject, ownField } from '../../model/kinds';
import { mapFields } from './copy';

/** The content of `next`, made of the objects of `old` wherever they are equal. */
export function reuse(old: unknown, next: unknown): unknown {
  if (isEqual(old, next)) return old;
  if (isArray(old) && isArray(next)) return next.map((row, index) => reuse(old[index], row));
  if (!isPlainObject(old) || !isPlainObject(next)) return next;
  return mapFields(next, (field, name) => reuse(ownField(old, name), field));
}
