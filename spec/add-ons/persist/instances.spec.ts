/** @jest-environment node */
import { transformSync } from 'esbuild';
import { classCodec, persist } from 'rx-context-store';
import { BehaviorSubject } from 'rxjs';
import { browserProfile, OTHER, signedInStore } from '../../support/stores';
import { cartIn } from './support';

class Basket {
  items = [];
  add(item) {
    this.items.push(item);
  }
}

/** An instance of the class `A` in `source`, as a compiler leaves it for `target`. */
function compiled(source: string, target: string, minify: boolean) {
  const { code } = transformSync(`${source}; made.push(new A())`, { target, minify });
  const made = [];
  new Function('made', code)(made);
  return made[0];
}

/** What the third user gets, after each of two has changed the field in place. */
function afterTwoUsers(part, change) {
  const { store, log } = signedInStore();
  const cart = cartIn(store, { initial: { part }, omit: ['part'] });
  for (const user of [OTHER, 'third']) {
    change(cart.state.part);
    store.activeUser = user;
  }
  return { part: cart.state.part, log };
}

describe('an instance in the initial state of persist', () => {
  it.each([
    ['an instance', () => new Basket(), (basket) => basket.add('x')],
    ['a subclass', () => new (class extends Basket {})(), (basket) => basket.add('x')],
    ['one in a Map', () => new Map([[1, new Basket()]]), (map) => map.get(1).add('x')],
    ['a Float32Array', () => new Float32Array(1), (floats) => floats.fill(2)],
    ['a URL', () => new URL('app:a'), (url) => (url.hash = 'x')],
    ['a URLSearchParams', () => new URLSearchParams('a=1'), (query) => query.set('a', '2')],
  ])('is new for each user: %s', (_, make, change) => {
    const { part, log } = afterTwoUsers(make(), change);
    const shown = (value) => JSON.stringify([value, String(value), [...(value.values?.() ?? [])]]);

    expect([shown(part), log.entries]).toEqual([shown(make()), []]);
  });

  it('keeps its cycles', () => {
    const basket = new Basket();
    basket.add({ basket });
    const { part } = afterTwoUsers(basket, (one) => one.items[0].basket.add('x'));

    expect(part.items).toHaveLength(1);
    expect(part.items[0].basket).toBe(part);
  });

  describe.each([
    ['es2022', false],
    ['es2020', false],
    ['es2020', true],
  ])('compiled for %s (minified: %p)', (target, minify) => {
    it.each([
      'class A { list = []; add() { return this.list.push(1) } }',
      'class A { constructor() { Object.assign(this, { list: [] }) } add() { return this.list.push(1) } }',
      'class A { list = []; text() { return JSON.stringify(this) } add() { return this.list.push(1) } }',
      'class A { list = []; get first() { return this.list[0].name } add() { return this.list.push(1) } }',
    ])('is copied: %s', (source) => {
      const { part, log } = afterTwoUsers(compiled(source, target, minify), (one) => one.add());

      expect([part.add(), log.entries]).toEqual([1, []]);
    });

    it.each([
      'class A { #list = []; get size() { return this.#list.length } add() { return this.#list.push(1) } }',
      'class B { #list = []; toJSON() { return this.#list } add() { return this.#list.push(1) } }; class A extends B {}',
      'const s = Symbol(); class A { [s] = []; add() { return this[s].push(1) } }',
      'class A { list = []; add = () => this.list.push(1) }',
    ])('keeps working, with one warning, if it cannot be copied: %s', (source) => {
      const given = compiled(source, target, minify);
      const { part, log } = afterTwoUsers(given, (one) => one.add());

      expect(part).toBe(given);
      expect(log.entries).toMatchObject([
        { level: 'warn', message: expect.stringContaining('cannot be copied') },
      ]);
    });
  });

  it('is not taken for a change that the host made before loading', async () => {
    const { seed, open } = browserProfile();
    const saved = { basket: { items: ['tea'] }, link: 'app:saved' };
    await seed((store) => store.setData('user', 'cart', saved));
    const { store } = open();
    const cart = cartIn(store, { initial: { basket: new Basket(), link: new URL('app:a') } });
    await store.ready();

    expect([cart.state, store.getData('user', 'cart')]).toEqual([saved, saved]);
  });
});

describe('a function for the initial state of persist', () => {
  class Undo {
    #steps = [];
    add() {
      return this.#steps.push(1);
    }
  }

  function hostIn(store, initial) {
    const state$ = new BehaviorSubject<any>(initial());
    const restore = (state) => state$.next(state);
    persist(store, 'user', 'note', { state$, restore, initial, omit: ['undo'] });
    return state$;
  }

  it('gives each user an instance that works and is their own', () => {
    const { store, log } = signedInStore();
    const host = hostIn(store, () => ({ undo: new Undo() }));
    const counts = [OTHER, 'third', 'fourth'].map((user) => {
      const count = host.value.undo.add();
      store.activeUser = user;
      return count;
    });

    expect([counts, log.entries]).toEqual([[1, 1, 1], []]);
  });

  it('may give another result each time, and replaces nothing that was saved', async () => {
    const { seed, open } = browserProfile();
    const saved = { id: 'saved', basket: { items: ['tea'] } };
    await seed((store) => store.setData('user', 'note', saved));
    const { store } = open();
    let id = 0;
    const host = hostIn(store, () => ({ id: ++id, basket: new Basket(), text: '' }));
    host.next({ ...host.value, text: 'typed' });
    await store.ready();

    expect(store.getData('user', 'note')).toEqual({ ...saved, text: 'typed' });
  });

  it("that throws is reported, and the last user's state goes all the same", () => {
    const { store, log } = signedInStore();
    const host = hostIn(store, () => {
      if (store.activeUser === OTHER) throw new Error('No settings');
      return { text: '' };
    });
    host.next({ text: 'secret' });
    store.activeUser = OTHER;

    expect(host.value).toEqual({ text: '' });
    expect(log.entries).toMatchObject([{ error: { cause: { message: 'No settings' } } }]);
  });

  it('must give a state', () => {
    expect(() => hostIn(signedInStore().store, () => undefined)).toThrow(/"initial"/);
  });
});

it("an instance in an entry's default is new for each user", () => {
  const basket = { default: new Basket(), codec: classCodec(Basket) };
  const { store } = signedInStore({ entries: { user: { basket } } });
  const shown = [];
  store.select('user', 'basket').subscribe((one) => shown.push(one));
  const all = () => [
    shown.at(-1),
    store.getData('user', 'basket'),
    store.getDefault('user', 'basket'),
  ];
  for (const one of all()) one.add('x');
  store.activeUser = OTHER;

  expect(all()).toStrictEqual([new Basket(), new Basket(), new Basket()]);
});
