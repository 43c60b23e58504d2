import { keyOf, MINUTE, pendingCalls, SEALED, sessionDevice, statusOf, tokenOf } from './support';

describe('lock', () => {
  it('revokes the key in every tab, and keeps the user and the plain values', async () => {
    const { signedIn, open, advance } = sessionDevice();
    const pages = [await signedIn(), await open()];

    pages[0].session.lock();
    expect(tokenOf(pages[0])).toBe('no key');
    await advance();
    for (const page of pages) {
      expect([statusOf(page), tokenOf(page)]).toEqual(['locked: manual', 'no key']);
      expect(page.store.getData('user', 'cart')).toEqual(['tea']);
    }
  });

  it('outlasts a reload and a restart, and asks for no key', async () => {
    const { signedIn, open, reload, advance, server } = sessionDevice({ idle: '5m' });
    let page = await signedIn();
    page.session.lock();

    page = await reload(page);
    page.session.touch();
    page.tab.show();
    await advance(10 * MINUTE);
    page.tab.crash();

    expect([page, await open()].map(statusOf)).toEqual(['locked: manual', 'locked: manual']);
    expect(server.requests).toEqual([]);
  });

  it("is not undone by another tab's activity at the same moment", async () => {
    const { signedIn, open, advance } = sessionDevice({ idle: '5m' });
    const pages = [await signedIn(), await open()];
    await advance(MINUTE);

    pages[0].session.lock();
    pages[1].session.touch();
    await advance();
    expect([...pages, await open()].map(statusOf)).toEqual(Array(3).fill('locked: manual'));
  });

  it('follows a revokeEncryptionKey() by the app', async () => {
    const { signedIn, open, advance } = sessionDevice();
    const pages = [await signedIn(), await open()];

    pages[0].store.revokeEncryptionKey();
    await advance();
    expect(pages.map(statusOf)).toEqual(['locked: no-key', 'locked: no-key']);
  });

  it.each(['resume', 'unlock'])('drops a key that was asked for to %s', async (cause) => {
    const { signedIn, open, advance, server } = sessionDevice();
    const here = await signedIn();
    const { calls, call } = pendingCalls();
    server.answer = call;
    if (cause === 'unlock') here.session.lock();
    const there = await open();
    const unlocked = cause === 'unlock' && there.session.unlock();

    here.session.lock();
    await advance();
    calls[0].resolve(keyOf('ada'));
    await advance();

    expect(calls.map((request) => request.cause)).toEqual([cause]);
    expect([await unlocked, statusOf(there)]).toEqual([false, 'locked: manual']);
    expect(tokenOf(there)).toBe('no key');
  });

  it('keeps a key from a tab that has not heard of it', async () => {
    const { signedIn, open, advance, server, device } = sessionDevice();
    const here = await signedIn();
    const { calls, call } = pendingCalls();
    server.answer = call;
    const there = await open();
    device.onMessage = () => undefined;

    here.session.lock();
    calls[0].resolve(keyOf('ada'));
    await advance();
    expect(there.statuses).toEqual(['resuming', 'locked']);
  });

  it('revokes a key that the app sets meanwhile', async () => {
    const page = await sessionDevice().signedIn();
    page.session.lock();

    page.store.setEncryptionKey(keyOf('ada'));
    expect([statusOf(page), tokenOf(page)]).toEqual(['locked: manual', 'no key']);
  });

  it.each([
    [1, 'locked: manual'],
    [-1, 'active'],
  ])('that a release left in IndexedDB, %d ms after the sign-in, gives %s', async (ms, status) => {
    const { openTab, open, advance, time } = sessionDevice();
    const { store } = openTab();
    const records = store.namespace('rxcs:session').forIdentity({ user: 'ada' });
    const shared = { storage: 'localStorage' } as const;
    for (const name of ['since', 'active'])
      records.setData('user', name, { ago: 0, isGuess: true }, shared);
    records.setData('user', 'lock', 'unlocked', shared);
    records.setData('device', 'user', 'ada', shared);
    records.setData('user', 'lock', time.now() + ms, { storage: 'secureStorage' });
    await advance(MINUTE);

    expect(statusOf(await open())).toBe(status);
  });

  it('works from inside a subscriber', async () => {
    const page = await sessionDevice().signedIn();
    page.store.observeData('user', 'cart').subscribe(() => page.session.lock());

    page.store.setData('user', 'cart', []);
    expect([statusOf(page), tokenOf(page)]).toEqual(['locked: manual', 'no key']);
  });

  it("is told after the store's streams have dropped their plaintext", async () => {
    const { store, session } = await sessionDevice().signedIn();
    let token;
    const seen = [];
    store.select('user', 'token', SEALED).subscribe((next) => (token = next));
    session.state$.subscribe(({ status }) => seen.push([status, token]));

    session.lock();
    await session.unlock();
    expect(seen).toEqual([
      ['active', 'abc'],
      ['locked', undefined],
      ['active', 'abc'],
    ]);
  });
});

describe('unlock', () => {
  it.each([undefined, keyOf('ada')])('with %p restarts the times and every tab', async (key) => {
    const { signedIn, open, advance, time } = sessionDevice({ idle: '5m', max: '6m' });
    const pages = [await signedIn(), await open()];
    await advance(10 * MINUTE);

    expect(await pages[0].session.unlock(key)).toBe(true);
    await advance();
    for (const page of pages) {
      expect([tokenOf(page), page.session.state.endsAt]).toEqual(['abc', time.now() + 5 * MINUTE]);
    }
  });

  it.each([
    ['a wrong key', 'wrong', undefined],
    ['an empty key', '', undefined],
    ['a wrong key from the server', undefined, async () => 'wrong'],
    ['a refusal', undefined, async () => null],
    ['a failure', undefined, () => Promise.reject(new Error('Down'))],
  ])('changes nothing on %s', async (name, key, answer) => {
    const { signedIn, reload, advance, server, device } = sessionDevice();
    let page = await signedIn();
    page.session.lock();
    page = await reload(page);
    const disk = [...device.localStorage, ...device.indexedDB];
    const entries = [];
    page.store.selectEntry('user', 'token', SEALED).subscribe((entry) => entries.push(entry));
    server.answer = answer;

    expect(await page.session.unlock(key)).toBe(false);
    await advance();
    expect([page.statuses, tokenOf(page), entries.length]).toEqual([['locked'], 'no key', 1]);
    expect([...device.localStorage, ...device.indexedDB]).toEqual(disk);
  });

  it('sets no key in a tab that has yet to hear of a sign-out', async () => {
    const { signedIn, open, advance, device } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    here.session.lock();
    await advance();
    device.onMessage = () => undefined;
    await here.session.signOut();

    expect(await there.session.unlock(keyOf('ada'))).toBe(false);
    expect([statusOf(there), tokenOf(there)]).toEqual(['signedOut', 'no key']);
  });

  it('knows a wrong key after a sign-in that got none', async () => {
    const { signedIn, server } = sessionDevice();
    const { session } = await signedIn();
    server.answer = async () => null;

    expect(await session.signIn({ user: 'ada' })).toBe(false);
    expect(await session.unlock('wrong')).toBe(false);
    expect(await session.unlock(keyOf('ada'))).toBe(true);
  });
});

describe('after a rotation', () => {
  it('only the new key unlocks', async () => {
    const { store, session } = await sessionDevice({ fetchKey: undefined }).signedIn();
    await store.rotateEncryptionKey('the next key');
    session.lock();

    expect([await session.unlock('wrong'), await session.unlock(keyOf('ada'))]).toEqual([
      false,
      false,
    ]);
    expect([await session.unlock('the next key'), tokenOf({ store })]).toEqual([true, 'abc']);
  });

  it('of a key for some entries only, no tab fetches', async () => {
    const { signedIn, open, advance } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    here.store.setEncryptionKey('for notes', { partialKey: 'note' });

    await here.store.rotateEncryptionKey('next', { partialKey: 'note' });
    await advance();
    expect([here.statuses, there.statuses]).toEqual([
      ['signedOut', 'active'],
      ['resuming', 'active'],
    ]);
  });

  it('a tab asks until the server has the new key', async () => {
    const { signedIn, open, advance, server, logs } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    await here.store.rotateEncryptionKey('the next key');
    await advance(MINUTE);
    expect([tokenOf(here), tokenOf(there), logs]).toEqual(['abc', 'no key', ['wrong-key']]);

    server.answer = async () => 'the next key';
    await advance(MINUTE);
    expect(tokenOf(there)).toBe('abc');
  });

  it('the other tabs fetch the key again', async () => {
    const { signedIn, open, advance, server, logs } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    server.answer = async () => 'the next key';

    await here.store.rotateEncryptionKey('the next key');
    await advance();
    expect([here, there].map(tokenOf)).toEqual(['abc', 'abc']);
    expect(there.statuses).toEqual(['resuming', 'active', 'resuming', 'active']);
    expect(logs).toEqual([]);
  });
});
