/** @jest-environment node */
import { browserProfile } from '../../support/stores';
import { HOUR, MINUTE, START } from '../../support/virtual-time';

const iso = (time) => new Date(time).toISOString();

/** A device that is `fast`, whose time server has yet to answer. */
function firstVisit(fast = 2 * HOUR) {
  const profile = browserProfile();
  const server = Object.assign(profile.timeServer(), { isUp: false });
  profile.device.shiftClock(fast);
  return { ...profile, server, open: () => profile.open(server.options) };
}

const WRITES = {
  setData: (store, expiresAt) => store.setData('user', 'token', { a: 1 }, { expiresAt }),
  'a path write': (store, expiresAt) =>
    store.setData('user', 'token', 1, { dataPath: 'a', expiresAt }),
  mergeData: (store, expiresAt) => store.mergeData('user', 'token', { a: 1 }, { expiresAt }),
  updateData: (store, expiresAt) =>
    store.updateData('user', 'token', () => ({ a: 1 }), { expiresAt }),
  'an import': (store, at) =>
    store.importData('user', { token: { data: { a: 1 }, expiry: iso(at) } }),
  'an import with its own times': (store, at) =>
    store.importData('user', {
      token: { data: { a: 1 }, expiry: iso(at), createdAt: iso(START), updatedAt: iso(START) },
    }),
};

describe.each(Object.entries(WRITES))(
  '%s, on a fast device that no server has checked,',
  (_, write) => {
    it.each([
      ['an hour ahead', START + HOUR, { a: 1 }],
      ['really over', START - HOUR, undefined],
    ])('is readable until the server judges it (%s)', async (_, at, after) => {
      const { open, server, advance } = firstVisit();
      Object.assign(server, { isUp: true, latency: 2000 });
      const { store } = open();
      write(store, at);
      expect(store.getData('user', 'token')).toEqual({ a: 1 });
      await advance(1000);
      expect(store.getData('user', 'token')).toEqual({ a: 1 });

      await advance(2000);
      expect(store.getData('user', 'token')).toEqual(after);
      await advance(HOUR - 5000);
      expect(store.getData('user', 'token')).toEqual(after);
      await advance(3000);
      expect(store.getData('user', 'token')).toBeUndefined();
    });

    it('is hidden after a minute without an answer, and comes back with one', async () => {
      const { open, server, advance } = firstVisit();
      const { store } = open();
      const seen = [];
      write(store, START + HOUR);
      store.select('user', 'token').subscribe((value) => seen.push(value));

      await advance(MINUTE - 1);
      expect(seen).toEqual([{ a: 1 }]);
      await advance(1);
      expect(seen).toEqual([{ a: 1 }, undefined]);
      server.isUp = true;
      await advance(2 * MINUTE);
      expect(seen).toEqual([{ a: 1 }, undefined, { a: 1 }]);
    });
  },
);

describe('a value written before any server has answered', () => {
  it.each([
    ['35 seconds', 35_000, 30_000],
    ['a year', 365 * 24 * HOUR, HOUR],
  ])('is readable on a device that is %s fast', (_, fast, lifetime) => {
    const { store } = firstVisit(fast).open();
    store.setData('user', 'code', '4711', { expiresAt: START + lifetime });

    expect(store.getData('user', 'code')).toBe('4711');
  });

  it.each([0, 1, new Date(0), START, START - 1000])('is over at once with expiresAt %p', (at) => {
    const { store } = firstVisit(0).open();
    store.setData('user', 'token', 't', { expiresAt: at });

    expect(store.getData('user', 'token')).toBeUndefined();
  });

  it('is readable after a redirect, and keeps its fields under an early path write', async () => {
    const { open, server, advance } = firstVisit();
    const first = open();
    first.store.setData('user', 'token', { access: 't' }, { expiresAt: START + HOUR });
    first.close();
    const { store } = open();
    store.setData('user', 'token', true, { dataPath: 'used' });
    await advance(500);
    expect(store.getData('user', 'token')).toEqual({ access: 't', used: true });

    server.isUp = true;
    await advance(MINUTE);
    expect(store.getDataMetadata('user', 'token')).toMatchObject({
      data: { access: 't', used: true },
      expiry: iso(START + HOUR),
    });
  });

  it('stays hidden if it comes from a backup in which it expired long ago', () => {
    const { store } = firstVisit(0).open();
    const [expiry, updatedAt] = [30, 31].map((days) => iso(START - days * 24 * HOUR));
    store.importData('user', { token: { data: 't', expiry, updatedAt } });

    expect(store.getData('user', 'token')).toBeUndefined();
  });

  it('keeps the times of its import', async () => {
    const { open, server, advance } = firstVisit();
    const { store } = open();
    WRITES['an import with its own times'](store, START + HOUR);
    server.isUp = true;
    await advance(MINUTE);

    expect(store.getDataMetadata('user', 'token')).toMatchObject({ updatedAt: iso(START) });
  });
});

describe.each([0, 2 * HOUR])('on a device that a server once found %d ms fast', (fast) => {
  async function laterVisit() {
    const visit = firstVisit(fast);
    visit.server.isUp = true;
    await visit.seed((store) => store.getServerTime(), visit.server.options);
    visit.server.isUp = false;
    return visit;
  }

  it.each(Object.entries(WRITES))('%s that is already over is never shown', async (_, write) => {
    const { store } = (await laterVisit()).open();
    write(store, START - HOUR);

    expect(store.getData('user', 'token')).toBeUndefined();
  });

  it('an early path write takes nothing from a value that was written already over', async () => {
    const { open, advance } = await laterVisit();
    const first = open();
    first.store.setData('user', 'token', { access: 't' }, { expiresAt: START - HOUR });
    first.close();
    const { store } = open();
    store.setData('user', 'token', true, { dataPath: 'used' });
    await advance(500);

    expect(store.getDataMetadata('user', 'token')).toMatchObject({ expiry: null });
    expect(store.getData('user', 'token')).toEqual({ used: true });
  });
});
