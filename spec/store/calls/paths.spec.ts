/** @jest-environment node */
import { signedInStore } from '../../support/stores';

const order = () => ({
  items: [{ price: 1 }, { price: 2 }],
  note: 'text',
  none: null,
  'a.b': 7,
  at: new Date(0),
});
const withOrder = () => signedInStore({ initial: { user: { order: order() } } });

describe('reading by path', () => {
  it.each([
    ['items.0.price', 1],
    [['items', 1, 'price'], 2],
    [['a.b'], 7],
    ['none', null],
    ['a.b', undefined],
    ['items.2.price', undefined],
    ['none.deeper', undefined],
    ['note.length', undefined],
    ['note.0', undefined],
    ['toString', undefined],
    ['constructor.name', undefined],
    ['items.map', undefined],
    ['at.getTime', undefined],
  ])('gives %j as %p', (dataPath, expected) => {
    const { store, log } = withOrder();

    expect(store.getData('user', 'order', { dataPath })).toBe(expected);
    expect(log.entries).toEqual([]);
  });
});

describe('writing by path', () => {
  it.each([
    ['items.1.price', { items: [{ price: 1 }, { price: 9 }] }],
    ['items.2', { items: [{ price: 1 }, { price: 2 }, 9] }],
    ['none.x', { none: { x: 9 } }],
    ['fresh.0.x', { fresh: { 0: { x: 9 } } }],
    [['a.b'], { 'a.b': 9 }],
    ['toString.x', { toString: { x: 9 } }],
  ])('changes only %j', (dataPath, change) => {
    const { store } = withOrder();

    expect(store.setData('user', 'order', 9, { dataPath })).toBe(true);
    expect(store.getData('user', 'order')).toEqual({ ...order(), ...change });
  });

  it('creates the object of a missing key', () => {
    const { store } = signedInStore();
    store.setData('user', 'delivery', 'Oslo', { dataPath: 'address.city' });

    expect(store.getData('user', 'delivery')).toEqual({ address: { city: 'Oslo' } });
  });

  it('updates the part that the path names', () => {
    const { store } = withOrder();
    store.updateData('user', 'order', (price) => price * 10, { dataPath: 'items.1.price' });

    expect(store.getData('user', 'order').items).toEqual([{ price: 1 }, { price: 20 }]);
  });

  it.each([
    ['__proto__.x', '__proto__'],
    [['items', '__proto__'], '__proto__'],
    ['note.x', 'note.x'],
    ['items.0.price.x', 'items.0.price.x'],
    ['at.x', 'at.x'],
    ['items.3', 'hole'],
    ['items.4294967295', 'hole'],
    ['items.length', 'indexes'],
    ['items.-1', 'indexes'],
    ['items..price', 'empty segment'],
    [7, 'path'],
    [[{}], 'segment'],
  ])('refuses %j, and says why', (dataPath, reason) => {
    const { store, log } = withOrder();

    expect(store.setData('user', 'order', 9, { dataPath })).toBe(false);
    expect(store.getData('user', 'order')).toEqual(order());
    expect(log.entries).toMatchObject([
      { code: 'invalid-path', message: expect.stringContaining(reason) },
    ]);
  });
});

describe('deleting by path', () => {
  it('removes a field', () => {
    const { store } = withOrder();
    store.deleteData('user', 'order', { dataPath: 'items.0.price' });

    expect(store.getData('user', 'order').items).toStrictEqual([{}, { price: 2 }]);
  });

  it('closes the gap in an array', () => {
    const { store } = withOrder();
    store.deleteData('user', 'order', { dataPath: 'items.0' });

    expect(store.getData('user', 'order').items).toStrictEqual([{ price: 2 }]);
  });

  it.each(['items.5', 'items.length', 'missing.deeper', 'note.0'])(
    'changes nothing at %s',
    (dataPath) => {
      const { store } = withOrder();
      store.deleteData('user', 'order', { dataPath });

      expect(store.getData('user', 'order')).toStrictEqual(order());
    },
  );

  it('does not create a missing key', () => {
    const { store } = signedInStore();
    store.deleteData('user', 'order', { dataPath: 'a.b' });

    expect(store.findKeys('user')).toEqual([]);
  });
});
