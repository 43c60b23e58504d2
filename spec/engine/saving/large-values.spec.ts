/** @jest-environment node */
import { collection } from 'rx-context-store';
import { settle } from '../../model/support/marbles';
import { seededRandom } from '../../support/random';
import { current, record } from '../../support/record';
import { browserProfile, encrypted, KEY, signedInStore, throwing } from '../../support/stores';

const form = (rows = 1000) => ({
  rows: Array.from({ length: rows }, (_, id) => ({ id, name: `row ${id}`.padEnd(80) })),
});

function callsTo(method: 'parse' | 'stringify', work: () => void) {
  const spy = jest.spyOn(JSON, method);
  work();
  const { length } = spy.mock.calls;
  spy.mockRestore();
  return length;
}

describe('a large value', () => {
  it('is neither parsed nor encoded to read or write one field', () => {
    const { store } = signedInStore();
    store.setData('user', 'form', form());
    const seen = record<any>(store.select('user', 'form'));
    const at = { dataPath: 'rows.5.name' };
    const edit = () => {
      store.setData('user', 'form', 'new', at);
      expect(store.getData('user', 'form', at)).toBe('new');
    };

    expect(callsTo('parse', edit)).toBe(0);
    expect(callsTo('stringify', edit)).toBeLessThan(2);
    expect(seen[1].rows[6]).toBe(seen[0].rows[6]);
  });

  it("shares its unchanged rows when it is written whole, and none of the caller's", () => {
    const { store } = signedInStore();
    const value = form();
    store.setData('user', 'form', value);
    const seen = record<any>(store.select('user', 'form'));

    value.rows[5].name = 'changed in place';
    store.setData('user', 'form', value);

    expect(seen.map(({ rows }) => rows[5].name.trim())).toEqual(['row 5', 'changed in place']);
    expect(seen[1].rows[6]).toBe(seen[0].rows[6]);
    expect(Object.isFrozen(value.rows[6])).toBe(false);
  });

  it('leaves one copy on the disk after many saves, without reading any back', async () => {
    const { visit, inject, advance, device, saved } = browserProfile();
    const { store } = await visit();
    const at = { dataPath: 'rows.0.name' };
    store.setData('user', 'form', form());
    const read = jest.fn();
    inject('indexedDB', ['get', 'readAll'], read);
    for (const name of ['a', 'ab', 'abc']) {
      await store.flush();
      const next = form();
      next.rows[0].name = name;
      store.setData('user', 'form', next);
    }
    await store.flush();
    expect(device.indexedDB.size).toBe(4);

    await advance(1000);

    expect([device.indexedDB.size, read.mock.calls.length]).toEqual([1, 0]);
    expect(await saved('user', 'form', at)).toBe('abc');
  });

  it('is refused by the path write that takes it past the limit', () => {
    const { store, log } = signedInStore();
    const write = (dataPath) => store.setData('user', 'big', 'x'.repeat(12e6), { dataPath });

    expect(['a', 'b', 'c'].map(write)).toEqual([true, true, false]);
    expect(log.codes()).toEqual(['limit-exceeded']);
  });
});

describe.each([{}, encrypted])('a write right after a large save, with options %j', (options) => {
  /** `device.settle()` would end the wait, so this lets only promises settle. */
  async function waiting(prepare?) {
    const profile = browserProfile();
    const tab = await profile.visit();
    prepare?.(profile);
    tab.store.setData('user', 'form', form(), options);
    await tab.store.flush();
    const commits = [];
    profile.inject('indexedDB', ['set'], ({ text }) => void commits.push(text));
    for (const name of ['a', 'ab', 'abc']) {
      tab.store.setData('user', 'form', name, { ...options, dataPath: 'rows.0.name' });
      await settle();
    }
    const savedName = () => profile.saved('user', 'form', { ...options, dataPath: 'rows.0.name' });
    return { ...profile, tab, commits, savedName };
  }

  const runFor = (scheduler, ms) => {
    scheduler.maxFrames = scheduler.frame + ms;
    scheduler.flush();
  };

  it('waits about a millisecond for each KB, and is then saved once', async () => {
    const { tab, commits, scheduler } = await waiting();
    runFor(scheduler, 90);
    await settle();
    expect([commits.length, current(tab.store.status$)]).toEqual([0, 'saving']);

    runFor(scheduler, 150);
    await settle();
    expect([commits.length, current(tab.store.status$)]).toEqual([1, 'saved']);
  });

  it.each([
    ['flush()', ({ tab }) => tab.store.flush()],
    [
      'exclusive()',
      ({ tab }) => void tab.store.exclusive('lock', () => new Promise(() => undefined)),
    ],
    ['an erase', ({ tab }) => void tab.store.eraseUser('somebody else')],
    ['destroy()', ({ tab }) => tab.store.destroy()],
    ['hiding the page', ({ tab }) => tab.hide()],
    ['settle()', ({ device }) => device.settle()],
  ])('goes at once on %s', async (_, end) => {
    const profile = await waiting();
    await end(profile);
    await settle();

    expect(profile.commits.filter((text) => text.includes('"form"'))).toHaveLength(1);
  });

  it('does not wait if it may not fit in localStorage', async () => {
    const { commits } = await waiting(
      ({ device }) => void device.localStorage.set('x', 'x'.repeat(4.95e6)),
    );

    expect(commits).toHaveLength(3);
  });

  it('does not wait if localStorage takes less than is usual', async () => {
    const { commits } = await waiting(({ device }) => {
      device.localStorage.set = function (name, text) {
        if (text.length > 100) throwing('QuotaExceededError')();
        return Map.prototype.set.call(this, name, text);
      };
    });

    expect(commits).toHaveLength(3);
  });

  it('survives a revoked key and a closed tab', async () => {
    const { tab, savedName } = await waiting();
    tab.store.revokeEncryptionKey();
    tab.close();

    expect(await savedName()).toBe('abc');
  });

  it('keeps the key that was in force at its call', async () => {
    const { tab, savedName } = await waiting();
    tab.store.setEncryptionKey(`not ${KEY}`);
    await tab.store.flush();

    expect(await savedName()).toBe('abc');
  });
});

describe('live lists', () => {
  it('equal a fresh listing after any change', async () => {
    const { visit, advance, device } = browserProfile();
    const stores = [(await visit()).store, (await visit()).store];
    const lists = stores.map((store) => collection<any>(store, 'user', 'items', { ttl: 40 }));
    const [keys, items] = [record(stores[0].selectKeys('user', 'a')), record(lists[0].list$)];
    const random = seededRandom(7);

    for (let step = 0; step < 600; step++) {
      const [tab, id] = [random(4) === 0 ? 1 : 0, 'ab'[random(2)] + random(6)];
      const [store, list] = [stores[tab], lists[tab]];
      [
        () => [store.setData('user', id, step, { ttl: 40 }), list.add({ id, step })],
        () => list.add({ step }),
        () => [store.deleteData('user', id), list.remove(id)],
        () => list.update(id, { step }),
        () => store.batchSet(['a7', id].map((key) => ({ boundary: 'user', key, value: step }))),
        () => random(10) === 0 && [store.clearData('user', { partialKey: id[0] }), list.clear()],
      ][random(6)]();
      await (random(2) ? advance(random(4)) : device.settle());

      expect(keys.at(-1)).toEqual(stores[0].findKeys('user', 'a'));
      expect(items.at(-1)).toEqual(lists[0].list());
    }
  });

  it('drop what has expired during sleep at the next write', async () => {
    const { visit, device } = browserProfile();
    const { store } = await visit();
    store.setData('user', 'timed', 1, { ttl: '1h' });
    const keys = record(store.selectKeys('user'));
    device.shiftClock(7_200_000);
    store.setData('user', 'new', 1);

    expect(keys).toEqual([['timed'], ['new']]);
  });

  it('look at no other key when one is added', () => {
    const { store } = signedInStore();
    const list = collection(store, 'user', 'items');
    record(list.list$);
    record(store.selectKeys('user'));
    const lookUps = (count) => {
      for (let n = 0; n < count; n++) store.setData('user', list.add({ n }), n);
      const get = jest.spyOn(Map.prototype, 'get');
      store.setData('user', list.add({}), 0);
      const { length } = get.mock.calls;
      get.mockRestore();
      return length;
    };

    expect(lookUps(500)).toBe(lookUps(5));
  });
});
