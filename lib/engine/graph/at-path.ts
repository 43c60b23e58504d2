import { distinctUntilChanged, filter, map, pipe, type OperatorFunction } from 'rxjs';
import { isEqual } from '../../model/values/equal';
import { readPath, type Path } from '../../model/values/path';
import type { Snapshot } from './cell';

/** The value at `path`, from when it is known, and from then on only when it differs. */
export function atPath(path: Path): OperatorFunction<Snapshot, unknown> {
  return pipe(
    filter(({ known }) => known),
    map(({ value, followsChanged }) => ({ part: partOf(value, path), followsChanged })),
    distinctUntilChanged((last, next) =>
      next.followsChanged ? Object.is(last.part, next.part) : isEqual(last.part, next.part),
    ),
    map(({ part }) => part),
  );
}

/** A getter in a codec's value may throw, and a stream must neither error nor keep its last value. */
export function partOf(value: unknown, path: Path): unknown {
  try {
    return readPath(value, path);
  } catch {
    return undefined;
  }
}
