import { createTestStore } from 'rx-context-store/testing';
import { z } from 'zod';
import { createLog, record } from '../../support/record';
import { browserProfile, signedInStore } from '../../support/stores';
import { HOUR } from '../../support/virtual-time';

describe('a declaration with prefix: true', () => {
  it('gives its storage, ttl and default to each key that starts with its name', async () => {
    const { store, advance } = signedInStore({
      entries: { user: { 'note:': { prefix: true, storage: 'memory', ttl: '1h', default: '-' } } },
    });
    const seen = record(store.select('user', 'note:1'));
    store.setData('user', 'note:1', 'one');
    store.setData('user', 'notes', 'other');
    expect(store.findKeys('user', '', { storage: 'memory' })).toEqual(['note:1']);

    await advance(HOUR);
    expect([seen, store.getData('user', 'notes')]).toEqual([['-', 'one', '-'], 'other']);
  });

  it('yields to an exact name, and then to a longer prefix', () => {
    const { store } = signedInStore({
      entries: {
        user: {
          'a:b:': { prefix: true, default: 'long' },
          'a:b:c': { default: 'exact' },
          'a:': { prefix: true, default: 'short' },
        },
      },
    });
    const keys = ['a', 'a:', 'a:b', 'a:b:', 'a:b:c', 'a:b:cd'];
    const expected = [undefined, 'short', 'short', 'long', 'exact', 'long'];
    expect(keys.map((key) => store.getData('user', key))).toEqual(expected);
  });

  it('satisfies strict, on its own boundary only', () => {
    const { store, log } = signedInStore({
      strict: true,
      entries: { user: { 'note:': { prefix: true } } },
    });
    expect(store.setData('user', 'note:1', 1)).toBe(true);
    expect(store.setData('user', 'note', 1)).toBe(false);
    expect(store.setData('device', 'note:1', 1)).toBe(false);
    expect(new Set(log.codes())).toEqual(new Set(['undeclared-key']));
  });

  it('tells onValidationError the whole key', () => {
    const onValidationError = jest.fn();
    const { store } = signedInStore({
      onValidationError,
      entries: { user: { 'n:': { prefix: true, schema: z.number() } } },
    });
    expect(store.setData('user', 'n:7', 'seven')).toBe(false);
    expect(onValidationError.mock.calls.map(([key]) => key)).toEqual(['n:7']);
  });

  it('migrates a saved value once, however often it is read', async () => {
    const { seed, visit } = browserProfile();
    await seed((store) => store.setData('user', 'n:1', 2));
    const migrate = jest.fn((old) => old * 10);
    const entries = { user: { 'n:': { prefix: true, version: 1, migrate } } };
    const { store } = await visit({ entries });

    expect([store.getData('user', 'n:1'), store.getData('user', 'n:1')]).toEqual([20, 20]);
    expect(migrate).toHaveBeenCalledTimes(1);
  });

  it('retires the keys that no other declaration claims', async () => {
    const { seed, visit } = browserProfile();
    const keys = ['old:', 'old:1', 'old:kept', 'old:new:1', 'older'];
    await seed((store) => keys.forEach((key) => store.setData('user', key, 1)));
    const user = {
      'old:': { prefix: true, retired: true },
      'old:kept': {},
      'old:new:': { prefix: true },
    };
    await visit({ entries: { user } });

    expect((await visit()).store.findKeys('user', '')).toEqual(['old:kept', 'old:new:1', 'older']);
  });

  it('is named in the warning for a name that ends in *', () => {
    const log = createLog();
    createTestStore({ onLog: log.onLog, entries: { user: { 'draft:*': {} } } });
    expect(log.text()).toContain('declare "draft:" with `prefix: true`');
  });

  it('cannot adopt, and must be a boolean', () => {
    const declaring = (entry) => () => createTestStore({ entries: { device: { a: entry } } });
    expect(declaring({ prefix: true, adopt: 'old' })).toThrow(/entries\.device\.a\.adopt/);
    expect(declaring({ prefix: 'yes' })).toThrow(/entries\.device\.a\.prefix/);
  });
});

describe('a namespace that is opened twice with different entries', () => {
  it('adopts for both, each with the defaultTtl of its own call', async () => {
    const { device, open, advance } = browserProfile();
    device.localStorage.set('cart', '1').set('wishes', '2');
    const { store } = open();
    const first = store.namespace('shop', { entries: { device: { cart: { adopt: 'cart' } } } });
    const second = store.namespace('shop', {
      defaultTtl: '1h',
      entries: { device: { wishes: { adopt: 'wishes' } } },
    });
    const read = () => [first.getData('device', 'cart'), second.getData('device', 'wishes')];
    await store.ready();
    expect(read()).toEqual([1, 2]);

    await advance(HOUR);
    expect(read()).toEqual([1, undefined]);
  });

  it('retires for both', async () => {
    const { seed, open } = browserProfile();
    await seed((store) => store.namespace('shop').setData('user', 'a', 1));
    const { store } = open();
    store.namespace('shop', { entries: { user: { a: { retired: true } } } });
    const shop = store.namespace('shop', { entries: { user: { b: {} } } });
    await store.ready();

    expect(shop.findKeys('user', '')).toEqual([]);
  });
});
