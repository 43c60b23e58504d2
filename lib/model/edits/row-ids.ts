import { isArray, type Fields } from '../kinds';
import { readPath, type Path } from '../values/path';
import { idReader, type Id } from './change';

/** For a frozen list, the id that was last found on just one row. Typing asks for it at each keystroke. */
const lastUnique = new WeakMap<object, Id>();

/** The indexes of the rows with this id, in the list at `path`. */
export function indexesOf(list: readonly unknown[], id: Id, path: Path): number[] {
  const idOf = idReader(path);
  const indexes: number[] = [];
  for (let index = 0; index < list.length; index++) {
    const row = list[index];
    // A quick look first, since this meets every row of a long list.
    if ((row === id || (row as Fields | null)?.['id'] === id) && idOf(row) === id) {
      indexes.push(index);
    }
  }
  return indexes;
}

export function isUnique(list: readonly unknown[], id: Id, path: Path): boolean {
  if (lastUnique.get(list) === id) return true;
  if (indexesOf(list, id, path).length !== 1) return false;
  lastUnique.set(list, id);
  return true;
}

/** Hands on what is known of the lists along `path`, unless a change there gave a row another id. */
export function keepUniqueIds(before: unknown, after: unknown, path: Path): void {
  let [old, next] = [before, after];
  for (const [depth, name] of path.entries()) {
    const [oldPart, nextPart] = [readPath(old, [name]), readPath(next, [name])];
    if (isArray(old) && isArray(next) && old.length === next.length) {
      const id = lastUnique.get(old);
      const idOf = idReader(path.slice(0, depth));
      if (id !== undefined && idOf(oldPart) === idOf(nextPart)) lastUnique.set(next, id);
    }
    [old, next] = [oldPart, nextPart];
  }
}
