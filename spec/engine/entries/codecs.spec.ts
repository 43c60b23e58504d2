import { classCodec, serialize } from 'rx-context-store';
import { z } from 'zod';
import { collect, SAVED_STORAGES, setUp } from './support';

class Line {
  constructor(public price = 0) {}
  get tax() {
    return this.price / 4;
  }
}
class Cart {
  constructor(
    public lines: Line[] = [],
    public shop?: URL,
  ) {}
}
const url = { encode: (value) => value.href, decode: (href) => new URL(href) };
const cart = classCodec(Cart, { lines: classCodec(Line), shop: url });
const entries = {
  user: {
    cart: { codec: cart, schema: z.instanceof(Cart), default: new Cart() },
    home: { codec: url },
  },
};

describe('a codec in a store', () => {
  it.each(SAVED_STORAGES)('restores instances in another tab, through %s', async (storage) => {
    const { open, settle } = setUp();
    const options = { entries, defaultStorage: storage };
    const [writer, reader] = [await open(options), await open(options)];
    const carts = collect(reader.store.select('user', 'cart'));
    writer.store.setData('user', 'cart', new Cart([new Line(8)]));
    await settle();

    expect(carts).toStrictEqual([new Cart(), new Cart([new Line(8)])]);
    expect(reader.store.getData('user', 'cart').lines[0].tax).toBe(2);
  });

  it('keeps the classes through a path write, a merge and an update', async () => {
    const { store } = await setUp().open({ entries });
    store.setData('user', 'cart', new Line(4), { dataPath: 'lines.0' });
    store.mergeData('user', 'cart', { price: 8 }, { dataPath: 'lines.0' });
    store.updateData('user', 'cart', ({ lines }) => new Cart([...lines, new Line(lines[0].tax)]));

    expect(store.getData('user', 'cart')).toStrictEqual(new Cart([new Line(8), new Line(2)]));
  });

  it('tells selectors of a change to an instance that has no own fields', async () => {
    const { store } = await setUp().open({ entries });
    const homes = collect(store.select('user', 'home'));
    for (const page of ['a', 'a', 'b']) store.setData('user', 'home', new URL(`app:${page}`));

    expect(homes.map((home) => home?.href)).toEqual([undefined, 'app:a', 'app:b']);
  });

  it('keeps a path selector quiet while its instance is unchanged', async () => {
    const { store } = await setUp().open({ entries });
    store.setData('user', 'cart', new Cart([new Line(1), new Line(2)]));
    const firsts = collect(store.select('user', 'cart', 'lines.0'));
    store.setData('user', 'cart', 3, { dataPath: 'lines.1.price' });

    expect(firsts).toStrictEqual([new Line(1)]);
  });

  it('converts an instance that is written by path before loading', async () => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'cart', new Cart([new Line(8)])), { entries });
    const { store } = start({ entries });
    const url = new URL('app:shop');
    expect(store.setData('user', 'cart', url, { dataPath: 'shop' })).toBe(true);
    url.hash = 'changed-later';
    await store.ready();

    const { lines, shop } = store.getData('user', 'cart');
    expect([lines, shop?.href]).toStrictEqual([[new Line(8)], 'app:shop']);
  });

  it('merges such an instance before loading as it was at the call', async () => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'cart', new Cart([new Line(8)])), { entries });
    const { store } = start({ entries });
    const part = { shop: new URL('app:shop') };
    store.setData('user', 'cart', [], { dataPath: 'notes' });
    store.mergeData('user', 'cart', part);
    part.shop = new URL('app:changed-later');
    await store.ready();

    const { lines, shop } = store.getData('user', 'cart');
    expect([lines, shop?.href]).toStrictEqual([[new Line(8)], 'app:shop']);
  });

  it('refuses such an instance in a batch before loading, where it would lose its class', () => {
    const { store, codes } = setUp().start({ entries });
    const rows = [
      { boundary: 'user', key: 'cart', value: new URL('app:shop'), dataPath: 'shop' },
      { boundary: 'user', key: 'home', value: new URL('app:a') },
    ];

    expect(store.batchSet(rows)).toBe(false);
    expect(codes).toEqual(['not-loaded']);
  });

  it('exports the stored form, and imports it again', async () => {
    const { store } = await setUp().open({ entries });
    store.setData('user', 'home', new URL('app:a'));
    const backup = store.exportData('user');
    store.activeUser = 'bob';
    store.importData('user', serialize(backup));

    expect(backup.home.data).toBe('app:a');
    expect(store.getData('user', 'home').href).toBe('app:a');
  });

  it('hides and keeps what it cannot decode, and refuses what it cannot encode', async () => {
    const { visit, open } = setUp();
    await visit((store) => store.setData('user', 'home', 'no url'));
    const { store, codes } = await open({ entries, onInvalid: 'clear' });

    expect(store.getData('user', 'home')).toBeUndefined();
    expect(store.setData('user', 'home', null)).toBe(false);
    expect(codes).toEqual(['callback-failed', 'callback-failed']);
    expect(await visit((plain) => plain.getData('user', 'home'))).toBe('no url');
  });

  it("shows the next user's instance where only a private field differs", async () => {
    class Money {
      currency = 'EUR';
      #cents;
      constructor(cents: number) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const codec = { encode: ({ cents }) => cents, decode: (cents) => new Money(cents) };
    const { store } = await setUp().open({ entries: { user: { balance: { codec } } } });
    store.forIdentity({ user: 'next' }).setData('user', 'balance', new Money(5));
    store.setData('user', 'balance', new Money(900));
    const balances = collect(store.select('user', 'balance'));
    store.setData('user', 'balance', new Money(999));
    store.activeUser = 'next';

    expect(balances.map(({ cents }) => cents)).toEqual([900, 999, 5]);
  });

  it('takes a write over a watched instance that refers to itself', async () => {
    class Tree {
      // First, so that comparing fields would meet it before the name.
      root = this;
      name: string;
      constructor(name: string) {
        this.name = name;
      }
    }
    const codec = { encode: ({ name }) => name, decode: (name) => new Tree(name) };
    const { store } = await setUp().open({ entries: { user: { tree: { codec } } } });
    const trees = collect(store.select('user', 'tree'));
    for (const name of ['oak', 'elm']) store.setData('user', 'tree', new Tree(name));

    expect(trees.map((tree) => tree?.name)).toEqual([undefined, 'oak', 'elm']);
  });
});
