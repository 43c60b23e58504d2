/** @jest-environment node */
import { current, gate, record } from '../../support/record';
import { browserProfile, encrypted, KEY, OTHER, signedInStore, USER } from '../../support/stores';
import { marbles } from '../../support/virtual-time';

describe('select', () => {
  it(
    'emits the current value, then each different one, and completes on destroy',
    marbles(({ scheduler, at, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      at(2, () => store.setData('user', 'k', 'a'));
      at(3, () => store.setData('user', 'k', 'a'));
      at(4, () => store.setData('user', 'k', 'b'));
      at(5, () => store.setData('user', 'other', 'c'));
      at(6, () => store.deleteData('user', 'k'));
      at(7, () => store.clearData('user'));
      at(8, () => store.destroy());

      const values = { u: undefined, a: 'a', b: 'b' };
      expectObservable(store.select('user', 'k')).toBe('u-a-b-u-|', values);
      expectObservable(store.select('user', 'k'), '---^-!').toBe('---ab', values);
      expectObservable(store.select('user', 'k'), '---------^').toBe('---------|');
    }),
  );

  it(
    'stays quiet while the value at its path is structurally the same',
    marbles(({ scheduler, at, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      const part = (time) => ({
        when: new Date(time),
        tags: new Set([NaN]),
        bytes: new Uint8Array(2),
      });
      store.setData('user', 'k', { part: part(0), rest: 0 });
      at(1, () => store.setData('user', 'k', 1, { dataPath: 'rest' }));
      at(2, () =>
        store.setData('user', 'k', {
          rest: 2,
          part: Object.fromEntries(Object.entries(part(0)).reverse()),
        }),
      );
      at(3, () => store.setData('user', 'k', { part: part(1) }));

      expectObservable(store.select('user', 'k', 'part')).toBe('a--b', { a: part(0), b: part(1) });
    }),
  );

  it(
    'follows the identity, and waits for one in silence',
    marbles(({ scheduler, at, expectObservable, flush }) => {
      const { store, log } = signedInStore({ scheduler, user: null });
      store.forIdentity({ user: USER }).setData('user', 'k', 'a');
      store.forIdentity({ user: OTHER }).setData('user', 'k', 'b');
      store.forIdentity({ user: 'u-3' }).setData('user', 'k', 'b');
      at(1, () => (store.activeUser = USER));
      at(2, () => (store.activeUser = OTHER));
      at(3, () => (store.activeUser = 'u-3'));
      at(4, () => (store.activeUser = null));

      expectObservable(store.select('user', 'k')).toBe('uab-u', { u: undefined, a: 'a', b: 'b' });
      flush();
      expect(log.entries).toEqual([]);
    }),
  );

  it(
    'follows the encryption key, and waits for one in silence',
    marbles(({ scheduler, at, expectObservable, flush }) => {
      const { store, log } = signedInStore({ scheduler });
      store.setData('user', 'k', { token: 'a' }, encrypted);
      store.revokeEncryptionKey();
      at(2, () => store.setEncryptionKey(KEY));
      at(3, () => store.setEncryptionKey(KEY));
      at(4, () => store.revokeEncryptionKey());

      expectObservable(store.select('user', 'k', 'token', encrypted)).toBe('u-a-u', {
        u: undefined,
        a: 'a',
      });
      flush();
      expect(log.entries).toEqual([]);
    }),
  );

  it(
    'gives undefined, and no error, for bad arguments',
    marbles(({ scheduler, at, expectObservable }) => {
      const { store } = signedInStore({ scheduler });
      at(2, () => store.destroy());

      expectObservable(store.select('tenant', 'k')).toBe('u-|', { u: undefined });
      expectObservable(store.select('user', 'k', '__proto__')).toBe('u-|', { u: undefined });
    }),
  );

  it('takes its options third or fourth', () => {
    const { store } = signedInStore();
    const memory = { storage: 'memory' };
    store.setData('user', 'k', { 'a.b': 1 }, memory);

    expect(current(store.select('user', 'k', memory))).toEqual({ 'a.b': 1 });
    expect(current(store.select('user', 'k', undefined, memory))).toEqual({ 'a.b': 1 });
    expect(current(store.select('user', 'k', ['a.b'], memory))).toBe(1);
  });

  it('shares deep-frozen values, and keeps the identity of untouched branches', () => {
    const { store } = signedInStore({
      initial: { user: { k: { kept: [{ n: 1 }], changed: { n: 1 } } } },
    });
    const [first, second] = [record(store.select('user', 'k')), record(store.select('user', 'k'))];
    store.setData('user', 'k', 2, { dataPath: 'changed.n' });

    expect(second[1]).toBe(first[1]);
    expect(first[1].kept).toBe(first[0].kept);
    expect(first.map(({ changed }) => changed.n)).toEqual([1, 2]);
    expect(
      [first[1], first[1].kept, first[1].kept[0], first[1].changed].every(Object.isFrozen),
    ).toBe(true);
  });

  it('keeps a changed Date, Map, Set or byte from reaching the store', () => {
    const make = () => ({
      date: new Date(0),
      map: new Map(),
      set: new Set(),
      bytes: new Uint8Array(1),
    });
    const { store } = signedInStore({ initial: { user: { k: make() } } });
    const seen = record(store.select('user', 'k'));
    const { date, map, set, bytes } = seen[0];
    date.setTime(1);
    map.set(1, 1);
    set.add(1);
    bytes[0] = 1;
    store.setData('user', 'k', 1, { dataPath: 'n' });

    expect(store.getData('user', 'k')).toEqual({ ...make(), n: 1 });
    expect(seen[1]).toEqual({ ...make(), n: 1 });
  });
});

describe('select, before its storage has loaded', () => {
  async function loading() {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'k', { a: 1 }));
    const load = gate();
    profile.inject('indexedDB', ['readAll'], () => load.opened);
    const { store } = profile.open();
    return { ...profile, store, load: () => (load.open(), store.ready()) };
  }

  it('waits, and never flashes undefined before a saved value', async () => {
    const { store, load, log, device } = await loading();
    const [saved, missing] = ['k', 'none'].map((key) => record(store.select('user', key)));
    await device.settle();
    expect([saved, missing]).toEqual([[], []]);

    await load();
    expect([saved, missing]).toEqual([[{ a: 1 }], [undefined]]);
    expect(log.entries).toEqual([]);
  });

  it('emits a whole value that is written meanwhile, once', async () => {
    const { store, load } = await loading();
    const seen = record(store.select('user', 'k'));
    store.setData('user', 'k', 'new');
    expect(seen).toEqual(['new']);

    await load();
    expect(seen).toEqual(['new']);
  });

  it('holds a path write back until the whole value is known', async () => {
    const { store, load } = await loading();
    const seen = record(store.select('user', 'k'));
    store.setData('user', 'k', 2, { dataPath: 'b' });
    await load();

    expect(seen).toEqual([{ a: 1, b: 2 }]);
  });

  it.each(['localStorage', 'sessionStorage', 'memory'])('does not wait in %s', async (storage) => {
    const { store } = await loading();

    expect(record(store.select('user', 'k', { storage }))).toEqual([undefined]);
  });
});
