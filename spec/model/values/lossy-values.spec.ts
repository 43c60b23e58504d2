/** @jest-environment node */
import { webcrypto } from 'node:crypto';
import fc from 'fast-check';
import { collection, serialize } from 'rx-context-store';
import { anyValue, SEEDED, spell } from '../support/properties';
import { browserProfile, signedInStore } from '../../support/stores';

class Hidden {
  #pin = 4711;
  get pin() {
    return this.#pin;
  }
}

class Counter {
  #count = 1;
  next() {
    return ++this.#count;
  }
}

const LOSSY = [
  ['RegExp', () => /a/g],
  ['Float32Array', () => new Float32Array([1.5])],
  ['DataView', () => new DataView(new ArrayBuffer(1))],
  ['WeakMap', () => new WeakMap()],
  ['URLSearchParams', () => new URLSearchParams('a=1')],
  ['Number', () => Object(1)],
  [
    'CryptoKey',
    () => webcrypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, false, ['encrypt']),
  ],
] as const;

describe('a value whose content is not in its own fields', () => {
  it.each(LOSSY)('is refused whole, by every call: %s', async (kind, make) => {
    const { store, log } = signedInStore({ initial: { user: { k: 'saved' } } });
    const value = await make();

    expect([
      store.setData('user', 'k', value),
      store.updateData('user', 'k', () => value),
      store.setDefaults('user', { other: value }),
      store.batchSet([{ boundary: 'user', key: 'k', value }]),
      store.importData('user', { k: { data: value } }, { overwrite: true }).imported,
    ]).toEqual([false, false, false, false, []]);
    expect(store.getData('user', 'k')).toBe('saved');
    expect(log.entries).toMatchObject(
      Array(5).fill({ code: 'invalid-value', message: expect.stringContaining(kind) }),
    );
  });

  it.each(LOSSY)('is saved beside other fields, with one warning: %s', async (kind, make) => {
    const { store, log } = signedInStore();
    const odd = await make();
    store.setData('user', 'k', { list: [{ odd }, { odd }], name: 'kept' });
    store.setData('user', 'k', odd, { dataPath: 'list.0.odd' });

    expect(store.getData('user', 'k').name).toBe('kept');
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(`"list.0.odd" is a ${kind}.*codec`) },
    ]);
  });

  class Money {
    #cents = 5;
    currency = 'EUR';
    get cents() {
      return this.#cents;
    }
  }

  it.each([
    ['a class with a private field', () => new Money()],
    ['one that extends such a class', () => new (class extends Money {})()],
    ['a built-in', () => Object.assign(/a/, { currency: 'EUR' })],
  ])('is saved with a warning if it has some fields of its own: %s', (_, make) => {
    const { store, log } = signedInStore();
    store.setData('user', 'k', make());

    expect(store.getData('user', 'k')).toEqual({ currency: 'EUR' });
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"k".*codec/) },
    ]);
  });

  it.each([Set, Map, Date])('is told of a declared default that extends %p', (Base: any) => {
    const entries = {
      user: { a: { default: new (class extends Base {})() }, b: { default: new Base() } },
    };

    expect(signedInStore({ entries }).log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/user\.a.*loses its class/) },
    ]);
  });

  it('is told on the console by serialize, once for each kind and path', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    serialize({ list: [/a/, /b/], since: new Date(0) });

    expect(warn.mock.calls).toEqual([[expect.stringContaining('is a RegExp')]]);
    warn.mockRestore();
  });

  it.each([['ab'], [7], [/a/], [new Map()], [async () => ({ n: 2 })]])(
    'is refused as the change to an item of a collection: %p',
    (change: any) => {
      const { store, log } = signedInStore();
      const items = collection(store, 'user', 'items');
      items.add({ id: 'x', n: 1 });

      expect([items.update('x', change), items.get('x')]).toEqual([false, { id: 'x', n: 1 }]);
      expect(log.codes()).toEqual(['invalid-value']);
    },
  );

  it.each(['ab', new Date(0)])('is no change if an update only assigns it: %p', (value) => {
    const items = collection<any>(signedInStore().store, 'user', 'items');
    items.add({ id: 'x', last: {} });

    expect(items.update('x', (item) => (item.last.value = value))).toBe(true);
    expect(items.get('x')).toEqual({ id: 'x', last: { value } });
  });

  it('is saved with a warning if it has no field at all, and so may just be empty', () => {
    const { store, log } = signedInStore({ initial: { user: { k: { name: 'tea' } } } });
    class Filters {
      name?: string;
      get isEmpty() {
        return !this.name;
      }
    }

    expect([store.setData('user', 'k', new Filters()), store.getData('user', 'k')]).toEqual([
      true,
      {},
    ]);
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"k".*codec/) },
    ]);
  });

  class Selector {
    find() {
      return 'div.#x';
    }
  }
  class Row {
    id = 1;
  }

  it.each([
    ['private members only', () => new Hidden(), {}],
    ['private members and no getter', () => new Counter(), {}],
    ['a method whose text looks like a private member', () => new Selector(), {}],
    ['ordinary fields', () => new Row(), { id: 1 }],
  ])('is saved as its fields, with one warning, if its class has %s', (_, make, fields) => {
    const { store, log } = signedInStore();

    expect([store.setData('user', 'k', make()), store.setData('user', 'k', make())]).toEqual([
      true,
      true,
    ]);
    expect(store.getData('user', 'k')).toEqual(fields);
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"k".*codec/) },
    ]);
  });

  it('gets one warning for all the instances in a value, with the path of the first', () => {
    const { store, log } = signedInStore({ initial: { user: { k: {} } } });
    store.setData('user', 'k', { ann: new Row(), bob: new Row() }, { dataPath: 'rows' });

    expect(log.entries).toMatchObject([{ message: expect.stringContaining('"rows.ann"') }]);
  });

  it('gets a warning for each key, but one for keys that differ only in an id', () => {
    const { store, log } = signedInStore();
    for (const key of ['a', 'b', 'row 1', 'row 2']) store.setData('user', key, { pattern: /a/ });

    expect(log.text().match(/^"[^"]+"/gm)).toEqual(['"a"', '"b"', '"row 1"']);
  });

  it('is refused as the item of a collection, unless it has a toJSON()', () => {
    const { store, log } = signedInStore();
    const items = collection<any>(store, 'user', 'items');
    class Spelled extends Hidden {
      toJSON() {
        return { pin: this.pin };
      }
    }

    expect(items.add(/a/)).toBeUndefined();
    items.add(new Spelled());
    expect([items.list(), log.codes()]).toMatchObject([[{ pin: 4711 }], ['invalid-value']]);
  });

  it.each([
    ['migrate gives it', (store) => store.getData('user', 'old')],
    ['it is imported', (store) => store.importData('user', { new: { data: [/a/, /b/] } })],
  ])('gets one warning in a declared entry if %s', async (_, work) => {
    const { seed, log } = browserProfile();
    const migrate = (texts) => texts.map((text) => new RegExp(text));
    await seed((store) => store.setData('user', 'old', ['a', 'b']));
    await seed(work, { entries: { user: { old: { version: 1, migrate }, new: {} } } });

    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"0" is a RegExp.*codec/) },
    ]);
  });

  it.each([(text) => new RegExp(text), () => new Hidden()])(
    'does not replace the saved data if migrate gives it (%#)',
    async (make) => {
      const { seed, saved } = browserProfile();
      const declaring = (migrate) => ({ entries: { user: { old: { version: 1, migrate } } } });
      const lossy = declaring((old) => ({ pattern: make(old.pattern) }));
      const mended = declaring((old) => ({ source: old.pattern }));
      await seed((store) => store.setData('user', 'old', { pattern: 'a+' }));
      await seed((store) => store.getData('user', 'old'), lossy);

      expect(await saved('user', 'old', {}, mended)).toEqual({ source: 'a+' });
    },
  );

  it('is an error no longer, but keeps its name and message', () => {
    const { store, log } = signedInStore();
    const error = Object.assign(new RangeError('Too far'), { status: 400 });
    store.setData('user', 'k', { error, aborted: new DOMException('Stop', 'AbortError') });

    expect(store.getData('user', 'k')).toEqual({
      error: { name: 'RangeError', message: 'Too far', status: 400 },
      aborted: { name: 'AbortError', message: 'Stop' },
    });
    expect(log.entries).toEqual([]);
  });

  it('warns as a declared default, as any instance does that would lose its class', () => {
    const money = new (class Money {
      cents = 0;
    })();
    const { log } = signedInStore({
      entries: {
        user: { a: { default: /a/ }, b: { default: { money } }, c: { default: new Date(0) } },
      },
    });

    expect(log.text().split('\n')).toEqual([
      expect.stringMatching(/entries.user.a.*RegExp.*codec/),
      expect.stringMatching(/entries.user.b.*"money".*codec/),
    ]);
  });
});

describe('any value', () => {
  const odd = fc.constantFrom(
    /a/,
    new Float32Array(1),
    new WeakSet(),
    new Hidden(),
    Symbol(),
    () => 1,
  );
  const value = fc.oneof(
    anyValue,
    odd,
    fc.record({ a: anyValue, b: fc.oneof(anyValue, odd) }, { noNullPrototype: true }),
  );

  it('that is accepted without a word reads back with its content, also after a reload', async () => {
    const storage = fc.constantFrom('secureStorage', 'secureStorageEncrypted', 'localStorage');
    const dataPath = fc.constantFrom(undefined, 'in.here');
    await fc.assert(
      fc.asyncProperty(value, storage, dataPath, async (given, storage, dataPath) => {
        const { visit, reload, log } = browserProfile();
        const tab = await visit();
        tab.store.setData('user', 'k', { in: {} }, { storage });
        const accepted = tab.store.setData('user', 'k', given, { storage, dataPath });
        if (!accepted) expect(log.entries).toHaveLength(1);
        if (log.entries.length > 0) return;

        const read = ({ store }) => store.getData('user', 'k', { storage, dataPath });
        for (const found of [read(tab), read(await reload(tab))]) {
          expect(spell(found)).toBe(spell(given));
          expect(Object.prototype.toString.call(found)).toBe(Object.prototype.toString.call(given));
        }
      }),
      { ...SEEDED, numRuns: 150 },
    );
  });
});
