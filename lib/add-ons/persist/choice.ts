import { isCount } from '../../model/kinds';
import type { Path } from '../../model/values/path';

/** What `pick` and `omit` say of one part of a state. The paths start at that part. */
export interface Choice {
  /** `undefined` if all of it is picked. */
  readonly pick: readonly Path[] | undefined;
  readonly omit: readonly Path[];
}

export const EVERY = '*';

export const ALL: Choice = { pick: undefined, omit: [] };

export function isAll({ pick, omit }: Choice): boolean {
  return !pick && omit.length === 0;
}

/** The choice for a field, or for a row by its index. `undefined` if that is left out. */
export function below(choice: Choice, step: string | number): Choice | undefined {
  if (isAll(choice)) return choice;
  const omit = pathsBelow(choice.omit, step);
  const pick = choice.pick && pathsBelow(choice.pick, step);
  if (omit.some(isHere) || pick?.length === 0) return undefined;
  return { pick: pick?.some(isHere) ? undefined : pick, omit };
}

function isHere(path: Path): boolean {
  return path.length === 0;
}

function pathsBelow(paths: readonly Path[], step: string | number): Path[] {
  return paths.flatMap((path) => {
    const [first] = path;
    if (first === EVERY || first === String(step)) return [path.slice(1)];
    // A list that the initial state did not show, so the path could not be refused for lacking `*`.
    return typeof step === 'number' && !isCount(Number(first)) ? [path] : [];
  });
}
