import { createSession } from 'rx-context-store/session';
import { createTestStore } from 'rx-context-store/testing';
import { keyOf, pendingCalls, SEALED, sessionDevice, statusOf, tokenOf } from './support';

describe('staying signed in', () => {
  it('has the user at once after a reload, and the key once it is ready', async () => {
    const { signedIn, start, server, logs } = sessionDevice();
    const page = start((await signedIn()).tab.reload());

    expect(page.session.state).toEqual({
      status: 'resuming',
      user: 'ada',
      endsAt: null,
      reason: null,
    });
    expect(page.store.activeUser).toBe('ada');
    expect(server.requests).toEqual([]);

    await page.session.ready();
    expect(tokenOf(page)).toBe('abc');
    expect(server.requests).toEqual([{ user: 'ada', cause: 'resume' }]);
    expect(logs).toEqual([]);
  });

  it('signs in the tabs that are open, each with a request of its own', async () => {
    const { open, advance, server, logs } = sessionDevice();
    const [here, there] = [await open(), await open()];

    expect(await here.session.signIn({ user: 'ada' })).toBe(true);
    await advance();

    expect(there.statuses).toEqual(['signedOut', 'resuming', 'active']);
    expect(server.requests.map(({ cause }) => cause)).toEqual(['signIn', 'resume']);
    expect(logs).toEqual([]);
  });

  it('needs no key in an app that has none', async () => {
    const { open, reload } = sessionDevice({ fetchKey: undefined });
    let page = await open();
    await page.session.signIn({ user: 'ada' });

    page = await reload(page);
    expect(page.statuses).toEqual(['active']);
    page.session.lock();
    expect(await page.session.unlock()).toBe(true);
  });

  it('locks only the tab that lacks the key when there is no fetchKey', async () => {
    const { signedIn, open, advance } = sessionDevice({ fetchKey: undefined });
    const [here, there] = [await signedIn(), await open()];
    expect([here, there].map(statusOf)).toEqual(['active', 'locked: no-key']);

    expect(await there.session.unlock()).toBe(false);
    expect(await there.session.unlock(keyOf('ada'))).toBe(true);
    await advance();
    expect([here, there].map(tokenOf)).toEqual(['abc', 'abc']);
  });

  it('is untouched by defaultTtl, strict and a clear of every storage', async () => {
    const { open, reload, advance } = sessionDevice({}, { defaultTtl: '1s', strict: true });
    const page = await open();
    await page.session.signIn({ user: 'ada' });

    page.store.clearData('user', { storage: 'all' });
    page.store.clearData('device', { storage: 'all' });
    await advance(5000);
    expect(statusOf(await reload(page))).toBe('active');
  });

  it('takes a new key from the server at a sign-in, and at no other time', async () => {
    const { signedIn, reload, server, logs } = sessionDevice();
    let page = await signedIn();
    server.answer = async () => 'a new key';

    page = await reload(page);
    expect([statusOf(page), tokenOf(page), logs]).toEqual(['resuming', 'no key', ['wrong-key']]);
    expect(await page.session.signIn({ user: 'ada' })).toBe(true);
    expect(statusOf(await reload(page))).toBe('active');
  });
});

describe('a sign-in of the user who is at work', () => {
  it.each([
    ['no key', {}, undefined],
    ['the same key', {}, keyOf('ada')],
    ['no key and no fetchKey', { fetchKey: undefined }, undefined],
  ])('with %s blanks nothing in any tab, and restarts the times', async (name, options, key) => {
    const { signedIn, open, advance, time } = sessionDevice({ idle: '5m', ...options });
    const pages = [await signedIn(), await open()];
    await pages[1].session.unlock(keyOf('ada'));
    const seen = [];
    for (const { store } of pages) {
      store.activeSubject = 'acme';
      store.setData('subject', 'draft', 'text', SEALED);
      store.select('subject', 'draft', SEALED).subscribe((draft) => seen.push(draft));
    }
    await advance(60_000);

    expect(await pages[0].session.signIn({ user: 'ada', key })).toBe(true);
    await advance();
    expect(seen).toEqual(['text', 'text']);
    for (const { session } of pages) expect(session.state.endsAt).toBe(time.now() + 300_000);
  });

  it('after a redirect leaves the other tabs their key', async () => {
    const { signedIn, open, start, advance } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];

    expect(await start(there.tab.reload()).session.signIn({ user: 'ada' })).toBe(true);
    await advance();
    expect(here.statuses).toEqual(['signedOut', 'active']);
  });
});

describe('the subject', () => {
  it("is each tab's own, and survives its reload", async () => {
    const { open, reload, advance } = sessionDevice();
    const [here, there] = [await open(), await open()];
    await here.session.signIn({ user: 'ada', subject: 'acme' });
    await advance();
    expect(there.store.activeSubject).toBe(null);

    there.store.activeSubject = 'globex';
    const pages = [await reload(here), await reload(there)];
    expect(pages.map(({ store }) => store.activeSubject)).toEqual(['acme', 'globex']);
  });

  it.each([
    ['a sign-in', (page) => page.session.signIn({ user: 'bob' })],
    ['a change of activeUser', (page) => (page.store.activeUser = 'bob')],
  ])('does not pass to the next user on %s', async (name, change) => {
    const { signedIn, open, advance } = sessionDevice();
    const pages = [await signedIn(), await open()];
    for (const { store } of pages) store.activeSubject = 'acme';

    await change(pages[0]);
    await advance();
    for (const { store } of pages) {
      expect([store.activeUser, store.activeSubject]).toEqual(['bob', null]);
    }
  });

  it('goes with an erase', async () => {
    const { signedIn, open, advance } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    there.store.activeSubject = 'acme';

    await here.session.signOut();
    await here.session.signIn({ user: 'ada' });
    await advance();
    expect([statusOf(there), there.store.activeSubject]).toEqual(['active', null]);
  });
});

describe('another user', () => {
  it("is never active beside the last user's key", async () => {
    const { signedIn, open, advance, server } = sessionDevice();
    const pages = [await signedIn(), await open()];
    const seen = [];
    for (const { store } of pages) {
      store.identity$.subscribe(({ user }) => user === 'bob' && seen.push(tokenOf({ store })));
    }
    server.answer = pendingCalls().call;

    void pages[0].session.signIn({ user: 'bob' });
    await advance();
    expect(seen).toEqual(['no key', 'no key']);
  });

  it.each([
    [{ user: 'bob' }, 'bob', null],
    [{ user: 'bob', subject: 'globex' }, 'bob', 'globex'],
    [{ user: null }, null, null],
  ])("set as %j never shows with the last user's subject or key", async (next, user, subject) => {
    const { signedIn, advance } = sessionDevice();
    const { store, session } = await signedIn();
    store.activeSubject = 'acme';
    const seen = [];
    store.identity$.subscribe((identity) => seen.push([identity, store.isEncryptionKeySet]));

    store.setIdentity(next);
    await advance();
    expect(seen.slice(1)).toEqual([[{ user, subject }, false]]);
    expect(session.state).toMatchObject({ user, status: user ? 'active' : 'signedOut' });
  });

  it('may sign in with the same subject', async () => {
    const { store, session } = await sessionDevice().signedIn();
    store.activeSubject = 'acme';

    await session.signIn({ user: 'bob', subject: 'acme' });
    expect(store.activeSubject).toBe('acme');
  });

  it('is left to the store after destroy()', async () => {
    const { store, session } = await sessionDevice().signedIn();
    store.activeSubject = 'acme';
    session.destroy();

    store.activeUser = 'bob';
    expect([store.activeSubject, store.isEncryptionKeySet]).toEqual(['acme', true]);
  });

  it('does not get a key that was asked for the last', async () => {
    const { open, advance, server } = sessionDevice();
    const { calls, call } = pendingCalls();
    server.answer = call;
    const page = await open();

    const first = page.session.signIn({ user: 'ada' });
    void page.session.signIn({ user: 'bob' });
    calls[0].resolve(keyOf('ada'));
    await advance();

    expect(await first).toBe(false);
    expect([statusOf(page), tokenOf(page)]).toEqual(['resuming', 'no key']);
  });

  it("leaves the last user's data for their return", async () => {
    const page = await sessionDevice().signedIn();
    await page.session.signIn({ user: 'bob' });
    await page.session.signIn({ user: 'ada' });

    expect(tokenOf(page)).toBe('abc');
  });
});

describe('signing out', () => {
  it.each([
    ['signOut', (page) => page.session.signOut()],
    ['eraseUser', (page) => page.store.eraseUser()],
  ])('by %s erases the user, and ends signed out in every tab', async (name, signOut) => {
    const { signedIn, open, reload, advance, logs } = sessionDevice();
    const [here, there, frozen] = [await signedIn(), await open(), await open()];
    frozen.tab.freeze();

    expect(await signOut(here)).toBe(true);
    await advance();
    frozen.tab.show();
    expect([here, there, frozen, await reload(here)].map(statusOf)).toEqual(
      Array(4).fill('signedOut'),
    );

    await there.session.signIn({ user: 'ada' });
    expect(there.store.findKeys('user', '', SEALED)).toEqual([]);
    expect(logs).toEqual([]);
  });

  it('does not end a later sign-in when a frozen tab hears of it', async () => {
    const { signedIn, open, advance, logs } = sessionDevice();
    const [here, frozen] = [await signedIn(), await open()];
    frozen.tab.freeze();
    await here.session.signOut();
    await here.session.signIn({ user: 'ada' });
    await advance();

    frozen.tab.show();
    await advance();
    expect([here, frozen].map(statusOf)).toEqual(['active', 'active']);
    expect(logs).toEqual([]);
  });

  it('does not void a sign-in in a tab that has yet to hear of it', async () => {
    const { signedIn, open, reload, advance, device } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    device.onMessage = () => undefined;
    await here.session.signOut();

    expect(await there.session.signIn({ user: 'ada', key: keyOf('ada') })).toBe(true);
    await advance();
    expect(statusOf(await reload(there))).toBe('active');
  });

  it('keeps the data if the app only clears activeUser', async () => {
    const { signedIn, open, advance } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];

    here.store.activeUser = null;
    await advance();
    expect([here, there].map(statusOf)).toEqual(['signedOut', 'signedOut']);
    expect([here, there].map(tokenOf)).toEqual(['no key', 'no key']);

    await here.session.signIn({ user: 'ada' });
    expect(tokenOf(here)).toBe('abc');
  });

  it('has nothing to do when nobody is signed in', async () => {
    const { open, logs } = sessionDevice();
    const { session } = await open();
    session.lock();
    session.touch();

    expect([await session.signOut(), await session.unlock('k')]).toEqual([true, false]);
    expect([session.state.status, logs]).toEqual(['signedOut', []]);
  });
});

it('does nothing after destroy(), and leaves the user signed in', async () => {
  const { signedIn, advance, logs } = sessionDevice({ idle: '1m' });
  const page = await signedIn();
  page.session.destroy();

  page.session.lock();
  expect([await page.session.signIn({ user: 'bob' }), await page.session.unlock()]).toEqual([
    false,
    false,
  ]);
  await advance(120_000);
  expect(tokenOf(page)).toBe('abc');

  await page.store.destroy();
  page.session.touch();
  expect(logs).toEqual([]);
});

describe('bad input', () => {
  it.each([
    ['idle', { idle: 'soon' }],
    ['idle', { idle: 0 }],
    ['max', { max: -1 }],
    ['warn', { idle: '1m', warn: '1m' }],
    ['onTimeout', { onTimeout: 'logout' }],
    ['fetchKey', { fetchKey: '/api/key' }],
    ['activity$', { activity$: [] }],
    ['user$', { user$: 'ada' }],
    ['confirm', { confirm: 'yes' }],
    ['onEnd', { onEnd: '/logout' }],
    ['options', 'idle'],
  ])('names a malformed %s', (name, options) => {
    const create = () => createSession(createTestStore(), options);
    expect(create).toThrow(TypeError);
    expect(create).toThrow(`"${name}"`);
  });

  it('refuses a namespace, and a store that does not hear other tabs', () => {
    expect(() => createSession(createTestStore().namespace('a'))).toThrow('"store"');
    expect(() => createSession(createTestStore({ sync: false }))).toThrow('sync: false');
  });

  it.each([
    ['details', undefined],
    ['user', {}],
    ['user', { user: 17 }],
    ['subject', { user: 'bob', subject: 1 }],
    ['key', { user: 'bob', key: '' }],
  ])('rejects a sign-in with a malformed %s, and changes nothing', async (name, details) => {
    const page = await sessionDevice().signedIn();

    await expect(page.session.signIn(details)).rejects.toThrow(`"${name}"`);
    expect(tokenOf(page)).toBe('abc');
  });
});

it('takes the user of a store that has one, as on a server', () => {
  const session = createSession(createTestStore({ user: 'ada', subject: 'acme' }));
  expect(session.state).toMatchObject({ status: 'active', user: 'ada' });
});
