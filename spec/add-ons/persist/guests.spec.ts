import { classCodec } from 'rx-context-store';
import { z } from 'zod';
import {
  browserProfile,
  encrypted,
  KEY,
  OTHER,
  signedInStore,
  throwing,
  USER,
} from '../../support/stores';
import { authDevice } from '../session/auth-support';
import { cartIn } from './support';

const initial = { items: [], open: false };

describe('persist, for a guest', () => {
  let profile, merge;
  beforeEach(() => {
    profile = browserProfile();
    merge = jest.fn((guest, saved) => ({ ...saved, items: [...saved.items, ...guest.items] }));
  });

  /** A tab with a basket, as it is after `start` has opened it. */
  function shop(tab, { guest = {}, ...options }: any = {}, boundary = 'user') {
    const cart = cartIn(tab.store, { initial, guest: { merge, ...guest }, ...options }, boundary);
    const add = (item) => cart.change({ items: [...cart.state.items, item] });
    return { tab, store: tab.store, cart, add, items: () => cart.state.items };
  }
  const visit = async (options = {}, storeOptions = {}) =>
    shop(await profile.visit({ user: null, key: null, ...storeOptions }), options);
  const settle = () => profile.advance(10_000);
  const seed = (items, options = {}) =>
    profile.seed((store) => store.setData('user', 'cart', { items }, options));
  const inTab = ({ tab }) => [...tab.sessionStorage].flat().join();

  it('keeps the state through a reload, merges it once, and starts afresh after a sign-out', async () => {
    await seed(['saved']);
    const first = await visit();
    first.add('tea');
    expect([profile.disk().includes('tea'), inTab(first).includes('tea')]).toEqual([false, true]);
    const { store, items, ...page } = shop(await profile.reload(first.tab, { user: null }));
    expect(items()).toEqual(['tea']);

    store.activeUser = USER;
    await settle();
    expect([items(), merge.mock.calls.length]).toEqual([['saved', 'tea'], 1]);
    expect([store.findKeys('user'), inTab(page).includes('tea')]).toEqual([['cart'], false]);
    expect(await profile.saved('user', 'cart')).toEqual({ items: ['saved', 'tea'] });

    for (const user of [null, OTHER]) {
      store.activeUser = user;
      await settle();
      expect(items()).toEqual([]);
    }
    expect([merge.mock.calls.length, profile.log.entries]).toEqual([1, []]);
  });

  it('merges after a sign-in redirect, into the initial state of a new user', async () => {
    const first = await visit();
    first.add('tea');
    const { items } = shop(await profile.reload(first.tab));
    await settle();
    expect([items(), merge.mock.calls]).toEqual([
      ['tea'],
      [[{ ...initial, items: ['tea'] }, initial]],
    ]);
  });

  it('merges each guest in turn, also within one millisecond', async () => {
    const { store, add, items } = await visit();
    for (const item of ['tea', 'jam']) {
      store.activeUser = null;
      add(item);
      store.activeUser = USER;
    }
    await settle();
    expect(items()).toEqual(['tea', 'jam']);
  });

  it('merges nothing for a guest who changed nothing, or undid it', async () => {
    const { store, cart, add } = await visit();
    add('tea');
    cart.change({ items: [], open: true });
    store.activeUser = USER;
    await settle();
    expect([merge.mock.calls, store.findKeys('user')]).toEqual([[], []]);
  });

  it('merges once for two tabs that share the copy and sign in together', async () => {
    const shared = { guest: { storage: 'localStorage' } };
    const tabs = [await visit(shared), await visit(shared)];
    tabs[0].add('tea');
    await settle();
    tabs[1].add('jam');
    for (const { store } of tabs) store.activeUser = USER;
    await settle();

    expect(tabs.map(({ items }) => items())).toEqual(Array(2).fill(['tea', 'jam']));
    expect([merge.mock.calls.length, profile.log.entries]).toEqual([1, []]);
  });

  it('merges once though a duplicated tab signs in days later', async () => {
    const first = await visit();
    first.add('tea');
    const twin = profile.open({ user: null });
    for (const [name, text] of first.tab.sessionStorage) twin.sessionStorage.set(name, text);
    const second = shop(await profile.reload(twin, { user: null }));
    expect(second.items()).toEqual(['tea']);
    for (const { store } of [first, second]) {
      store.activeUser = USER;
      await profile.advance(3 * 24 * 3600_000);
    }
    expect([second.items(), inTab(second).includes('tea')]).toEqual([['tea'], false]);
  });

  it.each([0, 1, 2, 3, 4])('merges once if the page dies after %i writes', async (writes) => {
    await seed(['saved']);
    const first = await visit();
    first.add('tea');
    let count = 0;
    const hang = () => (count++ < writes ? undefined : new Promise(() => undefined));
    const mend = profile.inject('indexedDB', ['set'], hang);
    first.store.activeUser = USER;
    await profile.advance(100);
    const items = [...first.tab.sessionStorage];
    first.tab.crash();
    mend();
    const tab = profile.open();
    for (const [name, text] of items) tab.sessionStorage.set(name, text);
    const next = shop(await profile.reload(tab));
    await settle();

    expect([next.items(), inTab(next).includes('tea')]).toEqual([['saved', 'tea'], false]);
  });

  it('keeps the copy until a failing disk has taken the result', async () => {
    const page = await visit();
    page.add('tea');
    const mend = profile.inject('indexedDB', ['set'], throwing('UnknownError'));
    page.store.activeUser = USER;
    await settle();
    expect([page.items(), inTab(page).includes('tea')]).toEqual([['tea'], true]);

    mend();
    await profile.advance(120_000);
    expect([page.items(), inTab(page).includes('tea')]).toEqual([['tea'], false]);
  });

  describe('with an encrypted entry', () => {
    const sealed = { ...encrypted, guest: { storage: 'sessionStorage' } };

    it('waits for the key, and takes a locked user for no guest', async () => {
      await seed(['saved'], encrypted);
      const page = await visit(sealed);
      page.add('tea');
      page.store.activeUser = USER;
      await settle();
      expect([page.items(), merge.mock.calls]).toEqual([[], []]);
      page.store.setEncryptionKey(KEY);
      await settle();
      expect(page.items()).toEqual(['saved', 'tea']);

      page.store.revokeEncryptionKey();
      page.add('locked');
      await settle();
      expect(inTab(page) + profile.disk()).not.toMatch(/tea|saved|locked/);
    });

    it('leaves a copy that is not merged yet to the first user who signed in', async () => {
      const { store, add, items, cart } = await visit(sealed);
      add('tea');
      cart.subscription.unsubscribe();
      for (const user of [USER, null]) store.activeUser = user;
      const later = shop({ store }, sealed);
      const seen = [later.items()];
      for (const user of [OTHER, USER]) {
        store.activeUser = user;
        store.setEncryptionKey(`key of ${user}`);
        await settle();
        seen.push(later.items());
      }
      expect([items(), seen]).toEqual([['tea'], [[], [], ['tea']]]);
    });
  });

  it('has no guest until a session knows of nobody, and a new one after a sign-out', async () => {
    const world = authDevice();
    const first = await world.open(null);
    shop(first).add('tea');
    first.user$.next(undefined);
    const next = await world.reload(first);
    const { items, add } = shop(next);
    add('whose?');
    const seen = [items()];
    for (const user of [null, 'ada']) seen.push((await world.name(next, user), items()));
    await next.session.signOut();

    expect([...seen, items()]).toEqual([['whose?'], ['tea'], ['tea'], []]);
    expect(merge).toHaveBeenCalledTimes(1);
  });

  it('works in a strict store, for a subject that is chosen after the sign-in', async () => {
    const entries = { subject: { cart: {} } };
    const tab = await profile.visit({ user: null, subject: null, strict: true, entries });
    const { store, add, items } = shop(tab, {}, 'subject');
    add('tea');
    store.activeUser = USER;
    await settle();
    expect(items()).toEqual([]);
    store.activeSubject = 'firm';
    await settle();
    expect([items(), profile.log.entries]).toEqual([['tea'], []]);
  });

  it("goes by the entry's version, codec and ttl", async () => {
    class Basket {
      items = [];
    }
    const first = await visit({ initial: { item: '' } });
    first.cart.change({ item: 'tea' });
    const migrate = ({ item }) => ({ items: [item] });
    const cart = { version: 1, migrate, codec: classCodec(Basket), ttl: '1m' };
    const tab = profile.open({ user: null, entries: { user: { cart } } });
    for (const [name, text] of first.tab.sessionStorage) tab.sessionStorage.set(name, text);
    const next = shop(await profile.reload(tab, { user: null }));
    next.add('jam');
    expect(next.items()).toEqual(['tea', 'jam']);

    await profile.advance(61_000);
    expect([next.items(), profile.log.entries]).toEqual([[], []]);
  });

  it.each([
    ['throws', throwing('Error'), 'callback-failed'],
    ['returns nothing', () => undefined, 'invalid-value'],
    ['fails the schema', () => ({ items: [1] }), 'validation-failed'],
  ])('reports once a merge that %s, and keeps both states', async (_, faulty, code) => {
    await seed(['saved']);
    const entries = { user: { cart: { schema: z.object({ items: z.array(z.string()) }) } } };
    const page = await visit({ guest: { merge: faulty } }, { entries });
    page.add('tea');
    page.store.activeUser = USER;
    await settle();
    page.add('jam');
    await settle();

    expect([page.items(), profile.log.codes()]).toEqual([['saved', 'jam'], [code]]);
    expect(inTab(page)).toContain('tea');
  });

  it.each([
    ['guest', { guest: true }, 'user'],
    ['guest', { guest: { merge: () => 1 } }, 'device'],
    ['guest.merge', { guest: {} }, 'user'],
    ['guest.storage', { guest: { merge: () => 1 }, ...encrypted }, 'user'],
    ['guest.storage', { guest: { merge: () => 1, ...encrypted } }, 'user'],
  ])('throws a TypeError that names %s', (name, options, boundary) => {
    const start = () => cartIn(signedInStore().store, options, boundary);
    expect(start).toThrow(TypeError);
    expect(start).toThrow(`"${name}"`);
  });

  it('lets go of the host when the store is destroyed', async () => {
    const { store, cart } = await visit();
    await store.destroy();
    expect(cart.subscription.closed).toBe(true);
  });
});
