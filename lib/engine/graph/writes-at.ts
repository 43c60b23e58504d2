import { filter, map, pairwise, pipe, type OperatorFunction } from 'rxjs';
import { isEqual } from '../../model/values/equal';
import type { Path } from '../../model/values/path';
import { partOf } from './at-path';
import type { Snapshot } from './cell';

/** Drops the current snapshot. Passes each write, and each other change to the value at `path`. */
export function writesAt(path: Path): OperatorFunction<Snapshot, Snapshot> {
  return pipe(
    pairwise(),
    filter(
      ([last, next]) =>
        next.written || !isEqual(partOf(last.value, path), partOf(next.value, path)),
    ),
    map(([, next]) => next),
  );
}
