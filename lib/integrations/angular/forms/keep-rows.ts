import { mapFields } from '../../../add-ons/persist/copy';
import { twinsOf } from '../../../add-ons/persist/pair-rows';
import { isArray, isObject, isPlainObject, ownField } from '../../../model/kinds';
import { isEqual } from '../../../model/values/equal';

/**
 * The content of `next`, in rows that Signal Forms knows from `old`. It tracks a row by a symbol
 * that it writes on it, and makes new inputs for a row without one.
 */
export function keepRows(old: unknown, next: unknown): unknown {
  if (isEqual(old, next)) return old;
  if (isArray(next)) {
    const twins = twinsOf(old, next);
    return next.map((row, index) => keepRows(twins[index], row));
  }
  if (!isPlainObject(next)) return next;
  const before = isObject(old) ? old : {};
  const fields = mapFields(next, (field, name) => keepRows(ownField(before, name), field));
  for (const mark of Object.getOwnPropertySymbols(before)) {
    Reflect.set(fields, mark, Reflect.get(before, mark));
  }
  return fields;
}
