import { defer, NEVER } from 'rxjs';
import { authDevice } from './auth-support';
import { HOUR, MINUTE, SECOND, statusOf, tokenOf } from './support';

const timeOut = (pages, { advance }) => advance(5 * MINUTE);

describe.each([
  ['with user$', {}],
  ['without user$', { user$: undefined }],
])('among three tabs %s', (name, mode) => {
  it.each([
    ['lock()', {}, ([{ session }]) => session.lock(), 'lock', 'manual'],
    ['signOut()', {}, ([{ session }]) => session.signOut(), 'signOut', 'manual'],
    ['activeUser = null', {}, ([{ store }]) => (store.activeUser = null), 'signOut', 'manual'],
    ['an idle lock', { idle: '5m' }, timeOut, 'lock', 'idle'],
    ['a sign-out at max', { max: '5m', onTimeout: 'signOut' }, timeOut, 'signOut', 'max'],
  ])(
    '%s calls onEnd once, with the data, and each tab tells',
    async (how, options, end, action, reason) => {
      const world = authDevice({ ...mode, ...options });
      const pages = [await world.open('ada')];
      await pages[0].session.signIn({ user: 'ada' });
      pages.push(...(await world.adaIn(2)));
      // No tab hears of another's timeout before it has come to its own.
      const late = [];
      world.device.onMessage = ({ deliver }) => late.push(deliver);

      await end(pages, world);
      await world.advance();
      world.device.onMessage = undefined;
      for (const deliver of late) deliver();
      await world.advance(MINUTE);

      expect([world.calls, world.logs]).toEqual([[[action, reason, 'abc', 'tea']], []]);
      for (const page of pages) {
        expect([page.ends, tokenOf(page)]).toEqual([[`${action}: ${reason}`], 'no key']);
      }
    },
  );
});

describe('onEnd', () => {
  it('is called once when user$ turns null in every tab', async () => {
    const { adaIn, advance, calls } = authDevice();
    for (const { user$ } of await adaIn(3)) user$.next(null);

    await advance(MINUTE);
    expect(calls).toEqual([['signOut', 'no-user', 'abc', 'tea']]);
  });

  it('is called once for a sign-out, though a newer tab was only sure enough to lock', async () => {
    const { adaIn, open, advance, calls } = authDevice({ idle: '5m', onTimeout: 'signOut' });
    const [first] = await adaIn(1);
    await advance(MINUTE);
    const newer = await open('ada');
    first.tab.freeze();

    await advance(4 * MINUTE + 500);
    expect(statusOf(newer)).toBe('locked: idle');
    first.tab.show();
    await advance(MINUTE);
    expect([calls, tokenOf(newer)]).toEqual([[['signOut', 'idle', 'abc', 'tea']], 'no key']);
  });

  it('is not called again when its own logout turns user$ to null', async () => {
    const onEnd = jest.fn(() => page.user$.next(null));
    const { adaIn, advance } = authDevice({ onEnd });
    const [page] = await adaIn(1);

    expect(await page.session.signOut()).toBe(true);
    await advance(MINUTE);
    expect([onEnd.mock.calls.length, page.ends]).toEqual([1, ['signOut: manual']]);
  });

  it.each([
    ['ada', [['lock', 'idle', undefined, 'tea']]],
    [null, [['lock', 'idle', undefined, 'tea']]],
    ['bob', []],
  ])(
    'for a timeout with no page open, and a start as %p, has the calls %j',
    async (user, expected) => {
      const { adaIn, open, time, calls } = authDevice({ idle: '5m' });
      (await adaIn(1))[0].tab.close();
      time.skip(HOUR);

      await Promise.all([open(user), open(user)]);
      expect(statusOf(await open('ada'))).toBe('locked: idle');
      expect(calls).toEqual(expected);
    },
  );

  it.each([
    ['throws', () => JSON.parse('{'), ['callback-failed']],
    ['rejects', () => Promise.reject(new Error('Down')), ['callback-failed']],
    ['gives a failing Observable', () => defer(() => JSON.parse('{')), ['callback-failed']],
    ['never ends', () => NEVER, []],
  ])('that %s holds up no sign-out', async (name, onEnd, expected) => {
    const { adaIn, advance, logs } = authDevice({ onEnd, idle: '5m', onTimeout: 'signOut' });
    const [page] = await adaIn(1);

    await advance(5 * MINUTE);
    expect([statusOf(page), tokenOf(page), logs]).toEqual(['signedOut', 'no key', expected]);
    expect(page.store.forIdentity({ user: 'ada' }).getData('user', 'cart')).toBe(undefined);
  });

  it('is called once, and the keys go within 3 s, when IndexedDB hangs', async () => {
    const { adaIn, advance, device, calls } = authDevice({ idle: '5m' });
    const pages = await adaIn(3);
    await advance(MINUTE);
    device.onStorageCall = ({ disk }) => disk === 'indexedDB' && new Promise(() => undefined);

    await advance(4 * MINUTE);
    expect(pages.map(statusOf)).toEqual(Array(3).fill('locked: idle'));
    await advance(3 * SECOND);
    expect([calls.length, ...pages.map(tokenOf)]).toEqual([1, 'no key', 'no key', 'no key']);
  });
});

it('ended$ tells a late subscriber why nobody is signed in, until somebody is', async () => {
  const [{ session }] = await authDevice().adaIn(1);
  const heardNow = () => {
    const ends = [];
    session.ended$.subscribe((end) => ends.push(end)).unsubscribe();
    return ends;
  };

  await session.signOut();
  expect(heardNow()).toEqual([{ user: 'ada', action: 'signOut', reason: 'manual' }]);
  await session.signIn({ user: 'ada' });
  expect(heardNow()).toEqual([]);
});
