import { isEqual } from '../../model/values/equal';
import { isArray, isPlainObject, type Fields } from '../../model/kinds';

export interface PathWrite {
  readonly dataPath: (string | number)[];
  readonly value: unknown;
}

/** With more changes than this, a branch is written in one piece. */
const MAX_WRITES = 8;

/**
 * The writes that turn `saved` into `next`. A branch that is the same object in `last`, the state
 * that `saved` was made from, is not walked. Nor is one that `saved` lacks, so a cycle ends it.
 */
export function pathWrites(
  last: unknown,
  next: unknown,
  saved: unknown,
  dataPath: PathWrite['dataPath'] = [],
): PathWrite[] {
  const whole = [{ dataPath, value: next }];
  const before = Object(last) as Fields;
  const stored = saved as Fields;
  const names = namesToCompare(before, next, saved);
  if (!names) return isEqual(next, saved) ? [] : whole;
  const writes: PathWrite[] = [];
  for (const name of names) {
    const value = (next as Fields)[name];
    if (!Object.hasOwn(stored, name)) writes.push({ dataPath: [...dataPath, name], value });
    else if (!Object.is(before[name], value)) {
      writes.push(...pathWrites(before[name], value, stored[name], [...dataPath, name]));
    }
    if (writes.length > MAX_WRITES) return whole;
  }
  return writes;
}

/** Path writes can change fields and append some, but neither remove nor reorder them. */
function namesToCompare(last: Fields, next: unknown, saved: unknown): (string | number)[] | false {
  if (isArray(next)) {
    return isArray(saved) && saved.length <= next.length && changedRows(last, next, saved.length);
  }
  if (!isPlainObject(next) || !isPlainObject(saved) || Object.hasOwn(next, '__proto__')) {
    return false;
  }
  const names = Object.keys(next);
  return Object.keys(saved).every((name, index) => name === names[index]) && names;
}

/** A loop of its own, since it meets every row of a long list on each change. */
function changedRows(last: Fields, next: unknown[], savedLength: number): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < next.length; index++) {
    if (index >= savedLength || !Object.is(last[index], next[index])) indexes.push(index);
  }
  return indexes;
}
