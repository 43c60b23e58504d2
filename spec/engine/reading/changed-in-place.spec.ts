import { createTestStore } from 'rx-context-store/testing';

describe('a Map that a subscriber changes in place', () => {
  function watchCart() {
    const store = createTestStore();
    store.setData('device', 'cart', { items: new Map([['tea', 1]]), coupon: 'none' });
    const items: any[] = [];
    const coupons: unknown[] = [];
    store.select('device', 'cart', 'items').subscribe((value) => items.push(value));
    store.select('device', 'cart', 'coupon').subscribe((value) => coupons.push(value));
    items[0].set('tea', 2);
    return { store, items, coupons };
  }

  it('is emitted anew once it is written', () => {
    const { store, items, coupons } = watchCart();

    store.setData('device', 'cart', items[0], { dataPath: 'items' });

    expect(items).toHaveLength(2);
    expect(items[1]).not.toBe(items[0]);
    expect(items[1]).toEqual(new Map([['tea', 2]]));
    expect(coupons).toEqual(['none']);
  });

  it('gives way to the stored one at the next write', () => {
    const { store, items } = watchCart();

    store.setData('device', 'cart', 'XMAS', { dataPath: 'coupon' });

    expect(items.at(-1)).toEqual(new Map([['tea', 1]]));
  });

  it('is not one that the next user sees, though it is changed after the switch', () => {
    const entries = { user: { payees: { default: new Map<string, number>() } } };
    const store = createTestStore({ user: 'ann', entries });
    const seen: any[] = [];
    store.select('user', 'payees').subscribe((value) => seen.push(value));

    store.activeUser = 'bob';
    seen[0].set('landlord', 900);

    expect(seen.at(-1)).toEqual(new Map());
  });

  it('does not stay for the next user, who has the same default', () => {
    const entries = { user: { payees: { default: new Map<string, number>() } } };
    const store = createTestStore({ user: 'ann', entries });
    let shown;
    store.select('user', 'payees').subscribe((value) => (shown = value));
    shown.set('landlord', 900);

    store.activeUser = 'bob';

    expect(shown).toEqual(new Map());
  });
});
