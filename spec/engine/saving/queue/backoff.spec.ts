import { Subject } from 'rxjs';
import { Backoff } from '../../../../lib/engine/saving/queue/backoff';
import { marbles, type Helpers } from '../../../model/support/marbles';

/** Retries, given `f` for each failure and `r` for a reset. */
function retriesAfter(events: string, { cold, after }: Helpers) {
  const retries$ = new Subject<string>();
  const backoff = new Backoff(after, () => retries$.next('x'));
  cold(events).subscribe((event) => (event === 'f' ? backoff.failed() : backoff.reset()));
  return retries$;
}

describe('Backoff', () => {
  it(
    'doubles its wait with each failure, and counts those during a wait as one',
    marbles((helpers) => {
      const events = '  ff 248ms -f 499ms -f';
      const expected = '-- 248ms x- 499ms x- 999ms x';

      helpers.expectObservable(retriesAfter(events, helpers)).toBe(expected);
    }),
  );

  it(
    'drops its retry and starts over on a reset',
    marbles((helpers) => {
      const events = '  f 249ms -f-r 1s f';
      const expected = '- 249ms x--- 1s - 249ms x';

      helpers.expectObservable(retriesAfter(events, helpers)).toBe(expected);
    }),
  );

  it(
    'never waits longer than 30 seconds',
    marbles((helpers) => {
      const retries$ = retriesAfter('f 59999ms '.repeat(10), helpers);

      helpers.expectObservable(retries$, '9m ^').toBe('9m 30s x');
    }),
  );
});
