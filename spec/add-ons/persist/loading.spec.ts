import { z } from 'zod';
import { browserProfile, encrypted, KEY, signedInStore } from '../../support/stores';
import { cartIn, initial, savedCart, writesTo } from './support';

const seedCart = (profile, value, options = {}) =>
  profile.seed((store) => store.setData('user', 'cart', value, options));

describe('persist, as the saved value arrives', () => {
  it('restores it over initial at once if it has loaded, and saves nothing', () => {
    const { store, log } = signedInStore({ initial: { user: { cart: { items: ['tea'] } } } });
    const writes = writesTo(store);
    const cart = cartIn(store);

    expect(cart.restored).toEqual([{ ...initial, items: ['tea'] }]);
    expect(writes).toEqual([]);
    expect(log.entries).toEqual([]);
  });

  it('neither restores nor saves where there is no value', () => {
    const { store } = signedInStore();
    expect(cartIn(store).restored).toEqual([]);
    expect(store.hasData('user', 'cart')).toBe(false);
  });

  it('lays each leaf that the host changed meanwhile over it, and saves the result', async () => {
    const profile = browserProfile();
    await seedCart(profile, savedCart({ items: ['tea'], address: { city: 'Oslo', zip: '0150' } }));
    const { store } = profile.open();
    const cart = cartIn(store);
    cart.change({ address: { city: '', zip: '5003' }, open: true });
    expect(store.getEntryInfo('user', 'cart').state).toBe('loading');
    await store.ready();

    const merged = savedCart({ items: ['tea'], address: { city: 'Oslo', zip: '5003' } });
    expect(cart.state).toEqual({ ...merged, open: true });
    expect(store.getData('user', 'cart')).toEqual(merged);
    expect(profile.log.entries).toEqual([]);
  });

  it('keeps rows that were added meanwhile, and lets a saved Set win with one warning', async () => {
    const profile = browserProfile();
    await seedCart(profile, { a: [1], b: new Set([1]), c: [] });
    const { store } = profile.open();
    const cart = cartIn(store, { initial: { a: [], b: new Set(), c: [] } });
    cart.change({ a: [2], b: new Set([2]), c: [2] });
    await store.ready();

    expect(cart.state).toEqual({ a: [1, 2], b: new Set([1]), c: [2] });
    expect(profile.log.entries).toMatchObject([{ level: 'warn', code: 'not-loaded' }]);
  });

  it('does not take a blank first row for the saved one, if neither has an id', async () => {
    const profile = browserProfile();
    await seedCart(profile, { rows: [{ name: 'saved' }] });
    const { store } = profile.open();
    const cart = cartIn(store, { initial: { rows: [{ name: '' }] } });
    cart.change({ rows: [{ name: 'x' }] });
    await store.ready();

    expect(cart.state).toEqual({ rows: [{ name: 'saved' }] });
    expect(profile.log.codes()).toEqual(['not-loaded']);
  });

  it('keeps a removal that the host made meanwhile', async () => {
    const profile = browserProfile();
    await seedCart(profile, { byId: { a: 1, b: 2 } });
    const { store } = profile.open();
    const cart = cartIn(store, { initial: { byId: { a: 1 } } });
    cart.change({ byId: {} });
    await store.ready();

    expect(cart.state).toEqual({ byId: { b: 2 } });
  });

  describe('with a list of ids and a table of rows', () => {
    const table = (names) => ({
      ids: Object.keys(names).map(Number),
      rows: Object.fromEntries(Object.entries(names).map(([id, name]) => [id, { name }])),
    });

    it.each([
      [
        'adds a row',
        { 1: 'old', 3: 'mine' },
        { 1: 'old', 2: 'saved' },
        { 1: 'old', 2: 'saved', 3: 'mine' },
      ],
      ['removes a row', {}, { 1: 'old', 2: 'saved' }, { 2: 'saved' }],
      ['edits a row that is gone', { 1: 'mine' }, { 2: 'saved' }, { 2: 'saved' }],
      [
        'edits and adds',
        { 1: 'mine', 3: 'mine' },
        { 1: 'old', 2: 'saved' },
        { 1: 'mine', 2: 'saved', 3: 'mine' },
      ],
      ['alone changes the ids', { 1: 'old', 3: 'mine' }, { 1: 'saved' }, { 1: 'saved', 3: 'mine' }],
    ])('keeps the two in step if the host %s', async (_, mine, saved, merged) => {
      const profile = browserProfile();
      await seedCart(profile, { ...table(saved), seen: { a: 1 } });
      const { store } = profile.open();
      const cart = cartIn(store, { initial: { ...table({ 1: 'old' }), seen: {} } });
      cart.change({ ...table(mine), seen: { b: 2 } });
      await store.ready();

      expect(cart.state).toEqual({ ...table(merged), seen: { a: 1, b: 2 } });
      expect(store.getData('user', 'cart')).toEqual(cart.state);
    });
  });

  it('waits in silence for the encryption key, and then merges', async () => {
    const profile = browserProfile();
    await seedCart(profile, savedCart({ items: ['tea'] }), encrypted);
    const { store } = await profile.visit({ key: null });
    const cart = cartIn(store, encrypted);
    cart.change({ note: 'early' });
    store.setEncryptionKey(KEY);

    const merged = savedCart({ items: ['tea'], note: 'early' });
    expect(cart.state).toEqual({ ...merged, open: false });
    expect(store.getData('user', 'cart', encrypted)).toEqual(merged);
    expect(profile.log.entries).toEqual([]);
  });

  it('saves nothing over a value that another key has sealed', async () => {
    const profile = browserProfile();
    await seedCart(profile, savedCart({ items: ['tea'] }), encrypted);
    const { store } = await profile.visit({ key: 'wrong' });
    const cart = cartIn(store, encrypted);
    for (const note of ['a', 'b', 'c']) cart.change({ note });
    await store.flush();

    expect(cart.state.note).toBe('c');
    expect(profile.log.codes()).toEqual(['wrong-key']);
    expect(await profile.saved('user', 'cart', encrypted)).toEqual(savedCart({ items: ['tea'] }));
  });

  it.each(['text', null, [1]])('says once that %j is no state, and leaves it', (value) => {
    const { store, log } = signedInStore({ initial: { user: { cart: value } } });
    const cart = cartIn(store);
    for (const note of ['a', 'b']) cart.change({ note });

    expect(store.getData('user', 'cart')).toEqual(value);
    expect(log.codes()).toEqual(['invalid-value']);
    store.deleteData('user', 'cart');
    expect(store.getData('user', 'cart')).toEqual(savedCart({ note: 'b' }));
  });

  it('migrates and checks a declared entry', async () => {
    const profile = browserProfile();
    await seedCart(profile, { item: 'tea' });
    const schema = z.object({ items: z.array(z.string()) });
    const migrate = ({ item }) => ({ items: [item] });
    const { store } = profile.open({
      entries: { user: { cart: { schema, version: 1, migrate } } },
    });
    const cart = cartIn(store, { pick: ['items'] });
    await store.ready();
    expect(cart.state.items).toEqual(['tea']);

    cart.change({ items: [4] });
    expect(profile.log.codes()).toEqual(['validation-failed']);
    expect(store.getData('user', 'cart')).toEqual({ items: ['tea'] });
  });

  it('hands over values that the host may change, in place of initial too', () => {
    const first = Object.freeze({ rows: Object.freeze([]), tags: new Set(), at: null });
    const { store } = signedInStore({ initial: { user: { cart: { at: new Date(5) } } } });
    const cart = cartIn(store, { initial: first });
    cart.state.at.setTime(6);
    store.activeUser = 'next';
    cart.state.rows.push('x');
    cart.state.tags.add('x');
    store.activeUser = 'third';

    expect(cart.state).toEqual({ rows: [], tags: new Set(), at: null });
    expect(store.forIdentity({ user: 'u-1' }).getData('user', 'cart')).toEqual({ at: new Date(5) });
  });

  it('does not restart a ttl by a visit, and returns to initial as it ends', async () => {
    const profile = browserProfile();
    await seedCart(profile, savedCart({ note: 'old' }), { ttl: 1000 });
    await profile.advance(600);
    const cart = cartIn((await profile.visit()).store, { ttl: 1000 });
    cart.change({ open: true });
    await profile.advance(400);

    expect(cart.restored.map(({ note }) => note)).toEqual(['old', '']);
    expect(cart.state).toEqual({ ...initial, open: true });
  });
});
