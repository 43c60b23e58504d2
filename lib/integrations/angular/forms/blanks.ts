import { EVERY } from '../../../add-ons/persist/choice';
import { copy, mapFields } from '../../../add-ons/persist/copy';
import { isArray, isObject, isPlainObject, ownField } from '../../../model/kinds';
import type { Path } from '../../../model/values/path';

/**
 * Signal Forms has no field for what its model lacks, so a restored row needs its omitted ones.
 * Each is as in the first row of `initial`, or else an empty text.
 */
export function withBlanks(state: unknown, initial: unknown, omit: readonly Path[]): unknown {
  const inRows = omit.filter((path) => path.includes(EVERY));
  return inRows.reduce((filled, path) => withBlank(filled, initial, path), state);
}

function withBlank(value: unknown, model: unknown, [name = '', ...rest]: Path): unknown {
  const like = isObject(model) ? model : {};
  if (name === EVERY) {
    if (rest.length === 0) return value;
    const fillRow = (row: unknown): unknown => withBlank(row, Object.values(like)[0], rest);
    if (isArray(value)) return value.map(fillRow);
    return isPlainObject(value) ? mapFields(value, fillRow) : value;
  }
  if (!isPlainObject(value)) return value;
  const has = Object.hasOwn(value, name);
  if (rest.length > 0) {
    return has ? { ...value, [name]: withBlank(value[name], ownField(like, name), rest) } : value;
  }
  return has ? value : { ...value, [name]: Object.hasOwn(like, name) ? copy(like[name]) : '' };
}
