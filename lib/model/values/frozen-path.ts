import { isArray, ownField } from '../kinds';
import { readPath, writePath, type Path } from './path';

/** For each frozen list that was made by appending, a copy with room to grow. */
const spares = new WeakMap<object, unknown[]>();

/** A frozen value with `part` at `path`. It shares all that is off the path with `root`. */
export function withPart(root: unknown, path: Path, part: unknown): unknown {
  const above = path.slice(0, -1);
  const parent = readPath(root, above);
  return isArray(parent) && path.at(-1) === String(parent.length)
    ? frozenAlong(writePath(root, above, appended(parent, part)), above)
    : frozenAlong(writePath(root, path, part), path);
}

/** Freezes the objects that a change at `path` has copied. */
export function frozenAlong(root: unknown, path: Path): unknown {
  let parent = root;
  for (const name of path) parent = ownField(Object.freeze(parent), name);
  return root;
}

/** To copy a list and then grow the copy would be to copy it twice. */
function appended(list: readonly unknown[], item: unknown): readonly unknown[] {
  const spare = spares.get(list) ?? [...list];
  spares.delete(list);
  spare.push(item);
  const longer = Object.freeze(spare.slice());
  spares.set(longer, spare);
  return longer;
}
