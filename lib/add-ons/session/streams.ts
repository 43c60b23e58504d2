import { defer, merge, repeat, retry, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import type { Port } from '../../store/port';

const SECOND = 1000;
const LONGEST_WAIT = 30_000;

/**
 * Emits each second, in step with `dueAt`. One long timer would stand still while the device
 * sleeps, and fire late.
 */
export function ticks({ clock, page }: Port, dueAt: number): Observable<unknown> {
  return defer(() => page.time.after(Math.max(0, dueAt - clock.now()) % SECOND || SECOND)).pipe(
    repeat(),
  );
}

/** Tries again after a wait that doubles, or as soon as the page wakes or goes online. */
export function retrying<T>(
  { time, wake$ }: Port['page'],
  onFailure: (error: unknown, count: number) => void,
): MonoTypeOperatorFunction<T> {
  return retry({
    delay(error: unknown, count) {
      onFailure(error, count);
      return merge(wake$, time.after(Math.min(LONGEST_WAIT, SECOND * 2 ** (count - 1))));
    },
  });
}
