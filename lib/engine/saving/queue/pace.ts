import {
  concatMap,
  filter,
  map,
  merge,
  of,
  take,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { holdsOnlyEdits } from '../../../model/format/batch';
import { recordSize } from '../../../model/format/record';
import type { Notes } from '../../../platform/backends/notes';
import { isBatch, type Job } from './coalesce';

/** Up to this many characters, a save costs too little to be worth waiting after. */
const SMALL = 32 * 1024;
const LONGEST_WAIT = 1000;
/** A transaction costs far more than an edit, so while someone types, edits are saved together. */
const WAIT_AFTER_EDITS = 200;

/** The characters that localStorage is sure to hold: it has 5 MB, and one may count three bytes. */
const LOCAL_STORAGE_ROOM = 1_700_000;

/**
 * Emits when the next save may start: at once after a small one without edits, and after a large one
 * about a millisecond for each KB later. `rest` waits that long, or less if waiting could lose something.
 */
export function pace(
  rest: (ms: number, size: number) => Observable<unknown>,
): OperatorFunction<{ readonly size: number; readonly hasEdits?: boolean }, void> {
  return concatMap(({ size, hasEdits }) => {
    const ms = Math.max(
      size > SMALL ? Math.min(LONGEST_WAIT, size >> 10) : 0,
      hasEdits ? WAIT_AFTER_EDITS : 0,
    );
    return (ms > 0 ? rest(ms, size) : of(undefined)).pipe(
      take(1),
      map(() => undefined),
    );
  });
}

/** Emits once the jobs that wait after a save of `size` characters must wait no longer. */
export type Pacing = (size: number, waiting$: Observable<Job>) => Observable<unknown>;

/** Lets jobs wait only while the page would get to spill them, and they are sure to fit. */
export function whileSpillable(
  notes: Pick<Notes, 'exists' | 'names' | 'get' | 'set' | 'remove'>,
  probeName: string,
  mayVanish: () => boolean,
  hurry$: Observable<unknown>,
): Pacing {
  /** The most characters that localStorage has been seen to take. Its quota may be below the usual. */
  let proven = 0;
  const takes = (length: number): boolean => {
    // With a margin, so that neither a growing value nor each edit of a wait is tried.
    const tried = Math.ceil(Math.max(length * 1.25, SMALL));
    if (length > proven && notes.set(probeName, '0'.repeat(tried))) {
      notes.remove(probeName);
      proven = tried;
    }
    return length <= proven;
  };

  return (size, waiting$) => {
    if (!notes.exists || mayVanish()) return of(undefined);
    const sizes = new Map<string, number>();
    let room: number | undefined;
    let total = 0;
    const mustGo = (job: Job): boolean => {
      if (!isBatch(job) || (size <= SMALL && !holdsOnlyEdits(job))) return true;
      room ??= notes
        .names('')
        .reduce(
          (left, name) => left - name.length - (notes.get(name)?.length ?? 0),
          LOCAL_STORAGE_ROOM,
        );
      for (const record of job.records) {
        const place = job.address.id + record.key + (record.kind === 'patch' ? record.stamp : '');
        // Sizes are estimates until a value is sealed, so the last save has its say too.
        const needed =
          record.payload.length > SMALL ? Math.max(size, recordSize(record)) : recordSize(record);
        total += needed - (sizes.get(place) ?? 0);
        sizes.set(place, needed);
      }
      return total > room || !takes(total);
    };
    return merge(hurry$, waiting$.pipe(filter(mustGo)));
  };
}
