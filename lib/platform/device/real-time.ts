import { Observable, timer, type SchedulerLike } from 'rxjs';
import type { Time } from './device';

/** A longer delay overflows, and fires at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** The device's clocks, with timers that keep neither a process alive nor an Angular app busy. */
export function realTime(outside: <T>(task: () => T) => T): Time {
  return {
    now: () => Date.now(),
    monotonic: () => performance.now(),
    after: (ms) =>
      new Observable((subscriber) => {
        const fire = (): void => {
          subscriber.next(undefined);
          subscriber.complete();
        };
        const handle = outside(() => setTimeout(fire, Math.min(ms, LONGEST_TIMEOUT)));
        (handle as { unref?: () => void }).unref?.();
        return () => clearTimeout(handle);
      }),
  };
}

export function schedulerTime(scheduler: SchedulerLike): Time {
  const now = (): number => scheduler.now();
  return { now, monotonic: now, after: (ms) => timer(ms, scheduler) };
}
