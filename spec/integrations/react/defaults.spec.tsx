import { useData } from 'rx-context-store/react';
import { z } from 'zod';
import { mount, readyStore, run, warnings } from './support';

async function signedIn() {
  const store = await readyStore();
  store.setIdentity({ user: 'ann', subject: 'acme' });
  return store;
}

class Basket {
  items = [];
  add(item) {
    this.items.push(item);
    return this;
  }
}

const KINDS = [
  ['an instance', () => new Basket(), (basket) => basket.add('x')],
  ['a frozen instance', () => Object.freeze(new Basket()), (basket) => basket.add('x')],
  ['an instance in a list', () => [new Basket()], (list) => [list[0].add('x')]],
  ['a Set', () => new Set(), (set) => set.add('x')],
  ['a Map', () => new Map(), (map) => map.set('x', 1)],
  ['an array', () => [], (list) => (list.push('x'), list)],
  ['a Date', () => new Date(0), (date) => (date.setTime(5), date)],
  ['bytes', () => new Uint8Array(1), (bytes) => bytes.fill(7)],
  ['a Set in a frozen object', () => Object.freeze({ a: new Set() }), (o) => (o.a.add('x'), o)],
] as const;

describe.each(KINDS)('%s as the default of useData, changed in place,', (_, make, change) => {
  it.each(['set', 'updated', 'never saved'])(
    'and %s, does not reach the next user',
    async (how) => {
      const store = await signedIn();
      const shared = make();
      const { result } = mount(store, () => useData('user', 'picked', { default: shared }));
      const [value, set] = result.current;
      run(() =>
        how === 'updated' ? set(change) : how === 'set' ? set(change(value)) : change(value),
      );
      run(() => (store.activeUser = 'bob'));

      expect([result.current[0], shared]).toEqual([make(), make()]);
    },
  );
});

describe('the default of useData', () => {
  const picked = (boundary, key = 'picked') => useData(boundary, key, { default: new Set() });

  it('is new for another subject, for another key and after a remove', async () => {
    const store = await signedIn();
    const { result, rerender } = mount(store, (key) => picked('subject', key), 'a');
    const sizeAfter = (work) => {
      result.current[0].add('x');
      run(work);
      return result.current[0].size;
    };

    expect(sizeAfter(() => (store.activeSubject = 'globex'))).toBe(0);
    expect(sizeAfter(() => rerender('b'))).toBe(0);
    run(() => result.current[1](result.current[0].add('x')));
    expect(sizeAfter(result.current[2].remove)).toBe(0);
  });

  it('keeps its class, and is made anew for the next user if it is written inline', async () => {
    class Cart {
      #items = [];
      items = () => this.#items;
    }
    const store = await signedIn();
    const { result } = mount(store, () => useData('user', 'cart', { default: new Cart() }));
    result.current[0].items().push('tea');
    run(() => (store.activeUser = 'bob'));

    expect(result.current[0].items()).toEqual([]);
  });

  it.each([true, false])(
    'gives each user an instance of their own (changed: %p)',
    async (changes) => {
      const shared = new Basket();
      const store = await signedIn();
      const { result } = mount(store, () => useData('user', 'cart', { default: shared }));
      if (changes) result.current[0].add('tea');
      run(() => (store.activeUser = 'bob'));

      expect([result.current[0], warnings]).toStrictEqual([new Basket(), []]);
    },
  );

  it.each([
    [false, 1],
    [true, 0],
  ])(
    'warns once if a second user is given what cannot be copied (inline: %p)',
    async (isInline, count) => {
      class Wallet {
        #coins = [];
        coins() {
          return this.#coins;
        }
      }
      const shared = new Wallet();
      const store = await signedIn();
      const { result } = mount(store, () =>
        useData('user', 'wallet', { default: isInline ? new Wallet() : shared }),
      );
      expect([result.current[0].coins(), warnings]).toEqual([[], []]);
      for (const user of ['bob', 'cy']) run(() => (store.activeUser = user));

      expect(result.current[0]).not.toBe(shared);
      if (isInline) expect(result.current[0].coins()).toEqual([]);
      expect(warnings).toEqual(Array(count).fill(expect.stringContaining('cannot be copied')));
    },
  );

  it('gives the next user nothing that was put in an instance that began empty', async () => {
    class Filters {
      declare name?: string;
    }
    const shared: any = new Filters();
    const store = await signedIn();
    const { result } = mount(store, () => useData('user', 'filters', { default: shared }));
    result.current[0].name = 'tea';
    run(() => (store.activeUser = 'bob'));

    expect(result.current[0]).toStrictEqual(new Filters());
  });

  it('keeps the identity of a part that is frozen throughout', async () => {
    const order = Object.freeze(
      new (class Order {
        by = 'name';
      })(),
    );
    const { result } = mount(await signedIn(), () =>
      useData('user', 'list', { default: { order } }),
    );

    expect(result.current[0].order).toBe(order);
  });

  it('renders nothing again on the device when the user changes', async () => {
    const store = await signedIn();
    const { renders } = mount(store, () => picked('device'));
    const count = renders.length;
    run(() => (store.activeUser = 'bob'));

    expect(renders).toHaveLength(count);
  });
});

it("what a hook's schema made of one user's value is not shown to the next", async () => {
  const store = await signedIn();
  for (const user of ['ann', 'bob']) store.forIdentity({ user }).setData('user', 'tags', ['a']);
  const schema = z.array(z.string());
  const { result } = mount(store, () => useData('user', 'tags', { schema }));
  result.current[0].push('x');
  run(() => (store.activeUser = 'bob'));

  expect(result.current[0]).toEqual(['a']);
});
