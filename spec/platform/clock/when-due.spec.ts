import { whenDue } from '../../../lib/platform/clock/when-due';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';

const DAY = 24 * 60 * 60 * 1000;

describe('whenDue', () => {
  itMirrorsASilentSource(({ now, after }) => whenDue(now, after));

  it(
    'emits a deadline when the clock reaches it, and one that has passed at once',
    marbles(({ cold, expectObservable, expectSubscriptions, now, after }) => {
      const deadlines = { a: 4, p: 2, b: 12 };
      const source = cold('-a----p-b-|', deadlines);
      const subs = '       ^---------!';
      const expected = '   ----a-p-----(b|)';

      expectObservable(source.pipe(whenDue(now, after))).toBe(expected, deadlines);
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it(
    'follows only the latest deadline, and none at Infinity',
    marbles(({ cold, expectObservable, now, after }) => {
      const deadlines = { a: 4, b: 6, c: 12, n: Infinity };
      const source = cold('a-b-----c-n----', deadlines);
      const expected = '   ------b--------';

      expectObservable(source.pipe(whenDue(now, after))).toBe(expected, deadlines);
    }),
  );

  it(
    'stops its timer on unsubscribing',
    marbles(({ cold, expectObservable, expectSubscriptions, now }) => {
      const source = cold('-a', { a: 6 });
      const timer = cold('  -----(t|)');
      const subs = '       ^--!';
      const timerSubs = '  -^-!';

      expectObservable(source.pipe(whenDue(now, () => timer)), subs).toBe('-');
      expectSubscriptions(timer.subscriptions).toBe(timerSubs);
    }),
  );

  it.each([
    ['soon after a sleep that passed the deadline', 60_000, '1s a'],
    ['no earlier than the deadline on a clock that was set back', -5000, '15s a'],
  ])('emits %s', (_, jump, expected) =>
    marbles(({ cold, expectObservable, now, after }) => {
      const clock = () => now() + (now() >= 500 ? jump : 0);

      expectObservable(cold('a', { a: 10_000 }).pipe(whenDue(clock, after))).toBe(expected, {
        a: 10_000,
      });
    })(),
  );

  it.each([8 * 3_600_000, 2 * DAY - 1])(
    'notices within ten seconds that a sleep has passed a watched deadline, %d ms before it',
    (early) =>
      marbles(({ cold, flush, now, after }) => {
        const [a, asleep] = [3 * DAY, 3 * DAY - early];
        const clock = () => now() + (now() >= asleep ? 3 * DAY : 0);
        let late = NaN;
        cold('a', { a })
          .pipe(whenDue(clock, after, () => true))
          .subscribe(() => (late = now() - asleep));
        flush();

        expect(late).toBeLessThan(10_000);
      })(),
  );

  it('waits ten years to the millisecond, on few timers that all fit setTimeout', () => {
    const naps: number[] = [];

    marbles(({ cold, expectObservable, now, after }) => {
      const a = 3650 * DAY;
      const due$ = cold('a', { a }).pipe(whenDue(now, (ms) => after(naps[naps.push(ms) - 1])));

      expectObservable(due$).toBe(`${a}ms a`, { a });
    })();

    expect(Math.max(...naps)).toBeLessThan(2 ** 31);
    expect(naps.length).toBeLessThan(2000);
  });
});
