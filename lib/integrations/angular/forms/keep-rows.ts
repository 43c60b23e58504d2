import { isEqual } from '../../../model/values/equal';
import { isArray, isPlainObject, ownField } from '../../../model/kinds';
import { toTaggedText } from '../../../model/values/serialize';
import { mapFields } from '../../../add-ons/persist/copy';

/**
 * The content of `next`, in rows that Signal Forms knows from `old`. It tracks a row by a symbol
 * that it writes on it, and makes new inputs for a row without one.
 */
export function keepRows(old: unknown, next: unknown): unknown {
  if (isEqual(old, next)) return old;
  if (isArray(old) && isArray(next)) {
    return pairRows(old, next).map((twin, index) => keepRows(twin, next[index]));
  }
  if (!isPlainObject(old) || !isPlainObject(next)) return next;
  const fields = mapFields(next, (field, name) => keepRows(ownField(old, name), field));
  for (const mark of Object.getOwnPropertySymbols(old)) {
    Reflect.set(fields, mark, Reflect.get(old, mark));
  }
  return fields;
}

/** The old row for each new one: an equal one in its place or elsewhere, else the next spare one. */
function pairRows(old: unknown[], next: unknown[]): unknown[] {
  const spare = new Map(old.entries());
  const stayed = next.map((row, index) => isEqual(old[index], row) && spare.delete(index));
  const byText = new Map([...spare].map(([index, row]) => [textOf(row), index]));
  const found = next.map((row, index) => {
    if (stayed[index]) return index;
    const moved = byText.get(textOf(row)) ?? -1;
    return spare.delete(moved) ? moved : -1;
  });
  const rest = spare.values();
  return found.map((index): unknown => (index < 0 ? rest.next().value : old[index]));
}

function textOf(row: unknown): unknown {
  try {
    return toTaggedText(row);
  } catch {
    // It holds a file or the like, and equals no saved row.
    return row;
  }
}
