import { cached, invalidate } from 'rx-context-store';
import { inRound } from '../persist/support';
import { HOUR, MINUTE, pendingCalls, SECOND, virtualDevice } from '../session/support';

function setUp(options = {}, deviceOptions = {}) {
  const world = virtualDevice(deviceOptions);
  const { calls, call } = pendingCalls();
  function watch(tab = world.openTab()) {
    tab.store.activeUser = 'ada';
    const orders = cached(
      tab.store,
      'user',
      'orders',
      (context) => call({ ...context, tab }),
      options,
    );
    const seen = [];
    orders.result$.subscribe(({ status, value }) => seen.push(`${status} ${value}`));
    return { tab, orders, seen };
  }
  async function answer(value) {
    await world.advance();
    calls.at(-1).resolve(value);
    await world.advance();
  }
  const watchers = (count) => Array.from({ length: count }, () => watch());
  return { ...world, calls, watch, watchers, answer };
}
const latest = (pages) => [...new Set(pages.map(({ seen }) => seen.at(-1)))];

describe.each(['secureStorage', 'localStorage'])('five tabs on %s', (storage) => {
  it('make one request when they open, reload or lose the value together', async () => {
    const { watchers, answer, advance, calls, logs } = setUp({ storage });
    const pages = watchers(5);
    await answer('a');
    for (const { seen } of pages) expect(seen).toEqual(['loading undefined', 'resolved a']);

    for (const { orders } of pages) orders.reload();
    await answer('a');
    expect([calls.length, latest(pages)]).toEqual([2, ['resolved a']]);

    pages[3].tab.store.deleteData('user', 'orders', { storage });
    await answer('b');
    await advance(HOUR);
    expect([calls.length, latest(pages), logs]).toEqual([3, ['resolved b'], []]);
  });

  it('make one request after an invalidation, and keep the value meanwhile', async () => {
    const { watchers, answer, advance, calls, logs } = setUp({ storage, freshFor: null });
    const pages = watchers(5);
    await answer('a');

    invalidate(pages[3].tab.store, 'user', 'orders');
    await answer('b');
    await advance(HOUR);
    for (const { seen } of pages) expect(seen.slice(2)).toEqual(['reloading a', 'resolved b']);
    expect([calls.length, logs]).toEqual([2, []]);
  });

  it.each([
    ['a reload', ({ orders }) => orders.reload()],
    ['an invalidation', ({ tab }) => invalidate(tab.store, 'user')],
  ])("do not settle on another tab's request that began before %s", async (name, renew) => {
    const { watchers, answer, advance, calls } = setUp({ storage });
    const pages = watchers(5);
    await advance();

    renew(pages[3]);
    await advance();
    calls[0].resolve('old');
    await answer('new');
    await advance(HOUR);
    expect([calls.length, latest(pages)]).toEqual([2, ['resolved new']]);
    expect(pages[3].seen).not.toContain('resolved old');
  });

  it('make one request for a response that leaves no value', async () => {
    const { watchers, answer, advance, calls } = setUp({ storage });
    const pages = watchers(5);
    await answer('a');

    pages[0].orders.reload();
    await answer(undefined);
    await advance(HOUR);
    expect([calls.length, latest(pages)]).toEqual([2, ['resolved undefined']]);
  });
});

it.each([
  ['closes', (tab) => tab.close(), 0],
  ['crashes', (tab) => tab.crash(), 0],
  ['freezes', (tab) => tab.freeze(), 10 * SECOND],
  ['hangs', () => undefined, 10 * SECOND],
])('one tab takes over when the tab that is loading %s', async (name, stop, wait) => {
  const { watchers, answer, advance, calls } = setUp();
  const pages = watchers(5);
  await advance();

  stop(calls[0].tab);
  await advance(wait);
  await answer('a');
  await advance(MINUTE);
  const others = pages.filter(({ tab }) => tab !== calls[0].tab);
  expect([calls.length, latest(others)]).toEqual([2, ['resolved a']]);
});

it('shows a saved value after a reload while the server is down', async () => {
  const { watch, answer, advance, calls } = setUp();
  const { tab } = watch();
  await answer('a');
  await advance(SECOND);

  const { seen } = watch(tab.reload());
  await advance();
  calls[1].reject(new Error('Offline'));
  await advance(HOUR);
  expect(seen).toEqual(['loading undefined', 'reloading a', 'error a']);
  expect(calls).toHaveLength(2);
});

it('loads on waking only if the value is stale', async () => {
  const { watch, answer, advance, calls, device } = setUp({ freshFor: '1m' });
  const { tab } = watch();
  await answer('a');
  const requestsOnWaking = async () => (tab.show(), await advance(), calls.length);

  await advance(59 * SECOND);
  expect(await requestsOnWaking()).toBe(1);
  await advance(HOUR);
  expect(calls).toHaveLength(1);
  expect(await requestsOnWaking()).toBe(2);

  await answer('b');
  device.shiftClock(-HOUR);
  expect(await requestsOnWaking()).toBe(3);
});

it('does not take an old value that it hears of on waking for a response', async () => {
  const { watchers, answer, advance, calls } = setUp({ freshFor: '1m' });
  const [frozen, other] = watchers(2);
  await answer('a');
  frozen.tab.freeze();
  other.orders.reload();
  await answer('b');
  await advance(HOUR);

  frozen.tab.show();
  await answer('c');
  expect([calls.length, frozen.seen.at(-1)]).toEqual([3, 'resolved c']);
});

it("lets another tab's write beat the response", async () => {
  const { watch, openTab, answer, advance } = setUp();
  const page = watch();
  await advance();

  openTab().store.forIdentity({ user: 'ada' }).setData('user', 'orders', 'written');
  await answer('late');
  expect(page.seen).toEqual(['loading undefined', 'resolved written']);
});

it('loads in each tab where there are no Web Locks', async () => {
  const { watchers, answer, calls, logs } = setUp({}, { locks: false });
  const pages = watchers(2);

  await answer('a');
  expect([calls.length, latest(pages)]).toEqual([2, ['resolved a']]);
  expect(logs).toEqual(['lock-unavailable', 'lock-unavailable']);
});

it.each(['set', 'any call'])('works from memory, with one error, if %s fails', async (failing) => {
  const { watch, answer, advance, device, calls, logs } = setUp();
  device.onStorageCall = ({ disk, method }) => {
    if (disk !== 'indexedDB' || (failing === 'set' && method !== 'set')) return;
    throw new DOMException('Lost', 'UnknownError');
  };
  const page = watch();
  await advance(SECOND);
  await answer('a');

  page.orders.reload();
  await advance(SECOND);
  await answer('b');
  await advance(MINUTE);
  expect([calls.length, page.seen.at(-1), logs]).toEqual([2, 'resolved b', ['storage-failed']]);
});

describe.each(['secureStorage', 'localStorage'])(
  'a tab that has yet to hear, on %s,',
  (storage) => {
    it.each([
      ['a write', (store) => store.setData('user', 'orders', 'written', { storage }), 'written', 1],
      ['a delete', (store) => store.deleteData('user', 'orders', { storage }), undefined, 2],
      ['a clear', (store) => store.clearData('user', { storage }), undefined, 2],
      ['an invalidation', (store) => invalidate(store, 'user'), undefined, 2],
    ])('lets %s that is saved beat its response', async (name, write, value, requests) => {
      const { watch, openTab, answer, advance, device, calls } = setUp({ storage });
      const { store } = watch().tab;
      const other = openTab().store;
      other.activeUser = 'ada';
      await advance();
      device.onMessage = () => undefined;
      write(other);
      await other.flush();

      await answer('late');
      expect([store.getData('user', 'orders', { storage }), calls.length]).toEqual([
        value,
        requests,
      ]);
    });
  },
);

it.each([
  ['an hour before the request', true, ['reloading saved', 'resolved fresh']],
  ['during the request', false, ['resolved saved']],
])('judges a value written %s when a disk recovers', async (name, isOld, expected) => {
  const { watch, openTab, answer, advance, device } = setUp({ freshFor: '1m' });
  const other = openTab();
  const write = () => other.store.forIdentity({ user: 'ada' }).setData('user', 'orders', 'saved');
  if (isOld) write();
  await advance(HOUR);
  device.onStorageCall = ({ tab, disk }) => {
    if (tab !== other && disk === 'indexedDB') throw new DOMException('Lost', 'UnknownError');
  };
  const { seen } = watch();
  await advance(SECOND);
  if (!isOld) write();

  device.onStorageCall = undefined;
  await advance(9 * SECOND);
  await answer('fresh');
  expect(seen).toEqual(['loading undefined', ...expected]);
});

describe('a first response', () => {
  it.each(['secureStorage', 'sessionStorage', 'memory'])(
    'does not survive a clear of %s',
    async (storage) => {
      const { watch, answer, advance, calls } = setUp({ storage });
      const { tab, seen } = watch();
      await advance();
      tab.store.clearData('user', { storage, partialKey: 'other' });
      expect(calls[0].signal.aborted).toBe(false);

      tab.store.clearData('user', { storage });
      expect(calls[0].signal.aborted).toBe(true);
      calls[0].resolve('before');
      await answer('after');
      expect(seen).toEqual(['loading undefined', 'resolved after']);
    },
  );

  it.each([false, true])(
    'does not survive an erase and a sign-in in one round (saved by then: %p)',
    async (isSaved) => {
      const { watch, answer, advance, calls } = setUp();
      const { tab, seen } = watch();
      await (isSaved ? answer('before') : advance());

      inRound(tab.store, () => {
        void tab.store.eraseUser();
        tab.store.activeUser = 'ada';
      });
      await advance();
      expect(calls[0].signal.aborted).toBe(!isSaved);
      calls[0].resolve('before');
      await advance();
      expect([tab.store.getData('user', 'orders'), calls.length]).toEqual([undefined, 2]);
      await answer('after');
      expect(seen.at(-1)).toBe('resolved after');
    },
  );
});

it('lets a write in the same tab cancel a reload that has yet to get the lock', async () => {
  const { watch, answer, advance, calls } = setUp();
  const { tab, orders, seen } = watch();
  await answer('a');

  orders.reload();
  tab.store.setData('user', 'orders', 'written');
  await advance(HOUR);
  expect([calls.length, seen.at(-1)]).toEqual([1, 'resolved written']);
});

it('makes no second request for a reload that comes before the loader is called', async () => {
  const { watch, answer, advance, calls } = setUp({ storage: 'localStorage' });
  const { orders, seen } = watch();
  orders.reload();

  await answer('a');
  await advance(HOUR);
  expect([calls.length, seen.at(-1)]).toEqual([1, 'resolved a']);
});

it('saves a response that is too large for localStorage without a log', async () => {
  const { watch, answer, device, logs } = setUp();
  device.onStorageCall = ({ disk, text }) => {
    if (disk === 'localStorage' && text?.length > 5000)
      throw new DOMException('', 'QuotaExceededError');
  };
  watch();

  await answer('x'.repeat(6000));
  expect([[...device.indexedDB.values()].join().length > 6000, logs]).toEqual([true, []]);
});

it('waits only once for a tab that hangs, when it reloads', async () => {
  const { watchers, answer, advance, calls } = setUp();
  const [hanging, other] = watchers(2);
  await answer('a');
  hanging.orders.reload();
  await advance();

  other.orders.reload();
  await advance(10 * SECOND);
  await answer('b');
  expect([calls.length, other.seen.at(-1)]).toEqual([3, 'resolved b']);
});

it.each([
  ['is silent in a hidden tab', (tab) => tab.hide(), []],
  ['is reported if the page is left first', (tab) => tab.close(), ['storage-full']],
])('an unsaved value that is too large for localStorage %s', async (name, leave, expected) => {
  const { openTab, advance, device, logs } = setUp();
  const tab = openTab();
  await advance();
  device.onStorageCall = ({ disk, text }) => {
    if (disk === 'localStorage' && text?.length > 5000)
      throw new DOMException('', 'QuotaExceededError');
  };

  tab.store.setData('device', 'large', 'x'.repeat(6000));
  leave(tab);
  await advance();
  expect(logs).toEqual(expected);
});
