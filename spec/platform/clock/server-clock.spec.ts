import { map, of, switchMap, throwError } from 'rxjs';
import { lifeOf } from '../../../lib/engine/graph/life';
import { newEstimates, UNCHECKED } from '../../../lib/model/format/estimate';
import { ServerClock } from '../../../lib/platform/clock/server-clock';
import { marbles, type Helpers } from '../../model/support/marbles';
import { refusal } from '../../model/support/properties';
import { meta } from '../../model/support/records';
import { expiringAt, memoOf } from './support';

const HOUR = 3_600_000;
const TRUST = 60_000;

/** True time is virtual time. The device is `skew` ahead of it, and a request takes 4 ms. */
function setUp({ now, after, cold }: Helpers, skew: number, memo = memoOf()) {
  const world = { skew, slept: 0, serverLag: 0, isDown: false, asked: [] as number[] };
  const answer = () => of(new Date(now() - 2 + world.slept - world.serverLag));
  const request = () => {
    world.asked.push(now());
    return after(4).pipe(switchMap(() => (world.isDown ? throwError(() => 'Down') : answer())));
  };
  const time = { now: () => now() + world.slept + world.skew, monotonic: now, after };
  const report = jest.fn();
  const clock = new ServerClock(
    { urls: ['/time'], request, timeout: 100, ttl: TRUST },
    time,
    memo,
    report,
  );
  const at = (marble: string, action: () => unknown) => cold(marble).pipe(map(action));
  clock.start();
  return { clock, world, report, at };
}

describe('the server clock', () => {
  it(
    'serves device time until its sample arrives, and completes when stopped',
    marbles((helpers) => {
      const { clock, at } = setUp(helpers, 2 * HOUR);
      at('              -------x', () => clock.stop()).subscribe();
      const expected = 'd---s--|';

      helpers.expectObservable(clock.state$).toBe(expected, {
        d: { offset: 0, source: 'device' },
        s: { offset: -2 * HOUR, source: 'server' },
      });
    }),
  );

  it(
    'only hides what an unconfirmed clock calls expired',
    marbles((helpers) => {
      const { clock, at } = setUp(helpers, 2 * HOUR);
      const life$ = at('-x---x--x', () => lifeOf(expiringAt(8), clock));
      const expected = '-h---l--g';

      helpers.expectObservable(life$).toBe(expected, { h: 'hidden', l: 'live', g: 'gone' });
    }),
  );

  it(
    'runs on evenly when the device is set back',
    marbles((helpers) => {
      const { clock, world, at } = setUp(helpers, 0);
      at('              ------x', () => (world.skew = -HOUR)).subscribe();
      const time$ = at('-----x-x-------x', () => clock.now());
      const expected = '-----a-b-------c';

      helpers.expectObservable(time$).toBe(expected, { a: 5, b: 7, c: 15 });
    }),
  );

  it.each([
    ['a sleep', 'slept', 'g'],
    ['a clock that was set forward', 'skew', 'l'],
  ])('hides a value after %s, until the server has decided', (_, field, verdict) =>
    marbles((helpers) => {
      const { clock, world, at } = setUp(helpers, 0);
      at('              ------x', () => (world[field] = HOUR)).subscribe();
      const life$ = at('-----x-x----x', () => lifeOf(expiringAt(300_000), clock));
      const expected = `-----l-h----${verdict}`;

      helpers.expectObservable(life$).toBe(expected, { h: 'hidden', l: 'live', g: 'gone' });
    })(),
  );

  it(
    'asks once for any number of reads, and again when its sample is old',
    marbles((helpers) => {
      const { clock, world, at } = setUp(helpers, 0);
      at('xxxxxx 59s x 2s xxxxxx', () => clock.now()).subscribe();
      helpers.flush();

      expect(world.asked).toEqual([0, 61_007]);
    }),
  );

  it.each([
    ['ignores', 900, 0],
    ['follows', 5000, -5000],
  ])('%s a new sample that is %d ms behind', (_, lag, offset) =>
    marbles((helpers) => {
      const { clock, world, at } = setUp(helpers, 0);
      at('1s x', () => (world.serverLag = lag)).subscribe();
      at('2m x', () => clock.now()).subscribe();
      helpers.flush();

      expect([world.asked.length, clock.state$.value.offset]).toEqual([2, offset]);
    })(),
  );

  it(
    'reports a dead server once, retries at growing intervals, and then rests',
    marbles((helpers) => {
      const { world, report } = setUp(helpers, 0);
      world.isDown = true;
      helpers.flush();

      expect(world.asked.map((time) => Math.round(time / 1000))).toEqual([
        0, 2, 6, 14, 30, 62, 122,
      ]);
      expect(report.mock.calls).toEqual([[refusal('time-unavailable')]]);
    }),
  );

  it.each([2 * HOUR, -2 * HOUR])(
    'mends the times of an early write on a device %d ms off',
    (skew) =>
      marbles((helpers) => {
        const { clock } = setUp(helpers, skew);
        const times = { createdAt: skew, updatedAt: skew };
        const withTtl = meta({
          ...times,
          expiry: skew + 500,
          estimates: newEstimates(UNCHECKED, true),
        });
        const withTime = meta({ ...times, expiry: 900, estimates: newEstimates(UNCHECKED, false) });
        expect(clock.correct(withTtl)).toBe(withTtl);
        helpers.flush();

        expect(clock.correct(withTtl)).toEqual(meta({ expiry: 500 }));
        expect(clock.correct(withTime)).toEqual(meta({ expiry: 900 }));
      })(),
  );

  it(
    'starts the next visit no earlier than the last confirmed time, and forgets a jump',
    marbles((helpers) => {
      const memo = memoOf();
      const { clock, world, at } = setUp(helpers, HOUR, memo);
      at('50s x', () => clock.remember()).subscribe();
      helpers.flush();
      world.skew = 9 * HOUR;
      clock.remember();

      expect(setUp(helpers, -HOUR, memo).clock.now()).toBe(50_000);
    }),
  );
});
