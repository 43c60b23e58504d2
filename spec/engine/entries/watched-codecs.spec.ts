/** @jest-environment node */
import { collect } from './support';
import { createTestStore } from '../../../lib/testing';

function watched(codec) {
  const store: any = createTestStore({ entries: { user: { k: { codec } } } });
  store.activeUser = 'A';
  return { store, seen: collect(store.select('user', 'k')) as any[] };
}

describe('watching an entry with a codec', () => {
  it("changes nothing inside the app's frozen objects", () => {
    const plans = {
      free: Object.freeze({ id: 'free', usage: { calls: 0, log: [] } }),
      pro: Object.freeze({ id: 'pro', usage: { calls: 1, log: [] } }),
    };
    const { log } = plans.pro.usage;
    const { store, seen } = watched({ encode: ({ id }) => id, decode: (id) => plans[id] });

    store.setData('user', 'k', plans.free);
    store.setData('user', 'k', plans.pro);

    expect(seen.at(-1)).toBe(plans.pro);
    expect(plans.pro.usage.log).toBe(log);
    expect(Object.isFrozen(plans.free.usage)).toBe(false);
  });

  it('keeps the identity of an unchanged branch that the codec freezes', () => {
    const decode = ({ n, inner }) => ({ n, inner: Object.freeze(inner) });
    const { store, seen } = watched({ encode: (value) => value, decode });

    store.setData('user', 'k', { n: 1, inner: { a: 1 } });
    store.setData('user', 'k', 2, { dataPath: 'n' });

    expect(seen[2].inner).toBe(seen[1].inner);
  });

  it.each([
    ['frozen', Object.freeze],
    ['unfrozen', (value) => value],
  ])('delivers a tree whose nodes link to their parent, %s', (_, finish) => {
    const codec = {
      encode: (root) => root.children.map(({ name }) => name),
      decode(names) {
        const root: any = {};
        root.children = finish(names.map((name) => finish({ parent: root, name })));
        return finish(root);
      },
    };
    const { store, seen } = watched(codec);

    store.setData('user', 'k', codec.decode(['a', 'b']));
    store.setData('user', 'k', codec.decode(['a', 'c']));

    expect(seen.slice(1).map(codec.encode).join(' ')).toBe('a,b a,c');
    expect(seen[2].children[0].parent).toBe(seen[2]);
    expect(Object.isFrozen(seen[2].children[0])).toBe(true);
  });

  it("follows a switch of user though the next user's value has a getter that throws", () => {
    const decode = (name) => ({
      get initial() {
        return name[0].toUpperCase();
      },
      name,
    });
    const { store, seen } = watched({ encode: ({ name }) => name, decode });
    const initials = collect(store.select('user', 'k', 'initial'));
    const observed = collect(store.observeData('user', 'k', { dataPath: 'initial' }));
    const balances = collect(store.select('user', 'balance'));
    store.activeUser = 'B';
    store.setData('user', 'k', { name: '' });
    store.activeUser = 'A';
    store.setData('user', 'k', { name: 'a' });
    store.setData('user', 'balance', 10);

    store.activeUser = 'B';

    expect([seen.at(-1).name, balances.at(-1)]).toEqual(['', undefined]);
    expect(initials.slice(-2)).toEqual(['A', undefined]);
    expect(observed.slice(-2)).toEqual(['A', undefined]);
  });
});
