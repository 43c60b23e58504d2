import { join } from 'node:path';
import { openOnProfile } from './signed-in/restartable';
import { appServer } from './signed-in/server';
import { bundle } from './support/bundle.mjs';
import { engines } from './support/driver';
import { eventually, useOrigin, useProfile, useSite } from './support/site';
import { until } from './support/until';

const ACTIVE = ['active', 'abc'];
const LOCKED = ['locked', 'no key'];
let script;
let server;

beforeAll(async () => {
  script = await bundle(join(__dirname, 'signed-in/page.ts'));
});

function serveApp(origin) {
  beforeEach(() => Object.assign(origin.routes, (server = appServer(script)).routes));
}

const standingOf = (tab) => eventually(tab, () => standing());
const whenReady = (tab) => tab.run(() => session.ready().then(standing));
const whenHeld = (count) => until(() => expect(server.held).toHaveLength(count));

async function signInAda(tab) {
  const saved = await tab.run(async () => {
    await session.ready();
    return (await signIn('ada')) && store.setData('user', 'token', 'abc', SEALED) && store.flush();
  });
  expect(saved).toBe(true);
  return tab;
}

describe.each(engines)('a signed-in app in %s', (engine) => {
  const site = useSite(engine);
  serveApp(site);

  it('stays signed in on a reload and in a new tab, locks both, and signs both out', async () => {
    const here = await signInAda(await site.open());
    await here.run(() => void (store.activeSubject = 'acme'));
    await here.reload();
    const there = await site.open();
    for (const tab of [here, there]) expect(await whenReady(tab)).toEqual(ACTIVE);
    const identity = () => [userAtStart, store.activeSubject, document.cookie];
    expect(await here.run(identity)).toEqual(['ada', 'acme', '']);
    expect(await there.run(identity)).toEqual(['ada', null, '']);

    await here.run(() => session.lock());
    await standingOf(there).toEqual(LOCKED);
    await there.reload();
    expect([await whenReady(there), server.requests.key]).toEqual([LOCKED, 3]);

    expect(await there.run(() => session.unlock('a wrong key'))).toBe(false);
    expect(await there.run(() => session.unlock())).toBe(true);
    await standingOf(here).toEqual(ACTIVE);
    const stored = await here.run(() => JSON.stringify([localStorage, sessionStorage]));
    expect(stored).toMatch(/rxcs:session/);
    expect(stored).not.toMatch(/secret/);

    expect(await here.run(() => session.signOut())).toBe(true);
    await standingOf(there).toEqual(['signedOut', 'no key']);
    for (const tab of [here, there]) expect(await tab.run(() => logs)).toEqual([]);
  });

  it('does not bring the last user back when localStorage is too full for the next', async () => {
    const tab = await signInAda(await site.open());
    await tab.run(() => {
      for (let size = 2 ** 22, count = 0; size >= 1;) {
        try {
          localStorage.setItem(`${count++}`, 'x'.repeat(size));
        } catch {
          size /= 2;
        }
      }
      return signIn('a-user-with-a-much-longer-id-than-the-last');
    });

    await tab.reload();
    await whenReady(tab);
    expect(await tab.run(() => [userAtStart, store.activeUser])).not.toContain('ada');
  });

  it('is locked on Back after a lock in another tab', async () => {
    const here = await signInAda(await site.open());
    const there = await site.open();
    await whenReady(there);
    await here.goto(`${site.url}/away`);
    await there.run(() => session.lock());
    const requests = server.requests.key;

    await here.run(() => void setTimeout(() => history.back()));
    await standingOf(here).toEqual(LOCKED);
    await there.run(() => session.unlock());
    await standingOf(here).toEqual(ACTIVE);
    expect(server.requests.key).toBe(requests + 2);
  });

  it('keeps an idle tab open beside a busy one, and then locks both', async () => {
    const [idle, busy] = [await site.open('/?idle=8s'), await site.open('/?idle=8s')];
    await busy.run(() => {
      const type = () => document.documentElement.dispatchEvent(new KeyboardEvent('keydown'));
      globalThis.typing = setInterval(type, 200);
    });
    await signInAda(busy);
    const firstDeadline = await busy.run(() => session.state.endsAt);

    await eventually(idle, (time) => Date.now() > time + 1000, firstDeadline).toEqual(true);
    expect(await idle.run(() => statuses)).toEqual(['signedOut', 'resuming', 'active']);

    await busy.run(() => clearInterval(typing));
    for (const tab of [idle, busy]) await standingOf(tab).toEqual(LOCKED);
    expect(await idle.run(() => session.state.reason)).toBe('idle');
  });

  it('waits for a server that is down, and shows saved orders when it fails again', async () => {
    const tab = await signInAda(await site.open());
    await tab.run(() => watchOrders());
    await eventually(tab, () => shown).toEqual(['resolved', 'orders of ada']);

    server.isDown = true;
    await tab.reload();
    expect(await whenReady(tab)).toEqual(['resuming', 'no key']);
    server.isDown = false;
    await standingOf(tab).toEqual(ACTIVE);

    server.isDown = true;
    await tab.run(() => watchOrders());
    await eventually(tab, () => shown).toEqual(['error', 'orders of ada']);
    expect(await tab.run(() => logs)).toEqual(['callback-failed']);
  });

  it.each([
    ['a lock', () => session.lock(), ['ada', 'locked'], LOCKED],
    ['a switch', () => signIn('bob'), ['bob', 'active'], ['active', 'no token']],
  ])('drops a key that arrives after %s', async (name, change, state, expected) => {
    const here = await signInAda(await site.open());
    server.held = [];
    const there = await site.open();
    await whenHeld(1);
    const [sendLateKey] = server.held.splice(0);
    server.release();
    await there.run(() => {
      const { setEncryptionKey } = store;
      globalThis.keys = [];
      store.setEncryptionKey = (key) => keys.push(key) && setEncryptionKey.call(store, key);
    });

    await here.run(change);
    await eventually(there, () => [session.state.user, session.state.status]).toEqual(state);
    const before = await there.run(() => answers);
    sendLateKey();
    await eventually(there, () => answers).toEqual(before + 1);
    expect(await there.run(() => standing())).toEqual(expected);
    expect(await there.run(() => keys)).not.toContain('the secret of ada');
  });

  it('makes one request for five tabs, and one more if the tab that asked closes', async () => {
    const tabs = [await signInAda(await site.open())];
    while (tabs.length < 5) tabs.push(await site.open());
    for (const tab of tabs) await standingOf(tab).toEqual(ACTIVE);

    server.held = [];
    await tabs[0].run(() => watchOrders());
    await whenHeld(1);
    for (const tab of tabs.slice(1)) await tab.run(() => watchOrders());
    expect(server.requests.orders).toBe(1);

    await site.close(tabs.shift());
    await whenHeld(2);
    server.release();
    for (const tab of tabs) {
      await eventually(tab, () => shown).toEqual(['resolved', 'orders of ada']);
    }
    expect(server.requests.orders).toBe(2);
  });
});

describe.each(engines)('after %s restarts', (engine) => {
  const origin = useOrigin();
  const profile = useProfile();
  serveApp(origin);

  it('the user is still signed in, and a lock still holds', async () => {
    async function visit(scenario) {
      const { tab, close } = await openOnProfile[engine](profile.folder, origin);
      try {
        return await scenario(tab);
      } finally {
        await close();
      }
    }

    await visit(signInAda);
    await visit(async (tab) => {
      expect(await whenReady(tab)).toEqual(ACTIVE);
      await tab.run(() => session.lock());
    });
    expect([await visit(whenReady), server.requests.key]).toEqual([LOCKED, 2]);
  });
});
