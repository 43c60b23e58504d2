import { defer, filter, map, NEVER, repeat, switchMap, take, type OperatorFunction } from 'rxjs';
import type { After } from '../device/device';

const SHORTEST_NAP = 1000;

/** Well below the 24.8 days at which `setTimeout` overflows. */
const LONGEST_NAP = 2 ** 30;

const LONGEST_WATCHED_NAP = 9000;

/** Two days, and the longest nap that can end within them. */
const NEAR = 49 * 60 * 60 * 1000;

/**
 * Emits the latest deadline once the clock reaches it. Timers stand still while a device sleeps,
 * so it naps for a hundredth of the wait at a time, and looks at the clock in between. Naps are
 * short only while a near deadline is watched, which keeps long waits on virtual time quick.
 */
export function whenDue(
  now: () => number,
  after: After,
  isWatched?: () => boolean,
): OperatorFunction<number, number> {
  const nap = (wait: number): number => {
    const longest = wait < NEAR && isWatched?.() ? LONGEST_WATCHED_NAP : LONGEST_NAP;
    return Math.max(0, Math.min(wait, Math.max(SHORTEST_NAP, Math.floor(wait / 100)), longest));
  };
  return switchMap((deadline) =>
    deadline === Infinity
      ? NEVER
      : defer(() => after(nap(deadline - now()))).pipe(
          repeat(),
          filter(() => now() >= deadline),
          take(1),
          map(() => deadline),
        ),
  );
}
