import { NEVER, of, throwError } from 'rxjs';
import { cached } from 'rx-context-store';
import { authDevice } from './auth-support';
import { HOUR, keyOf, MINUTE, SECOND, statusOf, tokenOf } from './support';

describe('a tab with user$', () => {
  it('shows the saved user only once it has named them', async () => {
    const { adaIn, open, name, logs } = authDevice();
    await adaIn(1);
    const page = await open();
    expect([page.session.state.user, statusOf(page), page.users]).toEqual([null, 'resuming', []]);

    await name(page, 'ada');
    await page.session.ready();
    expect([tokenOf(page), logs]).toEqual(['abc', []]);
  });

  it('never shows the saved user if it names another, and the tabs of the last sign out', async () => {
    const { adaIn, open, name, calls } = authDevice();
    const [old] = await adaIn(1);
    const page = await open('bob');
    await name(old, 'ada');

    expect([page.users, statusOf(page)]).toEqual([['bob'], 'active']);
    expect([old.users, old.ends, calls]).toEqual([['ada'], ['signOut: no-user'], []]);
    expect(statusOf(await name(old, 'bob'))).toBe('active');
  });

  it('leaves the other tabs alone if it starts with null', async () => {
    const { adaIn, open, calls } = authDevice();
    const pages = [...(await adaIn(1)), await open(null)];

    expect([pages.map(statusOf), pages[1].ends, calls]).toEqual([['active', 'signedOut'], [], []]);
  });

  it('signs every tab out on a change to null, and erases nothing', async () => {
    const { adaIn, name } = authDevice();
    const pages = await adaIn(2);

    await name(pages[0], null);
    for (const page of pages) {
      expect([statusOf(page), tokenOf(page), page.ends]).toEqual([
        'signedOut',
        'no key',
        ['signOut: no-user'],
      ]);
    }
    expect(tokenOf(await name(pages[0], 'ada'))).toBe('abc');
  });

  it('restarts no timeout on a reload, even one that starts with null', async () => {
    const { adaIn, reload, name, advance } = authDevice({ idle: '5m' });
    const [first] = await adaIn(1);
    await advance(4 * MINUTE);

    const page = await name(await reload(first, null), 'ada');
    await advance(MINUTE);
    expect(statusOf(page)).toBe('locked: idle');
  });

  it.each([[[]], [[null]], [['bob']], [[null, 'bob', null]]])(
    'is still locked after %j and a reload, until a sign-in',
    async (between) => {
      const { adaIn, reload, name } = authDevice();
      let [page] = await adaIn(1);
      page.session.lock();
      for (const user of between) await name(page, user);

      page = await reload(page, 'ada');
      expect([statusOf(page), await page.session.unlock('wrong')]).toEqual([
        'locked: manual',
        false,
      ]);
      await page.session.signIn({ user: 'ada' });
      expect(tokenOf(page)).toBe('abc');
    },
  );

  it.each([[[]], [[null]], [['bob']]])(
    "does not undo a timeout's sign-out after %j and a reload, as a sign-in does",
    async (between) => {
      const { adaIn, reload, name, advance } = authDevice({ idle: '5m', onTimeout: 'signOut' });
      let [page] = await adaIn(1);
      await advance(5 * MINUTE);
      for (const user of between) await name(page, user);

      page = await reload(page, 'ada');
      expect([statusOf(page), page.users]).toEqual(['signedOut', []]);
      expect(await page.session.signIn({ user: 'ada' })).toBe(true);
      expect(statusOf(await reload(page))).toBe('active');
    },
  );

  it('does not time out a user for the night after a logout', async () => {
    const { adaIn, name, advance } = authDevice({ idle: '5m', onTimeout: 'signOut' });
    const [page] = await adaIn(1);
    await name(page, null);
    await advance(HOUR);

    expect(tokenOf(await name(page, 'ada'))).toBe('abc');
  });

  it('takes nobody for a guest before it has answered', async () => {
    const { open, name, advance } = authDevice();
    const page = await open();
    const loader = jest.fn(async () => 'prices');
    cached(page.store, 'user', 'prices', loader, { guest: true }).result$.subscribe();
    await advance(SECOND);
    expect(loader).not.toHaveBeenCalled();

    await name(page, null);
    expect(loader.mock.calls).toMatchObject([[{ user: null }]]);
  });

  it('does not keep a user whom the app sets on the store', async () => {
    const { adaIn, advance } = authDevice();
    const [page] = await adaIn(1);

    page.store.activeUser = 'bob';
    await advance();
    expect([page.store.activeUser, statusOf(page)]).toEqual(['ada', 'locked: no-key']);
  });
});

describe('a sign-in that comes before user$ names its user', () => {
  it.each([undefined, null, 'ada'])('waits for that after %p', async (first) => {
    const { open, name, advance } = authDevice({ fetchKey: undefined });
    const page = await open(first);
    const signedIn = page.session.signIn({ user: 'bob', subject: 'acme', key: keyOf('bob') });
    await advance();
    expect([page.store.activeUser, page.store.isEncryptionKeySet]).toEqual([null, false]);

    await name(page, 'bob');
    expect([await signedIn, statusOf(page), page.store.activeSubject]).toEqual([
      true,
      'active',
      'acme',
    ]);
  });

  it('is not ended by the timeout of the session before it', async () => {
    const { adaIn, open, name, time, calls } = authDevice({ idle: '5m' });
    (await adaIn(1))[0].tab.close();
    time.skip(HOUR);
    const page = await open();

    void page.session.signIn({ user: 'ada' });
    expect([tokenOf(await name(page, 'ada')), calls]).toEqual(['abc', []]);
  });

  it('gives false after 10 s, with a warning', async () => {
    const { open, advance, logs } = authDevice();
    const signedIn = (await open(null)).session.signIn({ user: 'bob' });

    await advance(10 * SECOND);
    expect([await signedIn, logs]).toEqual([false, ['no-identity']]);
  });
});

it.each([
  ['fails', throwError(() => new Error('Down')), 'callback-failed', 0],
  ['hangs', NEVER, 'callback-failed', 10 * SECOND],
  ['gives an object', of({ sub: 'ada' }), 'invalid-argument', 0],
])('a user$ that %s leaves it resuming, with one error', async (name, user$, code, wait) => {
  const { open, advance, time, logs } = authDevice({ user$ });
  const began = time.now();
  const page = await open();
  const waited = page.session.ready().then(() => time.now() - began);

  await advance(5 * MINUTE);
  expect([await waited, statusOf(page), page.users, logs]).toEqual([wait, 'resuming', [], [code]]);
});

it('a user$ that fails later hides the user in its tab alone, and deletes nothing', async () => {
  const { adaIn, advance, calls, logs } = authDevice();
  const [here, there] = await adaIn(2);

  here.user$.error(new Error('Down'));
  await advance(MINUTE);
  expect([statusOf(here), here.store.activeUser, tokenOf(there)]).toEqual([
    'resuming',
    null,
    'abc',
  ]);
  expect([calls, logs]).toEqual([[], ['callback-failed']]);
});
