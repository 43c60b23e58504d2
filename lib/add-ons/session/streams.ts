import {
  defer,
  EMPTY,
  fromEvent,
  merge,
  Observable,
  repeat,
  retry,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import type { Port } from '../../store/port';

const SECOND = 1000;
const LONGEST_WAIT = 30_000;
const EVENTS = ['pointerdown', 'pointermove', 'keydown', 'wheel', 'touchstart'];

/** What the user does on the page. It is heard outside Angular's zone, so it repaints nothing. */
export function pageActivity({ outsideApp }: Port['page']): Observable<unknown> {
  if (typeof document === 'undefined') return EMPTY;
  const options = { capture: true, passive: true };
  const events$ = merge(...EVENTS.map((type) => fromEvent(window, type, options)));
  return new Observable((subscriber) => outsideApp(() => events$.subscribe(subscriber)));
}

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
