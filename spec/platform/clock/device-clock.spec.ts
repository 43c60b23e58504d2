import { lifeOf } from '../../../lib/engine/graph/life';
import { DeviceClock } from '../../../lib/platform/clock/device-clock';
import { Stamps } from '../../../lib/model/format/stamp';
import { expiringAt, memoOf } from './support';

function visit(wall: { time: number }, memo = memoOf()) {
  const now = () => wall.time;
  const stamps = new Stamps(now, 'writer01');
  const clock = new DeviceClock({ now, monotonic: now, after: jest.fn() }, memo, stamps);
  const save = (expiry: number) => expiringAt(expiry, (stamps.shared = stamps.next()));
  return { clock, save };
}

describe('the device clock', () => {
  it('ends a value for good at its expiry, to the millisecond', () => {
    const { clock } = visit({ time: 100 });

    expect([null, 101, 100].map((expiry) => lifeOf(expiringAt(expiry), clock))).toEqual([
      'live',
      'live',
      'gone',
    ]);
  });

  it('follows the device backwards, but revives nothing that had expired', () => {
    const wall = { time: 100 };
    const { clock, save } = visit(wall);
    const [over, ahead] = [save(150), save(250)];
    wall.time = 200;
    clock.now();
    wall.time = 50;

    expect(clock.now()).toBe(50);
    expect([over, ahead, save(60)].map((one) => lifeOf(one, clock))).toEqual([
      'gone',
      'live',
      'live',
    ]);
  });

  it('does the same when it is set back between visits', () => {
    const [wall, memo] = [{ time: 100 }, memoOf()];
    const first = visit(wall, memo);
    const over = first.save(150);
    wall.time = 200;
    first.clock.remember();
    wall.time = 50;
    const { clock, save } = visit(wall, memo);

    expect([over, save(60)].map((one) => lifeOf(one, clock))).toEqual(['gone', 'live']);
  });

  it.each([['text'], [[[1e9]]], [[[1e9, 'no stamp']]], [[null]]])(
    'ignores %j as its memo',
    (saved) => {
      const { clock, save } = visit({ time: 100 }, memoOf(saved));

      expect(lifeOf(save(150), clock)).toBe('live');
    },
  );
});
