/** @jest-environment node */
import { current } from '../../support/record';
import { browserProfile, signedInStore } from '../../support/stores';

describe('a path with brackets', () => {
  const cart = { items: [{ name: 'tea', sizes: [[1, 2]] }], 'odd[0]': 'named so', odd: ['listed'] };
  const withCart = () => signedInStore({ initial: { user: { cart, list: ['first'] } } }).store;

  it('indexes an array in every call', () => {
    const store = withCart();
    store.setData('user', 'cart', 'milk', { dataPath: 'items[0].name' });
    store.mergeData('user', 'cart', { n: 1 }, { dataPath: 'items[1]' });
    store.updateData('user', 'cart', (n) => n + 1, { dataPath: 'items[1].n' });
    store.deleteData('user', 'cart', { dataPath: 'items[0].sizes[0][0]' });

    expect(store.getData('user', 'cart')).toEqual({
      ...cart,
      items: [{ name: 'milk', sizes: [[2]] }, { n: 2 }],
    });
    expect(current(store.select('user', 'cart', 'items[0].name'))).toBe('milk');
    expect(store.getData('user', 'list', { dataPath: '[0]' })).toBe('first');
  });

  it.each([
    ['items[0][name]', 'items.0.name'],
    ['items[0]["name"]', 'items.0.name'],
    ['items["0"]', 'items.0'],
    ['items[-1]', 'items.0'],
    ['items[]', 'items.0'],
    ['items["a.b"]', 'items.a.b'],
  ])('that hold no index refuses a write, and gives the spelling: %s', (dataPath, dotted) => {
    const { store, log } = signedInStore({ initial: { user: { cart } } });

    expect([
      store.setData('user', 'cart', 'milk', { dataPath }),
      store.deleteData('user', 'cart', { dataPath }),
    ]).toEqual([false, false]);
    expect(store.getData('user', 'cart')).toEqual(cart);
    expect(log.text()).toContain(`"${dotted}"`);
  });

  it('names a field that really has such a name, as a segment always does', () => {
    const store = withCart();
    store.setData('user', 'cart', 'changed', { dataPath: 'odd[0]' });
    store.setData('user', 'cart', 'new', { dataPath: ['items[0]'] });

    expect(store.getData('user', 'cart')).toEqual({
      ...cart,
      'odd[0]': 'changed',
      'items[0]': 'new',
    });
  });

  it.each([
    [undefined, 'items[0].name', 'items.0.name'],
    [{ items: null }, 'items[0].name', 'items.0.name'],
    [{ byId: { 17: {} } }, 'byId[17].n', 'byId.17.n'],
    [{ user: {} }, "user['first-name']", 'user.first-name'],
    [{ items: [{}] }, 'items[0].tags[0]', 'items.0.tags.0'],
  ])('warns once where it makes a field in %j: %s', (value, dataPath, dotted) => {
    const { store, log } = signedInStore();
    store.setData('user', 'cart', value);

    expect([1, 2].map((n) => store.setData('user', 'cart', n, { dataPath }))).toEqual([true, true]);
    expect(store.getData('user', 'cart', { dataPath })).toBe(2);
    expect(log.entries).toMatchObject([
      { level: 'warn', code: 'invalid-path', message: expect.stringContaining(`"${dotted}"`) },
    ]);
  });

  it('warns before loading too, when it may make a field', () => {
    const { open, log } = browserProfile();
    open().store.setData('user', 'cart', 'milk', { dataPath: 'items[0].name' });

    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringContaining('"items.0.name"') },
    ]);
  });

  it('indexes the saved array when it is written before loading', async () => {
    const { seed, open, saved } = browserProfile();
    await seed((store) => store.setData('user', 'cart', cart));
    const tab = open();
    tab.store.setData('user', 'cart', 'milk', { dataPath: 'items[0].name' });
    tab.close();

    expect(await saved('user', 'cart')).toEqual({
      ...cart,
      items: [{ ...cart.items[0], name: 'milk' }],
    });
  });
});
