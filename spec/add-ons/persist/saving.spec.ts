import fc from 'fast-check';
import { persist } from 'rx-context-store';
import { BehaviorSubject, Subject } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { z } from 'zod';
import { browserProfile, signedInStore } from '../../support/stores';
import { cartIn, initial, inRound, savedCart, writesTo } from './support';

describe('persist, as the host changes', () => {
  it('saves the picked fields, and writes nothing for the others', () => {
    const { store } = signedInStore();
    const writes = writesTo(store);
    const cart = cartIn(store, { pick: ['items', 'address'], omit: ['address.zip'] });
    cart.change({ open: true, note: 'x', address: { city: '', zip: '0150' } });
    cart.change({ items: ['tea'] });

    expect(writes).toEqual([{ items: ['tea'], address: { city: '' } }]);
    expect(cart.restored).toEqual([]);
  });

  it('leaves functions in the host', () => {
    const add = () => undefined;
    const { store } = signedInStore({ initial: { user: { cart: { n: 1, add: 'old' } } } });
    const cart = cartIn(store, { initial: { n: 0, add } });
    expect(cart.state).toEqual({ n: 1, add });
    cart.change({ n: 2 });
    expect(store.getData('user', 'cart')).toEqual({ n: 2 });
  });

  it('omits a field of a row and of an instance, and drops one that was saved before', () => {
    class Card {
      name = 'A';
      number = '4111';
    }
    const { store } = signedInStore({ initial: { user: { cart: { pin: '1234' } } } });
    const first = { pin: '', rows: [], card: null };
    const cart = cartIn(store, { initial: first, omit: ['pin', 'rows.0.pin', 'card.number'] });
    cart.change({ rows: [{ id: 1, pin: '1' }], card: new Card() });

    expect(cart.state.pin).toBe('');
    expect(store.getData('user', 'cart')).toEqual({ rows: [{ id: 1 }], card: { name: 'A' } });
  });

  it('does not walk a branch that is the same object, and saves only the change', async () => {
    const { visit, inject } = browserProfile();
    const { store } = await visit();
    let reads = 0;
    const counted = (row) => new Proxy(row, { get: (target, name) => (reads++, target[name]) });
    const rows = Array.from({ length: 50 }, (_, id) => counted({ id, done: false }));
    const cart = cartIn(store, { initial: { rows: [] } });
    cart.change({ rows: [...rows, { id: 50, done: false }] });
    await store.flush();
    const commits = [];
    inject('indexedDB', ['set'], ({ text }) => void commits.push(text));
    reads = 0;
    cart.change({ rows: [...rows, { id: 50, done: true }] });
    await store.flush();

    expect(reads).toBe(0);
    expect(commits).toEqual([expect.stringContaining('["set",["rows","50","done"],true,')]);
    expect(commits[0].length).toBeLessThan(500);
  });

  it('holds exactly the state after any run of changes', () => {
    const name = fc.constantFrom('a', 'b', '1', '0', 'x.y', '', '__proto__', 'constructor');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(1, 2, null, undefined, 'a', new Date(1)),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.array(fc.tuple(name, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
      ),
    }));
    const change = fc.record({ p: value, q: value }, { requiredKeys: [], noNullPrototype: true });
    const check = (changes) => {
      const { store, log } = signedInStore();
      const cart = cartIn(store, { initial: { p: 0, q: 0 } });
      for (const fields of changes) {
        cart.change(fields);
        expect(store.getData('user', 'cart') ?? { p: 0, q: 0 }).toEqual(cart.state);
      }
      expect([log.entries, cart.restored]).toEqual([[], []]);
    };
    fc.assert(fc.property(fc.array(change), check), { seed: 12, numRuns: 300 });
  });

  it.each([
    ['before', (subject) => subject],
    ['after', (subject) => subject.asObservable()],
  ])(
    'saves the last state where a subscriber from %s it changes the host',
    async (when, expose) => {
      const { store } = signedInStore({ initial: { user: { cart: { n: 1 } } } });
      const subject = new BehaviorSubject({ n: 0 });
      const react = () => subject.subscribe(({ n }) => n > 9 && subject.next({ n: 9 }));
      const restore = (state) => subject.next(state);
      if (when === 'before') react();
      persist(store, 'user', 'cart', { state$: expose(subject), restore, initial: { n: 0 } });
      if (when === 'after') react();
      await Promise.resolve();
      subject.next({ n: 10 });

      expect(store.getData('user', 'cart')).toEqual({ n: 9 });
    },
  );

  it('keeps what the user typed where a schema trims it', () => {
    const schema = z.object({ note: z.string().trim() });
    const { store } = signedInStore({ entries: { user: { cart: { schema } } } });
    const cart = cartIn(store, { pick: ['note'] });
    cart.change({ note: 'two ' });

    expect([cart.state.note, store.getData('user', 'cart')]).toEqual(['two ', { note: 'two' }]);
  });

  it('gives a schema the whole change at once', () => {
    const schema = z.object({ from: z.number(), to: z.number() }).refine((v) => v.from < v.to);
    const { store, log } = signedInStore({ entries: { user: { cart: { schema } } } });
    const cart = cartIn(store, { initial: { from: 0, to: 1 } });
    cart.change({ to: 2 });
    cart.change({ from: 5, to: 6 });

    expect([store.getData('user', 'cart'), log.entries]).toEqual([{ from: 5, to: 6 }, []]);
  });

  it('changes the right row where a schema sorts them', () => {
    const schema = z.object({ items: z.array(z.string()).transform((items) => items.toSorted()) });
    const { store } = signedInStore({ entries: { user: { cart: { schema } } } });
    const cart = cartIn(store, { pick: ['items'] });
    cart.change({ items: ['tea', 'jam'] });
    cart.change({ items: ['rye', 'jam'] });

    expect(store.getData('user', 'cart')).toEqual({ items: ['jam', 'rye'] });
  });

  class Link {
    constructor(public href) {}
  }

  it.each([URL, Link])("comes to rest with a codec's instances (%p)", (Class) => {
    const encode = ({ link, n }) => ({ link: link.href, n });
    const codec = { encode, decode: ({ link, n }) => ({ link: new Class(link), n }) };
    const { store, log } = signedInStore({ entries: { user: { cart: { codec } } } });
    const cart = cartIn(store, { initial: { link: new Class('about:blank'), n: 0 } });
    cart.change({ link: new Class('about:cart') });
    cart.change({ n: 1 });
    expect(store.getDataMetadata('user', 'cart').data.n).toBe(1);
    store.activeUser = 'next';
    store.activeUser = 'u-1';

    expect([encode(cart.state), log.entries]).toEqual([{ link: 'about:cart', n: 1 }, []]);
  });

  it('reports a cycle once by its path, keeps the last saved state, and recovers', () => {
    const { store, log } = signedInStore();
    const cart = cartIn(store);
    cart.change({ note: 'good' });
    const address: any = { city: 'Oslo', zip: '' };
    address.self = address;
    cart.change({ address });
    for (const note of ['a', 'b']) cart.change({ note });

    expect(log.codes()).toEqual(['invalid-value']);
    expect(log.text()).toMatch(/"address\.self.*" is a cycle/);
    expect(cart.state.note).toBe('b');
    expect(store.getData('user', 'cart')).toEqual(savedCart({ note: 'good' }));

    cart.change({ address: initial.address });
    expect(store.getData('user', 'cart')).toEqual(savedCart({ note: 'b' }));
  });

  it('does not take its own writes for news when they are delivered late', () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    inRound(store, () => ['a', 'b', 'c'].forEach((note) => cart.change({ note })));

    expect([cart.restored, store.getData('user', 'cart').note]).toEqual([[], 'c']);
  });

  it('keeps both its change and a write that it has yet to hear of', () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    inRound(store, () => {
      store.setData('user', 'cart', savedCart({ items: ['tea'] }));
      cart.change({ note: 'mine' });
    });

    const both = savedCart({ items: ['tea'], note: 'mine' });
    expect([cart.state, store.getData('user', 'cart')]).toEqual([{ ...both, open: false }, both]);
  });
});

describe('persist, as others change the key', () => {
  it('replaces the saved fields only, keeps equal branches, and sends no echo', async () => {
    const profile = browserProfile();
    const [here, there] = [await profile.visit(), await profile.visit()];
    const [mine, theirs] = [cartIn(here.store), cartIn(there.store)];
    mine.change({ items: [{ id: 1 }], open: true });
    await profile.advance(1000);
    const { items } = mine.state;
    const writes = writesTo(there.store);
    theirs.change({ note: 'theirs' });
    await profile.advance(5000);

    expect(mine.state).toEqual({ ...savedCart({ items, note: 'theirs' }), open: true });
    expect(mine.state.items).toBe(items);
    expect(writes).toHaveLength(1);
  });

  it('restores once for each change, until it is unsubscribed', () => {
    new TestScheduler((a, b) => expect(a).toEqual(b)).run(({ cold, expectObservable }) => {
      const { store } = signedInStore();
      const restored$ = new Subject();
      const state$ = new BehaviorSubject({ n: '0' });
      restored$.subscribe(state$);
      const restore = (state) => restored$.next(state);
      const saving = persist(store, 'user', 'k', { state$, restore, initial: state$.value });
      cold('     -a-a-b---c').subscribe((n) => store.setData('user', 'k', { n }));
      cold('     ------d---').subscribe(() => store.deleteData('user', 'k'));
      cold('     -------x--').subscribe(() => saving.unsubscribe());
      const values = { a: { n: 'a' }, b: { n: 'b' }, i: { n: '0' } };
      expectObservable(restored$).toBe('-a---bi---', values);
    });
  });

  it('does not save what the host makes of a restored state', () => {
    const { store } = signedInStore();
    const writes = writesTo(store);
    const state$ = new BehaviorSubject({ n: 0, restores: 0 });
    const restore = (state) => state$.next({ ...state, restores: state.restores + 1 });
    persist(store, 'user', 'cart', { state$, restore, initial: state$.value });
    store.setData('user', 'cart', { n: 1 });

    expect([state$.value, writes]).toEqual([{ n: 1, restores: 1 }, [{ n: 1 }]]);
  });

  it("saves a subscriber's reaction to a restored state", () => {
    const { store } = signedInStore();
    const cart = cartIn(store);
    cart.state$.subscribe(({ note }) => note === 'new' && cart.change({ note: 'seen' }));
    store.setData('user', 'cart', { note: 'new' });

    expect(store.getData('user', 'cart').note).toBe('seen');
  });
});

describe('persist, as it is set up and ended', () => {
  it.each([
    ['state$', { state$: {} }],
    ['restore', { restore: undefined }],
    ['initial', { initial: new Date(0) }],
    ['fillDefaults', { fillDefaults: 1 }],
    ['omit', { omit: ['items.**.card'] }],
    ['pick', { pick: ['items.card'] }],
    ['pick', { pick: 'items' }],
    ['omit', { omit: ['a..b'] }],
    ['omit', { omit: [''] }],
    ['omit', { omit: ['items.card'] }],
    ['storage', { storage: 'disk' }],
    ['ttl', { ttl: 'soon' }],
  ])('throws a TypeError that names a malformed %s', (name, options) => {
    const start = () => cartIn(signedInStore().store, options);
    expect(start).toThrow(TypeError);
    expect(start).toThrow(`"${name}"`);
  });

  it('refuses what is no store or boundary', () => {
    expect(() => cartIn({})).toThrow('persist needs a store');
    expect(() => cartIn(signedInStore().store, {}, 'tenant')).toThrow('"boundary"');
  });

  it('works in a namespace', () => {
    const { store } = signedInStore();
    cartIn(store.namespace('shop')).change({ note: 'a' });
    expect(store.namespace('shop').getData('user', 'cart').note).toBe('a');
    expect(store.hasData('user', 'cart')).toBe(false);
  });

  it('says once that a strict store lacks the key', () => {
    const { store, log } = signedInStore({ strict: true, entries: {} });
    cartIn(store).change({ note: 'a' });
    expect(log.codes()).toEqual(['undeclared-key']);
  });

  it('lets go of the host when the store is destroyed', async () => {
    const { store, log } = signedInStore();
    const cart = cartIn(store);
    await store.destroy();
    cart.change({ note: 'late' });

    expect([cart.subscription.closed, cart.state$.observed, log.entries]).toEqual([
      true,
      false,
      [],
    ]);
  });

  it('reports an error of the host, and ends', () => {
    const { store, log } = signedInStore();
    const cart = cartIn(store);
    cart.state$.error(new Error('broken'));
    expect([cart.subscription.closed, log.codes()]).toEqual([true, ['callback-failed']]);
  });
});

describe('what persist is told to leave out', () => {
  const order = { lines: [{ item: 'tea', card: '4111' }] };

  it.each([
    ['order.lines[0].card', order],
    ['order.lines.card', null],
  ])('stays unsaved as %s', (path, first) => {
    const { store } = signedInStore();
    const cart = cartIn(store, { initial: { order: first, note: '' }, omit: [path] });
    cart.change({ order, note: 'x' });

    expect(store.getData('user', 'cart').order).toEqual({ lines: [{ item: 'tea' }] });
    expect(cart.state.order).toEqual(order);
  });

  it.each([
    { omit: ['order.lines[].card'] },
    { omit: ['other[0].card'] },
    { omitt: ['order'] },
    { blacklist: ['order'] },
  ])('throws if it would be passed over: %j', ({ omit, ...more }) => {
    const { store } = signedInStore();
    const options = { state$: new Subject<any>(), restore() {}, initial: { order }, ...more };

    expect(() => persist(store, 'user', 'k', { ...options, ...(omit && { omit }) })).toThrow(
      '"omit"',
    );
  });
});
