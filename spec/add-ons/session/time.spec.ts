import { firstValueFrom, timer } from 'rxjs';
import { HOUR, MINUTE, SEALED, SECOND, sessionDevice, statusOf, tokenOf } from './support';

describe('activity', () => {
  it('in one tab keeps the others from warning or locking', async () => {
    const { signedIn, open, advance } = sessionDevice({ idle: '30s', warn: '10s' });
    const [busy, idle] = [await signedIn(), await open()];

    for (let touches = 0; touches < 20; touches++) {
      await advance(touches % 2 ? 19 * SECOND : SECOND);
      busy.session.touch();
    }
    expect(idle.statuses).toEqual(['resuming', 'active']);

    await advance(30 * SECOND - 1);
    expect([busy, idle].map(statusOf)).toEqual(['ending', 'ending']);
    await advance(1);
    expect([busy, idle].map(statusOf)).toEqual(['locked: idle', 'locked: idle']);
  });

  it.each(['was frozen', 'heard nothing'])('is seen by a tab that %s', async (how) => {
    const { signedIn, open, advance, device } = sessionDevice({ idle: '1m', onTimeout: 'signOut' });
    const [busy, frozen] = [await signedIn(), await open()];
    if (how === 'was frozen') frozen.tab.freeze();
    else device.onMessage = () => undefined;
    for (let touches = 0; touches < 4; touches++) {
      await advance(30 * SECOND);
      busy.session.touch();
    }

    frozen.tab.show();
    await advance(SECOND);
    expect(frozen.statuses).toEqual(['resuming', 'active']);
    expect(tokenOf(busy)).toBe('abc');
  });

  it.each(['pointerdown', 'pointermove', 'keydown', 'wheel', 'touchstart'])(
    'includes a %s, even one that the app stops',
    async (type) => {
      const { signedIn, advance, time } = sessionDevice({ idle: '1m', activity$: undefined });
      const { session } = await signedIn();
      document.body.addEventListener(type, (event) => event.stopPropagation(), { once: true });
      await advance(30 * SECOND);

      document.body.dispatchEvent(new Event(type, { bubbles: true }));
      expect(session.state.endsAt).toBe(time.now() + MINUTE);
      session.destroy();
    },
  );

  it.each([
    ['idle', { idle: '5m', max: '1h' }],
    ['max', { idle: '1h', max: '5m' }],
  ])('does not include a reload, which leaves %s running', async (reason, options) => {
    const { signedIn, reload, advance } = sessionDevice(options);
    let page = await signedIn();
    await advance(4 * MINUTE);

    page = await reload(page);
    await advance(MINUTE);
    expect(statusOf(page)).toBe(`locked: ${reason}`);
  });
});

describe('the cost', () => {
  it('of an hour of activity in two tabs is under one small write in five seconds', async () => {
    const { signedIn, open, advance, device, time } = sessionDevice({ idle: '5m' });
    const pages = [await signedIn(), await open()];
    const writes = [];
    device.onStorageCall = ({ method, name, text }) =>
      void (method === 'set' && writes.push({ name, size: text.length, at: time.now() }));

    for (let second = 0; second < 3600; second++) {
      pages[second % 2].session.touch();
      await advance(SECOND);
    }

    // The store's own note of its last stamp counts too.
    expect(writes.length).toBeLessThanOrEqual(3600 / 5);
    expect(Math.max(...writes.map(({ size }) => size))).toBeLessThan(300);
    expect(pages.map(statusOf)).toEqual(['active', 'active']);
  });

  it.each([
    ['once a second', { idle: '1h', warn: '30s' }, 600],
    ['never without a timeout', {}, 0],
    ['never once it is locked', { idle: '30s' }, 0],
  ])('of a quiet session is to wake %s, and touch no disk', async (name, options, wakes) => {
    const { signedIn, advance, device, time } = sessionDevice(options);
    await signedIn();
    await advance(MINUTE);
    const timers = jest.spyOn(time, 'schedule');
    device.onStorageCall = jest.fn();

    await advance(10 * MINUTE);
    expect(timers).toHaveBeenCalledTimes(wakes);
    expect(device.onStorageCall).not.toHaveBeenCalled();
  });
});

describe.each(['lock', 'signOut'])('with onTimeout %s and no time server', (onTimeout) => {
  const setUp = () => sessionDevice({ idle: '5m', onTimeout });
  const expectLockedWithItsData = async (page) => {
    expect([statusOf(page), tokenOf(page)]).toEqual(['locked: idle', 'no key']);
    await page.session.unlock();
    expect([statusOf(page), tokenOf(page)]).toEqual(['active', 'abc']);
  };

  it('a device that wakes past the deadline locks within a second', async () => {
    const { signedIn, advance, device } = setUp();
    const page = await signedIn();

    device.shiftClock(HOUR);
    await advance(SECOND);
    expect(statusOf(page)).toBe('locked: idle');
    await advance(HOUR);
    await expectLockedWithItsData(page);
  });

  it('the touch that wakes it does not count', async () => {
    const { signedIn, device } = setUp();
    const page = await signedIn();

    device.shiftClock(HOUR);
    page.session.touch();
    await expectLockedWithItsData(page);
  });

  it('a jump that only brings the deadline nearer locks', async () => {
    const { signedIn, advance, device } = setUp();
    const page = await signedIn();

    device.shiftClock(4 * MINUTE);
    await advance(MINUTE);
    await expectLockedWithItsData(page);
  });

  it.each([
    ['idle', 'a reload'],
    ['idle', 'a new tab'],
    ['max', 'a reload'],
    ['max', 'a new tab'],
  ])('a jump that brings %s nearer only locks, even after %s', async (limit, how) => {
    const { signedIn, open, reload, advance, device } = sessionDevice({ [limit]: '8h', onTimeout });
    const first = await signedIn();
    device.shiftClock(8 * HOUR - MINUTE);
    await advance(2 * SECOND);

    const page = await (how === 'a reload' ? reload(first) : open());
    await advance(2 * MINUTE);
    expect(statusOf(page)).toBe(`locked: ${limit}`);
    expect(page.store.getData('user', 'cart')).toEqual(['tea']);
  });

  it('a reloaded page that has seen all the idle time pass acts on it', async () => {
    const { signedIn, reload, advance } = setUp();
    const first = await signedIn();
    await advance(MINUTE);
    const page = await reload(first);
    page.session.touch();

    await advance(5 * MINUTE);
    expect(statusOf(page)).toBe(onTimeout === 'lock' ? 'locked: idle' : 'signedOut');
  });

  it('a sleep through which monotonic time runs on, as on Windows, counts as time seen', async () => {
    const { signedIn, advance, time } = setUp();
    const page = await signedIn();

    time.skip(HOUR);
    await advance(SECOND);
    expect(statusOf(page)).toBe(onTimeout === 'lock' ? 'locked: idle' : 'signedOut');
  });

  it('a browser that opens past the deadline locks, and asks for no key', async () => {
    const { signedIn, open, time, server } = setUp();
    (await signedIn()).tab.close();
    time.skip(HOUR);

    const page = await open();
    expect(server.requests).toEqual([]);
    await expectLockedWithItsData(page);
  });

  it('a clock that is set back locks, also once it is right again', async () => {
    const { signedIn, reload, advance, device } = setUp();
    const page = await signedIn();
    page.session.touch();

    device.shiftClock(-HOUR);
    await advance(SECOND);
    device.shiftClock(HOUR);
    await expectLockedWithItsData(await reload(page));
  });

  it('a clock that stays set back can be unlocked, and times out again', async () => {
    const { signedIn, advance, device } = setUp();
    const page = await signedIn();
    device.shiftClock(-HOUR);
    await advance(SECOND);
    await expectLockedWithItsData(page);

    await advance(5 * MINUTE);
    expect(statusOf(page)).toBe(onTimeout === 'lock' ? 'locked: idle' : 'signedOut');
  });
});

describe('with onTimeout signOut and a time server', () => {
  function setUp(options = {}) {
    const clock = { ahead: 0, isUp: true, delay: 0 };
    const world = sessionDevice(
      { idle: '5m', onTimeout: 'signOut', ...options },
      {
        timeServerUrls: ['/time'],
        async onRequestServerTime() {
          if (clock.delay) await firstValueFrom(timer(clock.delay, world.time));
          return clock.isUp ? new Date(world.time.now() + clock.ahead) : null;
        },
      },
    );
    return { ...world, clock };
  }

  it('a sleep hides the data, and signs out once the server confirms it', async () => {
    const { signedIn, advance, device, clock } = setUp();
    const page = await signedIn();
    await advance(MINUTE);

    device.shiftClock((clock.ahead = HOUR));
    await advance(2 * SECOND);
    expect(page.statuses).toEqual(['signedOut', 'active', 'resuming', 'signedOut']);
  });

  it('a jump that the server denies neither locks nor erases', async () => {
    const { signedIn, advance, device } = setUp();
    const page = await signedIn();
    await advance(MINUTE);

    device.shiftClock(HOUR);
    await advance(MINUTE);
    expect([page.statuses.slice(2), tokenOf(page)]).toEqual([['resuming', 'active'], 'abc']);
  });

  it('a slow clock that is put right locks no tab, before or after a reload', async () => {
    const { signedIn, open, reload, advance, device, clock } = setUp();
    device.shiftClock(-HOUR);
    const [first, other] = [await signedIn(), await open()];
    await advance(MINUTE);

    clock.delay = 2 * SECOND;
    device.shiftClock(HOUR);
    const page = await reload(first);
    await advance(SECOND);
    expect([page, other].map(tokenOf)).toEqual(['no key', 'no key']);
    await advance(10 * SECOND);
    expect([page, other].map(tokenOf)).toEqual(['abc', 'abc']);
    expect([...page.statuses, ...other.statuses]).not.toContain('locked');
  });

  it('a sleep locks for good when the server fails to answer', async () => {
    const { signedIn, reload, advance, device, clock } = setUp();
    const page = await signedIn();
    clock.isUp = false;
    device.shiftClock(HOUR);
    await advance(2 * SECOND);

    device.shiftClock(-HOUR);
    clock.isUp = true;
    expect(statusOf(await reload(page))).toBe('locked: idle');
  });

  it.each([
    [SECOND, 'abc'],
    [4 * SECOND, undefined],
  ])('after a sleep and an answer in %d ms, onEnd reads %p', async (delay, token) => {
    const read = [];
    const onEnd = ({ view }) => read.push(view.getData('user', 'token', SEALED));
    const { signedIn, advance, device, clock } = setUp({ onEnd });
    await signedIn();

    clock.delay = delay;
    device.shiftClock((clock.ahead = HOUR));
    await advance(MINUTE);
    expect(read).toEqual([token]);
  });

  it.each([HOUR, -HOUR])('a sign-in on a clock that is %d ms off lasts its time', async (off) => {
    const { signedIn, reload, advance, device, clock } = setUp({ idle: '1h', max: '5m' });
    device.shiftClock(off);
    clock.isUp = false;
    let page = await signedIn();

    clock.isUp = true;
    await advance(MINUTE);
    page = await reload(page);
    await advance(4 * MINUTE - SECOND);
    expect(statusOf(page)).toBe('active');
    await advance(SECOND);
    expect(statusOf(page)).toBe('signedOut');
  });

  it('a lock by the user stays a lock', async () => {
    const { signedIn, reload, advance } = setUp();
    const page = await signedIn();
    page.session.lock();

    await advance(HOUR);
    expect(statusOf(await reload(page))).toBe('locked: manual');
  });
});

it('a misspelt timeout gets a warning', async () => {
  const { open, logs } = sessionDevice({ idleTimeout: '5m' });
  await open();

  expect(logs).toEqual(['invalid-argument']);
});
