import fc from 'fast-check';
import { NEVER } from 'rxjs';
import { cached } from 'rx-context-store';
import { createSession } from 'rx-context-store/session';
import { deriveSecret } from '../../../lib/platform/crypto/keyring';
import { withSeededRandom } from '../../model-based/seeded-random';
import { HOUR, keyOf, pendingCalls, SEALED, SECOND, virtualDevice } from './support';

const USERS = ['ada', 'bob'];
const IDLE = 40 * SECOND;
const SECRETS = USERS.map(keyOf).flatMap((key) => [
  key,
  ...['base64', 'hex'].map((form) => Buffer.from(deriveSecret(key).key).toString(form)),
]);

const WEIGHTS = {
  signIn: 3,
  signOut: 1,
  lock: 2,
  unlock: 3,
  touch: 2,
  answerKey: 8,
  answerOrders: 5,
  wait: 3,
  sleep: 1,
  reload: 2,
  crash: 1,
  freeze: 1,
  show: 2,
  deliver: 3,
};
const step = fc.record({
  action: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([name, n]) => Array(n).fill(name))),
  tab: fc.nat(2),
  choice: fc.nat(59),
});

/** Three tabs, each with a session and an encrypted `cached` entry. Broken rules go to `faults`. */
function openWorld(areMessagesLate) {
  /** `model` is what the last deliberate calls have left. */
  const world = { ...virtualDevice(), model: { user: null, mustBeLocked: false } };
  const [keys, orders] = [pendingCalls(), pendingCalls()];
  const faults = [];
  const messages = [];
  const seen = new Set();
  const rule = (holds, broken) => holds || faults.push(broken);

  if (areMessagesLate) world.device.onMessage = ({ deliver }) => messages.push(deliver);
  world.device.onStorageCall = ({ name, text }) =>
    void rule(!SECRETS.some((secret) => `${name}${text}`.includes(secret)), 'a key was stored');

  function start(tab) {
    const { store } = tab;
    const page = { tab, store, isFrozen: false };
    const { setEncryptionKey } = store;
    store.setEncryptionKey = (key) => {
      rule(key === keyOf(store.activeUser), `${store.activeUser} got "${key}"`);
      rule(!world.model.mustBeLocked, 'a key was set while locked');
      return setEncryptionKey.call(store, key);
    };
    const session = createSession(store, {
      idle: IDLE,
      activity$: NEVER,
      fetchKey(request) {
        const { status } = session.state;
        rule(status === 'resuming' || request.cause !== 'resume', `fetchKey ran while ${status}`);
        return keys.call({ ...request, page });
      },
    });
    session.state$.subscribe(({ status, reason }) => seen.add(reason ?? status));
    const load = ({ user }) => orders.call({ user, page });
    cached(store, 'user', 'orders', load, SEALED).result$.subscribe(({ value }) => {
      if (value === undefined) return;
      seen.add('orders');
      rule(value === `orders of ${store.activeUser}`, `${store.activeUser} saw "${value}"`);
    });
    return Object.assign(page, { session });
  }
  const pages = Array.from({ length: 3 }, () => start(world.openTab()));
  return { ...world, pages, start, keys: keys.calls, orders: orders.calls, messages, faults, seen };
}

/** Takes one of the calls that a running page waits for. */
function takeCall(calls, choice) {
  const open = calls.filter(({ page }) => !page.isFrozen);
  const call = open.at(-1 - (choice % Math.min(open.length, 4)));
  return call && calls.splice(calls.indexOf(call), 1)[0];
}

function act(world, { action, tab, choice }) {
  const page = world.pages[tab];
  const { session } = page;
  const user = USERS[choice % 2];
  const replace = (next) => {
    page.isFrozen = true;
    world.pages[tab] = world.start(next);
  };
  if (page.isFrozen && action !== 'show') return undefined;
  return {
    signIn: () => void session.signIn({ user, key: choice % 3 ? keyOf(user) : undefined }),
    signOut: () => void session.signOut(),
    lock: () => session.lock(),
    unlock: () => void session.unlock(choice % 2 ? keyOf(session.state.user) : undefined),
    touch: () => session.touch(),
    answerKey() {
      const call = takeCall(world.keys, choice);
      if (choice < 6) call?.reject(new Error('Down'));
      else call?.resolve(choice < 9 ? null : keyOf(call.user));
    },
    answerOrders() {
      const call = takeCall(world.orders, choice);
      call?.resolve(`orders of ${call.user}`);
    },
    wait: () => world.advance((choice * SECOND) / 2),
    sleep: () => world.device.shiftClock(HOUR),
    reload: () => replace(page.tab.reload()),
    crash: () => (page.tab.crash(), replace(world.openTab())),
    freeze: () => ((page.isFrozen = true), page.tab.freeze()),
    show: () => ((page.isFrozen = false), page.tab.show()),
    deliver: () => world.messages.splice(choice % 4, choice).forEach((deliver) => deliver()),
  }[action]();
}

const running = (world) => world.pages.filter(({ isFrozen }) => !isFrozen);
const standing = ({ session: { state } }) => ({
  user: state.user,
  isLocked: state.status === 'locked',
});

async function play(steps, areMessagesLate) {
  const world = openWorld(areMessagesLate);
  await world.advance();
  const { model } = world;

  for (const next of steps) {
    const { action, tab, choice } = next;
    if (!world.pages[tab].isFrozen) {
      if (action === 'signIn') model.user = USERS[choice % 2];
      if (action === 'signOut' && world.pages[tab].store.activeUser === model.user)
        model.user = null;
      if (action === 'lock') model.mustBeLocked = true;
      if (action === 'signIn' || action === 'unlock') model.mustBeLocked = false;
    }
    await act(world, next);
    await world.advance();

    for (const page of running(world)) {
      const { status, user } = page.session.state;
      expect(page.store.activeUser).toBe(user);
      expect([status, page.store.isEncryptionKeySet]).toEqual([status, status === 'active']);
      if (areMessagesLate) continue;
      expect(user).toBe(model.user);
      if (user && model.mustBeLocked) expect(status).toBe('locked');
    }
    expect(world.faults).toEqual([]);
  }

  world.device.onMessage = undefined;
  for (const page of world.pages) page.tab.show();
  await world.advance(SECOND);
  const newest = world.start(world.openTab());
  expect(newest.store.activeUser).toBe(model.user);
  for (const page of world.pages) expect(standing(page)).toEqual(standing(newest));

  await world.advance(IDLE);
  for (const { store } of world.pages) expect(store.isEncryptionKeySet).toBe(false);
  expect(world.faults).toEqual([]);
  return world.seen;
}

it.each([
  ['at once', false],
  ['late and out of order', true],
])('keeps keys and responses with their user when tabs hear %s', async (name, areMessagesLate) => {
  const seen = new Set();
  const histories = fc.array(step, { minLength: 1, maxLength: 60, size: 'max' });

  await fc.assert(
    fc.asyncProperty(histories, async (steps) => {
      for (const one of await withSeededRandom(1, () => play(steps, areMessagesLate)))
        seen.add(one);
    }),
    { seed: Number(process.env.SEED ?? 1729), numRuns: Number(process.env.RUNS ?? 60) },
  );
  expect([...seen].sort().join(' ')).toBe('active idle manual no-key orders resuming signedOut');
});
