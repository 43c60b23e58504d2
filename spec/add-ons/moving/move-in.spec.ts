import { classCodec, moveIn } from 'rx-context-store';
import { z } from 'zod';
import { browserProfile, encrypted, OTHER, throwing } from '../../support/stores';
import { RICH_VALUES } from '../../support/values';
import { HOUR, START } from '../../support/virtual-time';
import { oldStorage } from './support';

async function setUp(values: object, options = {}) {
  const profile = browserProfile();
  const { store } = await profile.visit(options);
  const old = oldStorage(values);
  return { ...profile, store, old, move: (more?) => moveIn(store, 'user', old, more) };
}

const keptFor = (key: string, words: string) => ({
  moved: [],
  kept: [{ key, reason: expect.stringContaining(words) }],
});

describe('moveIn', () => {
  it('saves every value that the store can hold, and then removes the old one', async () => {
    const value = { list: Object.values(RICH_VALUES) };
    const { move, old, saved, log } = await setUp({ value, none: null, ['__proto__']: 1 });

    expect(await move()).toEqual({ moved: ['value', 'none', '__proto__'], kept: [] });
    expect([await saved('user', 'none'), await saved('user', '__proto__')]).toEqual([null, 1]);
    expect([old.items.size, log.entries]).toEqual([0, []]);
  });

  it('keeps a value whose key has a default or another value, unless told to overwrite', async () => {
    const { store, move, old, saved } = await setUp({ theme: 'dark' });
    store.setDefaults('user', { theme: 'light' });

    expect(await move()).toEqual(keptFor('theme', 'overwrite'));
    expect(old.items.get('theme')).toBe('dark');
    expect((await move({ overwrite: true })).moved).toEqual(['theme']);
    expect(await saved('user', 'theme')).toBe('dark');
  });

  it.each([
    ['keeps JSON text whose migrate reads fields', (old) => old.state?.cart ?? [], undefined],
    ['moves JSON text whose migrate parses it', (old) => JSON.parse(old).state.cart, ['tea']],
    [
      'moves JSON text that equals the fallback',
      (old) => JSON.parse(old || '{}').state?.cart ?? ['tea'],
      ['tea'],
    ],
  ])('%s', async (_, migrate, cart) => {
    const entries = { user: { shop: { version: 1, migrate } } };
    const { store, move } = await setUp({ shop: '{"state":{"cart":["tea"]}}' }, { entries });

    expect(await move()).toEqual(
      cart ? { moved: ['shop'], kept: [] } : keptFor('shop', 'JSON text'),
    );
    expect(store.getData('user', 'shop')).toEqual(cart);
  });

  it('keeps a value whose copy a later one has evicted, and says so', async () => {
    const text = 'x'.repeat(600);
    const { move, old } = await setUp({ a: text, b: text }, { maxSize: '1KB', onFull: 'evict' });

    expect(await move()).toEqual({ ...keptFor('a', 'evicted'), moved: ['b'] });
    expect([...old.items.keys()]).toEqual(['a']);
  });

  it('keeps an old expiry, and drops a value that is over', async () => {
    const token = { migrate: (old) => old.value, adoptExpiry: (old) => old.until };
    const values = {
      live: { value: 'a', until: START + HOUR },
      over: { value: 'b', until: START },
    };
    const { store, move } = await setUp(values, {
      entries: { user: { live: token, over: token } },
    });

    expect(await move()).toEqual({ moved: ['live', 'over'], kept: [] });
    expect([store.findKeys('user'), store.getRemainingTtl('user', 'live')]).toEqual([
      ['live'],
      HOUR,
    ]);
  });

  it('keeps a value that its migration turns into what would not read back', async () => {
    const rule = { migrate: (text) => ({ pattern: new RegExp(text) }) };
    const { move } = await setUp({ rule: 'a+' }, { entries: { user: { rule } } });

    expect(await move()).toEqual(keptFor('rule', 'migrate failed'));
  });

  it('moves nothing if its storage option is misspelt', async () => {
    const { move, old } = await setUp({ token: 't' });

    await expect(move({ storge: 'secureStorageEncrypted' })).rejects.toThrow('"storage"');
    expect(old.items.size).toBe(1);
  });

  it("migrates a value as version 0, into its entry's storage", async () => {
    const price = { version: 1, migrate: (euros) => euros * 100, ...encrypted };
    const entries = { user: { price } };
    const { move, saved } = await setUp({ price: 5 }, { entries });

    expect((await move()).moved).toEqual(['price']);
    expect(await saved('user', 'price', {}, { entries })).toBe(500);
  });

  it('migrates without a version too, and finishes a move that was interrupted', async () => {
    const entries = { user: { price: { migrate: (euros) => euros * 100 } } };
    const { move, old, saved } = await setUp({ price: 5 }, { entries });
    jest.spyOn(old, 'removeItem').mockRejectedValueOnce(new Error('Closed'));

    expect([(await move()).moved, (await move()).moved]).toEqual([[], ['price']]);
    expect(await saved('user', 'price')).toBe(500);
  });

  it("takes a value in its codec's stored form, and one that a schema adds to", async () => {
    class Point {
      x = 0;
    }
    const prefs = { schema: z.object({ a: z.number(), b: z.number().default(2) }) };
    const entries = { user: { point: { codec: classCodec(Point) }, prefs } };
    const { move, store } = await setUp({ point: { x: 3 }, prefs: { a: 1 } }, { entries });

    expect((await move()).moved).toEqual(['point', 'prefs']);
    expect(store.getData('user', 'point')).toBeInstanceOf(Point);
  });

  it.each([
    ['a RegExp', /a/],
    ['a nested typed array', { name: 'x', samples: new Float32Array([1.5]) }],
    ['an Error in a Map', new Map([['last', new RangeError('No')]])],
    ['a Blob', { file: new Blob(['a']) }],
    ['an array with a named field', Object.assign([1], { total: 9 })],
  ])('neither copies nor removes %s', async (_, value) => {
    const { move, old, store } = await setUp({ a: value, b: 1 });

    expect(await move()).toMatchObject({ moved: ['b'], kept: [{ key: 'a' }] });
    expect([old.items.get('a'), store.hasData('user', 'a')]).toEqual([value, false]);
  });

  it.each([
    ['fails its schema', { schema: z.string() }, 'schema'],
    ['loses a field to its schema', { schema: z.object({ a: z.number() }) }, 'dropped'],
    ['fails its migration', { version: 1, migrate: () => undefined }, 'migrate'],
    ['belongs in memory', { storage: 'memory' }, 'memory'],
  ])('keeps a value that %s', async (_, entry, words) => {
    const { move } = await setUp({ k: { a: 1, b: 2 } }, { entries: { user: { k: entry } } });

    expect(await move()).toEqual(keptFor('k', words));
  });

  it('keeps a value while its key or its user is missing', async () => {
    const { move, store, old } = await setUp({ k: 1 }, { key: null });
    expect(await move(encrypted)).toEqual(keptFor('k', 'key'));

    store.activeUser = null;
    expect([(await move()).moved, old.items.size]).toEqual([[], 1]);
  });

  it('keeps a value whose copy is not saved, and finishes on the next call', async () => {
    const { move, inject } = await setUp({ k: 1 });
    const stop = inject('indexedDB', ['set'], throwing('QuotaExceededError'));
    expect(await move()).toEqual(keptFor('k', 'could not be saved'));

    stop();
    expect((await move()).moved).toEqual(['k']);
  });

  it('keeps everything while the store cannot load', async () => {
    const { inject, open } = browserProfile();
    inject('indexedDB', 'all', throwing('UnknownError'));

    expect(await moveIn(open().store, 'user', oldStorage({ k: 1 }))).toEqual(keptFor('k', 'load'));
  });

  it('keeps a value that old code changes meanwhile', async () => {
    const { move, inject, old } = await setUp({ k: 1 });
    inject('indexedDB', ['set'], () => old.items.set('k', 2));

    expect(await move()).toEqual(keptFor('k', 'changed'));
  });

  it('gives the values to the user who was active at the call', async () => {
    const { move, store, saved } = await setUp({ k: 1 });
    const moving = move();
    store.activeUser = OTHER;
    await moving;

    expect([store.hasData('user', 'k'), await saved('user', 'k')]).toEqual([false, 1]);
  });

  it('goes on past a value that cannot be read, and a key that is no string', async () => {
    const { move, old } = await setUp({ lost: 1, k: 2 });
    old.items.set(7, 'seven');
    const { getItem } = old;
    old.getItem = (key) => (key === 'lost' ? Promise.reject(new Error('Gone')) : getItem(key));

    expect(await move()).toEqual({
      moved: ['k'],
      kept: [
        { key: '7', reason: 'The key is no string.' },
        { key: 'lost', reason: 'Error: Gone' },
      ],
    });
  });

  it('rejects a malformed argument by name', async () => {
    const { store, old } = await setUp({});

    await expect(moveIn(store, 'user', localStorage as any)).rejects.toThrow('keys');
    await expect(moveIn(store, 'users' as any, old)).rejects.toThrow('boundary');
    await expect(moveIn({} as any, 'user', old)).rejects.toThrow('store');
  });

  it('moves into a namespace, or for the identity of a view', async () => {
    const { store, saved } = await setUp({});
    await moveIn(store.namespace('shop'), 'user', oldStorage({ a: 1 }));
    await moveIn(store.forIdentity({ user: OTHER }), 'user', oldStorage({ a: 2 }));

    expect([
      store.namespace('shop').getData('user', 'a'),
      await saved('user', 'a', {}, { user: OTHER }),
      store.getData('user', 'a'),
    ]).toEqual([1, 2, undefined]);
  });

  it('does not overwrite again and again with a value that has to stay', async () => {
    const entries = { user: { k: { schema: z.object({ a: z.number() }) } } };
    const { store, move } = await setUp({ k: { a: 1, b: 2 } }, { entries });
    await move({ overwrite: true });
    store.setData('user', 'k', { a: 9 });

    expect(await move({ overwrite: true })).toEqual(keptFor('k', 'schema'));
    expect(store.getData('user', 'k')).toEqual({ a: 9 });
  });

  it.each([
    ['deleted', (store) => store.deleteData('user', 'theme')],
    ['cleared', (store) => store.clearData('user')],
  ])('does not bring back a key that the app has %s', async (_, remove) => {
    const { store, move } = await setUp({ theme: 'dark' });
    store.setData('user', 'theme', 'light');
    await move();
    remove(store);

    expect(await move()).toEqual(keptFor('theme', 'deleted'));
    expect(store.hasData('user', 'theme')).toBe(false);
  });

  it('passes over a value that another tab has moved since the listing', async () => {
    const { store, old, move } = await setUp({ a: 1 });
    store.setData('user', 'a', 1);
    old.getItem = async (key) => (old.items.delete(key), null);

    expect(await move({ overwrite: true })).toEqual({ moved: [], kept: [] });
    expect(store.getData('user', 'a')).toBe(1);
  });
});
