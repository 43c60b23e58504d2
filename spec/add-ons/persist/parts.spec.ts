import fc from 'fast-check';
import { persist } from 'rx-context-store';
import { BehaviorSubject, Observable } from 'rxjs';
import { createStore } from 'zustand/vanilla';
import { pairRows } from '../../../lib/add-ons/persist/pair-rows';
import { OTHER, signedInStore, USER } from '../../support/stores';
import { cartIn } from './support';

const row = (text, card = `card of ${text}`) => ({ text, card });

describe('pick and omit', () => {
  it.each([
    ['entities', { a: row('tea') }, { a: { text: 'tea' } }],
    ['rows', [row('tea')], [{ text: 'tea' }]],
    ['a Map', new Map([[1, row('tea')]]), new Map([[1, { text: 'tea' }]])],
    ['a Set', new Set([row('tea')]), new Set([{ text: 'tea' }])],
  ])('take * for all of %s', (_, all, saved) => {
    for (const choice of [{ omit: ['all.*.card'] }, { omit: [], pick: ['all.*.text', 'n'] }]) {
      const { store, log } = signedInStore();
      const cart = cartIn(store, { initial: { all: null, n: 0 }, ...choice });
      cart.change({ all });
      expect(store.getData('user', 'cart')).toEqual({ all: saved, n: 0 });

      store.setData('user', 'cart', 1, { dataPath: 'n' });
      expect([cart.state, log.entries]).toEqual([{ all, n: 1 }, []]);
    }
  });

  it('save a nested field alone, and leave its neighbours to the host', () => {
    const { store } = signedInStore();
    const cart = cartIn(store, { pick: ['address.city'] });
    cart.change({ note: 'x', address: { city: 'Oslo', zip: '0150' } });
    expect(store.getData('user', 'cart')).toEqual({ address: { city: 'Oslo' } });

    store.setData('user', 'cart', { address: { city: 'Bonn', zip: 'other' } });
    expect(cart.state).toMatchObject({ note: 'x', address: { city: 'Bonn', zip: '0150' } });
  });

  it('pick a field whose own name has a dot', () => {
    const { store } = signedInStore();
    cartIn(store, { initial: { 'a.b': 0, a: { b: 0 } }, pick: ['a.b'] }).change({ 'a.b': 1 });
    expect(store.getData('user', 'cart')).toEqual({ 'a.b': 1 });
  });

  it.each([
    ['removes the first row', ['jam', 'rye'], ['jam', 'rye']],
    ['turns them round', ['rye', 'jam', 'tea'], ['rye', 'jam', 'tea']],
    ['edits one', ['tea', 'JAM', 'rye'], ['tea', 'jam', 'rye']],
    ['removes one and adds one', ['jam', 'rye', 'new'], ['jam', 'rye', undefined]],
  ])('keep an omitted field with its row when another call %s', (_, texts, owners) => {
    const { store } = signedInStore();
    const cart = cartIn(store, { omit: ['items.*.card'] });
    cart.change({ items: ['tea', 'jam', 'rye'].map((text) => row(text)) });
    store.setData('user', 'cart', { items: texts.map((text) => ({ text })) });

    expect(cart.state.items.map(({ card }) => card?.slice(8))).toEqual(owners);
  });

  it('never save an omitted field, whatever the rows go through', () => {
    const edit = fc.tuple(fc.constantFrom('add', 'drop', 'edit', 'turn'), fc.nat(3));
    const check = (edits) => {
      const { store } = signedInStore();
      const cart = cartIn(store, { omit: ['items.*.card'] });
      for (const [at, [kind, index]] of edits.entries()) {
        const { items } = cart.state;
        const next = {
          add: () => items.toSpliced(index, 0, row(`${at}`)),
          drop: () => items.toSpliced(index, 1),
          edit: () => items.map((one, i) => (i === index ? row(`${at}`) : one)),
          turn: () => items.toReversed(),
        }[kind]();
        cart.change({ items: next });
        expect(store.getData('user', 'cart')?.items ?? []).toStrictEqual(
          next.map(({ text }) => ({ text })),
        );
      }
    };
    fc.assert(fc.property(fc.array(edit), check), { seed: 21, numRuns: 100 });
  });
});

describe('pairRows', () => {
  const two = (a, b) => ({ a, b });
  it.each([
    ['equal rows after a removal', ['a', '', ''], ['', ''], [1, 2]],
    ['equal rows after an append', ['', ''], ['', '', ''], [0, 1, -1]],
    ['an id', [{ id: 1 }, { id: 2 }], [{ id: 2, n: 1 }, { id: 3 }], [1, -1]],
    ['an edit beside a removal', [two(1, 1), two(2, 2)], [two(2, 3)], [1]],
    ['an edit beside an insert', [two(2, 2)], [two(1, 1), two(2, 3)], [-1, 0]],
  ])('follows %s', (_, old, next, twins) => expect(pairRows(old, next)).toEqual(twins));

  it('gives no row to two', () => {
    const rows = fc.array(fc.oneof(fc.nat(2), fc.record({ id: fc.nat(2), n: fc.nat(1) })));
    const check = (old, next) => {
      const twins = pairRows(old, next).filter((twin) => twin >= 0);
      expect(new Set(twins).size).toBe(twins.length);
      expect(twins.filter((twin) => twin >= old.length)).toEqual([]);
    };
    fc.assert(fc.property(rows, rows, check), { seed: 21, numRuns: 300 });
  });
});

describe('a state that is no object', () => {
  it.each([
    [[], ['tea']],
    ['first', ''],
    [5, 0],
    [true, false],
    ['first', null],
    [null, { id: 1 }],
  ])('goes from %j to %j, and comes back for its user alone', (initial, next) => {
    const { store, log } = signedInStore();
    const state$ = new BehaviorSubject<any>(initial);
    persist(store, 'user', 'k', { state$, restore: (state) => state$.next(state), initial });
    state$.next(next);
    store.activeUser = OTHER;
    expect([state$.value, store.hasData('user', 'k')]).toEqual([initial, false]);

    store.activeUser = USER;
    expect([state$.value, store.getData('user', 'k'), log.entries]).toEqual([next, next, []]);
  });

  it('is refused from a host that began with an object, and what was saved stays', () => {
    const { store, log } = signedInStore();
    const cart = cartIn(store, { initial: { n: 0 } });
    for (const state of [{ n: 1 }, null]) cart.state$.next(state);
    expect([store.getData('user', 'cart'), log.codes()]).toEqual([{ n: 1 }, ['invalid-value']]);

    cart.state$.next({ n: 2 });
    expect(store.getData('user', 'cart')).toEqual({ n: 2 });
  });
});

it.each([
  [true, { city: 'Oslo', zip: '' }],
  [undefined, { city: 'Oslo' }],
])('with fillDefaults: %p, a saved address becomes %j', (fillDefaults, address) => {
  const { store } = signedInStore({ initial: { user: { cart: { address: { city: 'Oslo' } } } } });
  expect(cartIn(store, { fillDefaults }).state.address).toEqual(address);
});

it('says once, with the remedy, that a state is too large, and keeps what was saved', () => {
  const { store, log } = signedInStore({ maxSize: '2KB' });
  const cart = cartIn(store);
  for (const note of ['good', 'a'.repeat(5000), 'b'.repeat(5000)]) cart.change({ note });
  expect([store.getData('user', 'cart').note, log.codes()]).toEqual(['good', ['storage-full']]);
  expect(log.text()).toMatch(/raise maxSize.*"omit"/);

  for (const note of ['short again', 'c'.repeat(5000)]) cart.change({ note });
  expect([store.getData('user', 'cart').note, log.entries.length]).toEqual(['short again', 2]);
});

describe('a part that cannot be saved', () => {
  const file = new File(['x'], 'scan.pdf');

  it.each([
    ['a File', file, undefined],
    ['a list of files', [file, file], []],
    ['a file in a row', [{ name: 'a', file }], [{ name: 'a' }]],
    ['a function', { onDone: () => 1, n: 1 }, { n: 1 }],
  ])('costs only itself, with one warning: %s', (_, scan, saved) => {
    const { store, log } = signedInStore();
    const cart = cartIn(store, { initial: { scan: null, note: '' } });
    cart.change({ scan });
    cart.change({ note: 'typed' });
    expect(store.getData('user', 'cart')).toEqual({ scan: saved, note: 'typed' });

    store.setData('user', 'cart', 'theirs', { dataPath: 'note' });
    expect(cart.state).toEqual({ scan, note: 'theirs' });
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"scan.*"omit"/) },
    ]);
  });

  it('goes to a codec, if the entry has one', () => {
    const codec = { encode: ({ scan }) => scan.name, decode: (name) => ({ scan: { name } }) };
    const { store, log } = signedInStore({ entries: { user: { cart: { codec } } } });
    cartIn(store, { initial: { scan: null } }).change({ scan: file });
    expect([store.getData('user', 'cart').scan.name, log.entries]).toEqual(['scan.pdf', []]);
  });

  it("leaves zustand's nested actions working through a restore and a switch", () => {
    const { store } = signedInStore({ initial: { user: { count: { n: 5, actions: {} } } } });
    const count = createStore<any>((set) => ({
      n: 0,
      actions: { add: () => set(({ n }) => ({ n: n + 1 })) },
    }));
    persist(store, 'user', 'count', {
      state$: new Observable<any>((subscriber) => {
        subscriber.next(count.getState());
        return count.subscribe((state) => subscriber.next(state));
      }),
      restore: (state) => count.setState(state, true),
      initial: count.getInitialState(),
    });
    const saved = [OTHER, USER].map((next) => {
      count.getState().actions.add();
      const { n } = store.getData('user', 'count');
      store.activeUser = next;
      return n;
    });
    expect(saved).toEqual([6, 1]);
  });
});
