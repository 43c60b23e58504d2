import { isArray, isObject, isPlainObject, ownField } from '../../model/kinds';
import { isEqual } from '../../model/values/equal';
import { toTaggedText } from '../../model/values/serialize';

const NEW = -1;

/**
 * For each row of `next`, the index of the row of `old` that it continues, or -1. A row is known by
 * its id, else by its content, else by its place among the rows that are known.
 */
export function pairRows(old: readonly unknown[], next: readonly unknown[]): number[] {
  const twins = next.map(() => NEW);
  const spare = new Set(old.keys());
  const pair = (index: number, twin: number): void => {
    if (spare.delete(twin)) twins[index] = twin;
  };

  // From both ends first, so that equal rows stay in their order.
  let [start, oldEnd, end] = [0, old.length, next.length];
  while (start < Math.min(oldEnd, end) && isEqual(old[start], next[start])) pair(start, start++);
  while (start < Math.min(oldEnd, end) && isEqual(old[oldEnd - 1], next[end - 1])) {
    pair(--end, --oldEnd);
  }
  for (let index = start; oldEnd === end && index < end; index++) {
    if (isEqual(old[index], next[index])) pair(index, index);
  }

  const byName = new Map<unknown, number[]>();
  for (const twin of spare) {
    const name = nameOf(old[twin]);
    byName.set(name, [...(byName.get(name) ?? []), twin]);
  }
  for (let index = start; index < end; index++) {
    if (twins[index] === NEW) pair(index, byName.get(nameOf(next[index]))?.shift() ?? NEW);
  }

  // What is left was edited, added or removed. An edited row follows the row that it followed.
  let after = start;
  for (let index = start; index < end; index++) {
    if (twins[index] === NEW && idOf(next[index]) === undefined) {
      const gap: number[] = [];
      for (let twin = after; spare.has(twin); twin++) gap.push(twin);
      let rivals = 0;
      while (twins[index + rivals + 1] === NEW) rivals++;
      pair(index, likeliest(gap, rivals, old, next.slice(index, index + rivals + 1)));
    }
    if (twins[index] !== NEW) after = (twins[index] as number) + 1;
  }
  return twins;
}

/** The row of `gap` that the first of `rows` was. The `rivals` after it need twins from there too. */
function likeliest(
  gap: number[],
  rivals: number,
  old: readonly unknown[],
  rows: readonly unknown[],
): number {
  const [first = NEW] = gap;
  const surplus = gap.length - rivals - 1;
  if (first === NEW || surplus === 0) return first;
  if (surplus > 0) {
    const scores = gap.slice(0, surplus + 1).map((twin) => likeness(old[twin], rows[0]));
    return first + scores.indexOf(Math.max(...scores));
  }
  const scores = rows.slice(0, 1 - surplus).map((row) => likeness(old[first], row));
  return scores[0] === Math.max(...scores) ? first : NEW;
}

function likeness(a: unknown, b: unknown): number {
  if (!isObject(a) || !isObject(b)) return 0;
  return Object.keys(a).filter((name) => isEqual(a[name], ownField(b, name))).length;
}

function idOf(row: unknown): string | number | undefined {
  const id = isPlainObject(row) ? row['id'] : undefined;
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}

function nameOf(row: unknown): unknown {
  try {
    return idOf(row) === undefined ? toTaggedText(row) : `id ${JSON.stringify(idOf(row))}`;
  } catch {
    // It holds a file or the like, and equals no saved row.
    return row;
  }
}

/** The row of `old` that each row of `next` continues, if `old` is a list that has one. */
export function twinsOf(old: unknown, next: readonly unknown[]): unknown[] {
  return isArray(old) ? pairRows(old, next).map((twin) => old[twin]) : [];
}
