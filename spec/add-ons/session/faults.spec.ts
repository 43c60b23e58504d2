import { EMPTY, NEVER } from 'rxjs';
import { keyOf, MINUTE, SECOND, sessionDevice, statusOf, tokenOf } from './support';

const down = () => Promise.reject(new Error('Down'));

describe('a key server that', () => {
  it.each([
    ['is down', down, 'callback-failed'],
    ['gives no answer', () => EMPTY, 'callback-failed'],
    ['hangs', () => NEVER, 'callback-failed'],
    ['gives an object', async () => ({ key: 'k' }), 'invalid-argument'],
    ['gives undefined', async () => undefined, 'invalid-argument'],
    ["gives another user's key", async () => keyOf('bob'), 'wrong-key'],
  ])('%s leaves it resuming, with one error and all its data', async (name, answer, code) => {
    const { signedIn, reload, advance, server, logs } = sessionDevice();
    let page = await signedIn();
    const working = server.answer;
    server.answer = answer;

    page = await reload(page);
    await advance(5 * MINUTE);
    await page.session.ready();
    expect([statusOf(page), tokenOf(page), logs]).toEqual(['resuming', 'no key', [code]]);
    expect(server.requests.length).toBeLessThan(15);

    server.answer = working;
    await advance(MINUTE);
    expect(tokenOf(page)).toBe('abc');
  });

  it('is back is asked as soon as the page wakes', async () => {
    const { open, advance, server } = sessionDevice();
    const page = await open();
    server.answer = down;
    expect(await page.session.signIn({ user: 'ada' })).toBe(false);

    server.answer = async () => 'k';
    page.tab.show();
    await advance();
    expect(statusOf(page)).toBe('active');
  });

  it.each([
    ['fails', down, 0],
    ['hangs', () => NEVER, 10 * SECOND],
  ])('%s holds ready() for a limited time', async (name, answer, ms) => {
    const { signedIn, start, advance, server, time } = sessionDevice();
    const { tab } = await signedIn();
    server.answer = answer;
    const began = time.now();

    const waited = start(tab.reload())
      .session.ready()
      .then(() => time.now() - began);
    await advance(MINUTE);
    expect(await waited).toBe(ms);
  });

  it('refuses locks every tab, and deletes nothing', async () => {
    const { signedIn, open, advance, server } = sessionDevice();
    const here = await signedIn();
    server.answer = async () => null;

    const there = await open();
    await advance(MINUTE);
    expect([here, there].map(statusOf)).toEqual(['locked: no-key', 'locked: no-key']);
    expect(server.requests).toHaveLength(1);

    await here.session.unlock(keyOf('ada'));
    expect(tokenOf(here)).toBe('abc');
  });

  it('stays down does not stop the idle lock', async () => {
    const { signedIn, reload, advance, server } = sessionDevice({ idle: '1m' });
    let page = await signedIn();
    server.answer = down;
    page = await reload(page);

    await advance(MINUTE);
    server.requests.length = 0;
    await advance(MINUTE);
    expect([statusOf(page), server.requests]).toEqual(['locked: idle', []]);
  });
});

describe('a disk', () => {
  it.each(['localStorage', 'indexedDB'])(
    'whose %s fails gives one error, and the tab still signs in and locks',
    async (failing) => {
      const { open, advance, device, logs } = sessionDevice({ idle: '1m' });
      const page = await open();
      device.onStorageCall = ({ disk, method }) => {
        if (disk === failing && method === 'set') throw new DOMException('Lost', 'UnknownError');
      };

      expect(await page.session.signIn({ user: 'ada' })).toBe(true);
      page.store.setData('user', 'cart', ['tea']);
      await advance(MINUTE);
      expect([statusOf(page), logs]).toEqual(['locked: idle', ['storage-failed']]);
      expect(page.store.getData('user', 'cart')).toEqual(['tea']);
    },
  );

  it('that fails at sign-out gives false, and every tab is signed out', async () => {
    const { signedIn, open, advance, device } = sessionDevice();
    const pages = [await signedIn(), await open()];
    device.onStorageCall = ({ disk }) => {
      if (disk === 'indexedDB') throw new DOMException('Lost', 'UnknownError');
    };

    const signedOut = pages[0].session.signOut();
    await advance(MINUTE);
    expect([await signedOut, ...pages.map(statusOf)]).toEqual([false, 'signedOut', 'signedOut']);
  });

  it('that has yet to load on a first visit does not lose the sign-in', async () => {
    const { start, openTab, reload } = sessionDevice();
    const page = start(openTab());

    void page.session.signIn({ user: 'ada', key: keyOf('ada') });
    expect(statusOf(await reload(page))).toBe('active');
  });

  it('that is full still takes a lock', async () => {
    const { signedIn, reload, device } = sessionDevice();
    const page = await signedIn();
    device.onStorageCall = ({ disk, method, name, text }) => {
      if (disk !== 'localStorage' || method !== 'set') return;
      const room = device.localStorage.get(name)?.length ?? 0;
      if (text.length > room) throw new DOMException('Full', 'QuotaExceededError');
    };

    page.session.lock();
    expect(statusOf(await reload(page))).toBe('locked: manual');
  });

  it.each([
    ['a sign-in', ({ session }) => session.signIn({ user: 'bob' })],
    ['a change of activeUser', ({ store }) => (store.activeUser = 'bob')],
  ])('that is full does not bring the last user back after %s', async (name, change) => {
    const { signedIn, open, start, advance, device } = sessionDevice();
    const [here, there] = [await signedIn(), await open()];
    device.onStorageCall = ({ disk, method }) => {
      if (disk === 'localStorage' && method === 'set')
        throw new DOMException('Full', 'QuotaExceededError');
    };

    await change(here);
    await advance();
    const reloaded = start(here.tab.reload());
    await advance();
    expect([reloaded.statuses, statusOf(there)]).toEqual([['signedOut'], 'signedOut']);
  });

  it.each([
    ['a lock', ({ session }) => session.lock(), 'locked: manual'],
    ['another sign-in', ({ session }) => session.signIn({ user: 'bob' }), 'signedOut'],
    ['a sign-out that keeps the data', ({ store }) => (store.activeUser = null), 'signedOut'],
  ])(
    'keeps %s that a killed browser had not written to localStorage',
    async (name, end, status) => {
      const { signedIn, open, device } = sessionDevice();
      const first = await signedIn();
      const written = [...device.localStorage];
      await end(first);
      await first.store.flush();
      first.tab.crash();
      device.localStorage.clear();
      for (const item of written) device.localStorage.set(...item);

      const page = await open();
      expect([statusOf(page), page.statuses.includes('active')]).toEqual([status, false]);
      await page.session.signIn({ user: 'ada' });
      expect(tokenOf(await open())).toBe('abc');
    },
  );

  it('at its maxSize takes a sign-in and a lock', async () => {
    const { signedIn, reload, logs } = sessionDevice();
    const page = await signedIn();
    page.store.setMaxSize(1);

    expect(await page.session.signIn({ user: 'bob' })).toBe(true);
    page.session.lock();
    expect((await reload(page)).session.state).toMatchObject({ status: 'locked', user: 'bob' });
    expect(logs).toEqual([]);
  });

  it("that evicts keeps the session's own records", async () => {
    const evicting = { maxSize: '4KB', onFull: 'evict', defaultStorage: 'localStorage' };
    const { signedIn, advance } = sessionDevice({}, evicting);
    const page = await signedIn();
    for (let note = 0; note < 12; note++) {
      await advance(SECOND);
      page.store.setData('user', `note ${note}`, 'x'.repeat(500));
    }
    expect(page.store.findKeys('user')).toHaveLength(8);

    page.session.lock();
    expect([await page.session.unlock('wrong'), statusOf(page)]).toEqual([false, 'locked: manual']);
  });

  it.each([
    ['user', 'signedOut'],
    ['lock', 'signedOut'],
    ['since', 'locked: manual'],
    ['active', 'locked: manual'],
  ])('with a damaged %s record ends %s, and keeps the data', async (record, status) => {
    const { signedIn, open, device } = sessionDevice({ idle: '5m', onTimeout: 'signOut' });
    (await signedIn()).tab.close();
    const names = [...device.localStorage.keys()];
    device.localStorage.set(
      names.find((name) => name.endsWith(`"${record}"]`)),
      'damage',
    );

    const page = await open();
    expect(statusOf(page)).toBe(status);
    await page.session.signIn({ user: 'ada' });
    expect([statusOf(page), tokenOf(page)]).toEqual(['active', 'abc']);
  });
});

describe.each([
  ['lock()', ({ session }) => session.lock()],
  ['a revoked key', ({ store }) => store.revokeEncryptionKey()],
])('%s while localStorage takes no writes', (name, lock) => {
  async function setUp(error = 'UnknownError') {
    const world = sessionDevice();
    const pages = [await world.signedIn(), await world.open()];
    world.device.onStorageCall = ({ disk, method }) => {
      if (disk === 'localStorage' && method === 'set') throw new DOMException('Lost', error);
    };
    lock(pages[0]);
    await world.advance(SECOND);
    return { ...world, pages };
  }
  const standing = (page) => [page.session.state.status, tokenOf(page)];

  it.each(['UnknownError', 'QuotaExceededError'])('locks every tab after a %s', async (error) => {
    const { pages, reload } = await setUp(error);
    for (const page of pages) expect(standing(page)).toEqual(['locked', 'no key']);
    expect(standing(await reload(pages[0]))).toEqual(['locked', 'no key']);
  });

  it('does not outlast an unlock', async () => {
    const { pages, reload, advance, device } = await setUp();
    device.onStorageCall = undefined;
    await pages[0].session.unlock();
    await advance(MINUTE);

    expect([pages[1], await reload(pages[0])].map(tokenOf)).toEqual(['abc', 'abc']);
  });
});
