import { isEqual } from '../../model/values/equal';
import {
  defineField,
  isArray,
  isObject,
  isPlainObject,
  ownField,
  type Fields,
} from '../../model/kinds';
import { mapFields } from './copy';

/**
 * `theirs`, with each leaf that changed from `base` to `mine`. Rows cannot be told apart, so where
 * both have changed an array, a `Map` or a `Set`, theirs stays and `onConflict` is called.
 */
export function rebase(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  onConflict: () => void,
): unknown {
  if (isEqual(mine, theirs) || isEqual(base, theirs)) return mine;
  if (isEqual(base, mine)) return theirs;
  if (isList(mine) && isList(theirs)) {
    onConflict();
    return theirs;
  }
  if (!isPlainObject(mine) || !isPlainObject(theirs)) return mine;
  const before = Object(base) as Fields;
  const merged = { ...theirs };
  for (const name of Object.keys({ ...before, ...mine })) {
    const [was, is] = [ownField(before, name), ownField(mine, name)];
    if (!Object.hasOwn(mine, name)) Reflect.deleteProperty(merged, name);
    else if (!isEqual(was, is)) {
      defineField(merged, name, rebase(was, is, ownField(theirs, name), onConflict));
    }
  }
  // Where their list of ids stays, the table beside it must have those rows and no others.
  for (const list of Object.keys(theirs)) {
    if (!isArray(theirs[list]) || merged[list] !== theirs[list]) continue;
    for (const name of Object.keys(theirs)) {
      if (isIndex(mine[list], mine[name]) && isIndex(theirs[list], theirs[name])) {
        const rows = merged[name] as Fields;
        merged[name] = mapFields(theirs[name], (row, id) => ownField(rows, id) ?? row);
      }
    }
  }
  return merged;
}

/** Whether `ids` lists the keys of `table`, as in the entity state of NgRx and Elf. */
function isIndex(ids: unknown, table: unknown): table is Fields {
  return (
    isArray(ids) &&
    isPlainObject(table) &&
    isEqual(ids.map(String).sort(), Object.keys(table).sort())
  );
}

function isList(value: unknown): boolean {
  return isObject(value) && Symbol.iterator in value;
}
