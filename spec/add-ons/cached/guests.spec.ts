import { of, Subject } from 'rxjs';
import { cached, invalidate } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { z } from 'zod';
import { pendingCalls, SEALED, sessionDevice, virtualDevice } from '../session/support';

const GUEST = { guest: true, freshFor: null };

function watch(store, loader, options = {}, boundary: any = 'user') {
  const seen = [];
  cached(store, boundary, 'feed', loader, { ...GUEST, ...options }).result$.subscribe(
    ({ status, value }) => seen.push(`${status} ${value}`),
  );
  return seen;
}

it("a guest's response serves all tabs and the next visit, apart from the device's own key", async () => {
  const { openTab, advance, logs } = virtualDevice();
  const loader = jest.fn(async ({ user, subject }) => `for ${user} and ${subject}`);
  const tabs = [openTab(), openTab()];
  for (const { store } of tabs) watch(store, loader);
  await advance();

  const { store } = tabs[0].reload();
  expect(await cached(store, 'user', 'feed', loader, GUEST).get()).toBe('for null and null');
  expect([loader.mock.calls.length, store.findKeys('device'), logs]).toEqual([1, [], []]);
});

it("a sign-in cancels the guest's request, and its late response is kept for nobody", async () => {
  const store = createTestStore();
  const { calls, call } = pendingCalls();
  const seen = watch(store, call);
  store.activeUser = 'ada';
  calls[0].resolve('late');
  await new Promise((resolve) => setTimeout(resolve));
  store.activeUser = null;

  expect(calls.map(({ user, signal }) => [user, signal.aborted])).toEqual([
    [null, true],
    ['ada', true],
    [null, false],
  ]);
  expect(seen.join()).not.toContain('late');
});

it('a user who is locked, or who has no subject, is no guest', async () => {
  const world = sessionDevice();
  const { store, session } = await world.signedIn();
  session.lock();
  const loader = jest.fn(() => of('feed'));
  const seen = [watch(store, loader, SEALED), watch(store, loader, {}, 'subject')];
  await world.advance();

  expect([seen, loader.mock.calls]).toEqual([[['idle undefined'], ['idle undefined']], []]);
});

it('nobody is a guest until user$ has said so', async () => {
  const user$ = new Subject<string | null>();
  const world = sessionDevice({ user$ });
  const { store } = await world.open();
  const seen = watch(store, () => of('feed'));
  await world.advance();
  expect(seen).toEqual(['idle undefined']);

  user$.next(null);
  await world.advance();
  expect(seen.at(-1)).toBe('resolved feed');
});

it("a guest's copy of an encrypted entry never reaches a disk", async () => {
  const { openTab, advance, device } = virtualDevice();
  const seen = watch(openTab().store, () => of('the feed'), SEALED);
  await advance();

  expect(seen.at(-1)).toBe('resolved the feed');
  expect([...device.indexedDB, ...device.localStorage].join()).not.toContain('the feed');
});

it("the entry's schema checks a guest's response", async () => {
  const entries = { user: { feed: { schema: z.array(z.string()) } } };
  const store: any = createTestStore({ entries, strict: true, onLog: () => undefined });

  await expect(cached(store, 'user', 'feed', () => of(5), GUEST).get()).rejects.toMatchObject({
    code: 'validation-failed',
  });
});

it("invalidate reaches a guest's entries", () => {
  const store = createTestStore();
  let requests = 0;
  const seen = watch(store, () => of(++requests));

  expect([invalidate(store, 'user', 'feed'), seen.at(-1)]).toEqual([true, 'resolved 2']);
});

it('a malformed guest is named', () => {
  expect(() => watch(createTestStore(), of, { guest: 'yes' })).toThrow('Malformed option "guest"');
});
