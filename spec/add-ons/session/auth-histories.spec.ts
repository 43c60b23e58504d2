import fc from 'fast-check';
import { BehaviorSubject, NEVER } from 'rxjs';
import { createSession } from 'rx-context-store/session';
import { withSeededRandom } from '../../model-based/seeded-random';
import { HOUR, keyOf, SECOND, virtualDevice } from './support';

const USERS = ['ada', 'bob'];
const WEIGHTS = {
  name: 6,
  nameAll: 3,
  signIn: 3,
  signOut: 1,
  lock: 2,
  unlock: 2,
  touch: 1,
  wait: 3,
  sleep: 1,
  reload: 3,
  crash: 1,
  crashInEnd: 1,
  deliver: 2,
};
const step = fc.record({
  action: fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([name, n]) => Array(n).fill(name))),
  tab: fc.nat(2),
  choice: fc.nat(59),
});
const history = fc.record({
  onTimeout: fc.constantFrom('lock', 'signOut'),
  areMessagesLate: fc.boolean(),
  /** The step from which localStorage is full. */
  fullFrom: fc.nat(80),
  steps: fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }),
});

/** Three tabs, each with an auth library of its own. Broken rules go to `faults`. */
function openWorld({ onTimeout, areMessagesLate }) {
  const world = virtualDevice();
  const [faults, messages, ends] = [[], [], []];
  /** The ends that `onEnd` was called for, each until it can happen anew. */
  const told = new Set();
  /** The users who have been locked, and who have not signed in or unlocked since. */
  const locked = new Set();
  const rule = (holds, broken) => holds || faults.push(broken);
  if (areMessagesLate) world.device.onMessage = ({ deliver }) => messages.push(deliver);

  function start(tab, first) {
    const user$ = new BehaviorSubject(first);
    const named = new Set();
    user$.subscribe((user) => named.add(user));
    const session = createSession(tab.store, {
      user$,
      onTimeout,
      idle: '40s',
      activity$: NEVER,
      fetchKey: async ({ user }) => keyOf(user),
      onEnd({ user, action }) {
        rule((user$.value ?? user) === user, `onEnd ran for ${user} beside ${user$.value}`);
        rule(!told.has(`${user} ${action}`), `onEnd ran twice for ${user}'s ${action}`);
        if (action === 'lock') locked.add(user);
        told.add(`${user} ${action}`);
      },
    });
    tab.store.identity$.subscribe(({ user }) => {
      rule(!user || named.has(user), `${user} was not named`);
      told.delete(`${user} signOut`);
    });
    session.ended$.subscribe((end) => ends.push(end));
    return { tab, store: tab.store, session, user$ };
  }
  const pages = Array.from({ length: 3 }, () => start(world.openTab(), undefined));
  return { ...world, pages, start, faults, messages, ends, told, locked };
}

function act(world, { action, tab, choice }) {
  const page = world.pages[tab];
  const { session, user$ } = page;
  const answer = [...USERS, 'ada', null][choice % 4];
  const replace = (next) =>
    (world.pages[tab] = world.start(next, choice % 3 ? user$.value : undefined));
  const letIn = (user) => {
    world.locked.delete(user);
    world.told.delete(`${user} lock`);
  };
  return {
    name: () => user$.next(answer),
    nameAll: () => world.pages.forEach((one) => one.user$.next(answer)),
    signIn() {
      const user = USERS[choice % 2];
      letIn(user);
      void session.signIn({ user });
      user$.next(user);
    },
    signOut: () => void session.signOut(),
    lock: () => session.lock(),
    unlock() {
      letIn(session.state.user);
      void session.unlock();
    },
    touch: () => session.touch(),
    wait: () => world.advance(choice * SECOND),
    sleep: () => world.device.shiftClock(HOUR),
    reload: () => replace(page.tab.reload()),
    crash: () => (page.tab.crash(), replace(world.openTab())),
    crashInEnd: () => (user$.next(null), page.tab.crash(), replace(world.openTab())),
    deliver: () => world.messages.splice(0, choice).forEach((deliver) => deliver()),
  }[action]();
}

function fillLocalStorage({ device }) {
  device.onStorageCall = ({ disk, method, name, text }) => {
    const room = device.localStorage.get(name)?.length ?? 0;
    if (disk === 'localStorage' && method === 'set' && text.length > room) {
      throw new DOMException('Full', 'QuotaExceededError');
    }
  };
}

async function play({ steps, fullFrom, ...options }, seen) {
  const world = openWorld(options);
  await world.advance();

  for (const [index, next] of steps.entries()) {
    if (index === fullFrom) fillLocalStorage(world);
    const isFull = index >= fullFrom;
    const wasOpen = world.pages.map(({ session }) => session.state.status === 'active');
    await act(world, next);
    // Long enough for each tab to tick, and for a held end to finish.
    await world.advance(4 * SECOND);

    for (const [tab, { store, session, user$ }] of world.pages.entries()) {
      const { status, user, reason } = session.state;
      seen.add(reason ?? status);
      expect(store.activeUser).toBe(user);
      if (user !== null) expect(user).toBe(user$.value);
      // A tab that was open may have yet to hear of the lock. No other may open.
      const mayLag = wasOpen[tab] && (options.areMessagesLate || isFull);
      if (world.locked.has(user) && !mayLag) expect([user, status]).toEqual([user, 'locked']);
    }
    // Otherwise a tab may still show a lock that has been lifted.
    for (const { session } of options.areMessagesLate || isFull ? [] : world.pages) {
      if (session.state.status === 'locked') world.locked.add(session.state.user);
    }
    for (const { user, action, reason } of world.ends.splice(0)) {
      seen.add(`${action} by ${reason}`);
      // No call is owed to a user whom another has replaced, or by a tab that has died.
      const isReplaced = world.pages.some(({ user$ }) => (user$.value ?? user) !== user);
      if (isReplaced || next.action.startsWith('crash') || options.areMessagesLate || isFull)
        continue;
      expect([`${user} ${action}`, `${user} signOut`].some((end) => world.told.has(end))).toBe(
        true,
      );
    }
    expect(world.faults).toEqual([]);
  }
}

it('shows only named users, lifts no lock, and calls onEnd once for each end', async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(history, (one) => withSeededRandom(1, () => play(one, seen))),
    {
      seed: Number(process.env.SEED ?? 1729),
      numRuns: Number(process.env.RUNS ?? 30),
    },
  );
  const ends = ['lock by idle', 'lock by manual', 'signOut by idle', 'signOut by no-user'];
  expect([...seen]).toEqual(expect.arrayContaining(['active', 'resuming', ...ends]));
}, 600_000);
