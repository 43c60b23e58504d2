/** @jest-environment node */
import { webcrypto } from 'node:crypto';
import fc from 'fast-check';
import { asWebStorage, cached, collection, ContextStore } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { tap, VirtualTimeScheduler } from 'rxjs';
import { anyValue, SEEDED, spell } from '../model/support/properties';
import { createLog, current, record } from '../support/record';
import { browserProfile, OTHER, signedInStore, USER } from '../support/stores';
import { HOUR, START } from '../support/virtual-time';

class Hidden {
  #pin = 4711;
  get pin() {
    return this.#pin;
  }
}

const LOSSY = [
  ['RegExp', () => /a/g],
  ['Float32Array', () => new Float32Array([1.5])],
  ['DataView', () => new DataView(new ArrayBuffer(1))],
  ['WeakMap', () => new WeakMap()],
  ['URLSearchParams', () => new URLSearchParams('a=1')],
  ['Number', () => Object(1)],
  ['class instance', () => new Hidden()],
  ['class instance', () => new (class extends Hidden {})()],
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

  it('is saved with a warning if it has only methods, and so may just be empty', () => {
    const { store, log } = signedInStore();
    class Counter {
      #count = 1;
      next() {
        return ++this.#count;
      }
    }

    expect([
      store.setData('user', 'k', new Counter()),
      store.setData(
        'user',
        'bare',
        new (class {
          unset?: string;
        })(),
      ),
    ]).toEqual([true, true]);
    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"k".*codec/) },
    ]);
  });

  it('is refused as the item of a collection, unless it has a toJSON()', () => {
    const { store, log } = signedInStore();
    const items = collection<any>(store, 'user', 'items');
    class Spelled extends Hidden {
      toJSON() {
        return { pin: this.pin };
      }
    }

    expect(items.add(new Hidden())).toBeUndefined();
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

describe('code that does not declare a versioned key', () => {
  const migrate = ({ price, ...rest }) => ({ ...rest, price: price * 100 });
  const newer = { entries: { user: { p: { version: 1, migrate } } } };

  async function afterRollback(write) {
    const { seed, saved, log } = browserProfile();
    await seed((store) => store.setData('user', 'p', { price: 5 }));
    await seed((store) => store.getData('user', 'p'), newer);
    await seed(write);
    return [(await saved('user', 'p', {}, newer)).price, log.entries.map(({ level }) => level)];
  }

  it.each([
    ['getData', (store) => store.getData('user', 'p')],
    ['select', (store) => current(store.select('user', 'p'))],
    ['getDataMetadata', (store) => store.getDataMetadata('user', 'p').data],
    ['exportData', (store) => store.exportData('user').p.data],
    ['batchGet', (store) => store.batchGet([{ boundary: 'user', key: 'p' }])[0].value],
    ['a view', (store) => store.forIdentity().item('user', 'p').value],
    [
      'updateData',
      (store) => {
        let seen;
        store.updateData('user', 'p', (p) => (seen = p));
        return seen;
      },
    ],
  ])('keeps the version of what it has read by %s, and is warned once', async (_, read) => {
    const outcome = await afterRollback((store) => {
      const p = read(store);
      for (const seen of [false, true]) store.setData('user', 'p', { ...p, seen });
    });

    expect(outcome).toEqual([500, ['warn']]);
  });

  it('keeps it in an update, and is warned once', async () => {
    const outcome = await afterRollback((store) =>
      store.updateData('user', 'p', (p) => ({ ...p })),
    );

    expect(outcome).toEqual([500, ['warn']]);
  });

  const exported = (store) => store.exportData('user').p.data;
  const byImport = (store, data) => store.importData('user', { p: { data } }, { overwrite: true });
  const byDefault = (store, p) => store.deleteData('user', 'p') && store.setDefaults('user', { p });

  describe.each([
    ['an import without a version', byImport],
    ['a default', byDefault],
  ])('after a read, by %s', (_, write) => {
    it('keeps it for what was read', async () => {
      const outcome = await afterRollback((store) => write(store, { ...exported(store), seen: 1 }));

      expect(outcome).toEqual([500, ['warn']]);
    });

    it('writes another value without it, and warns that it will be migrated', async () => {
      const outcome = await afterRollback((store) => exported(store) && write(store, { price: 7 }));

      expect(outcome).toEqual([700, ['warn']]);
    });
  });

  it.each([
    ['a delete', (store) => store.deleteData('user', 'p')],
    ['a clear', (store) => store.clearData('user')],
    ['a write', (store) => store.setData('user', 'p', { price: 7 })],
  ])('keeps it when it undoes %s with the old value of the event', async (_, change) => {
    const outcome = await afterRollback((store) => {
      const events = record<any>(store.events$);
      change(store);
      store.setData('user', 'p', events[0].oldValue);
    });

    expect(outcome).toEqual([500, ['warn']]);
  });

  it.each([
    ['keeps it for the new value of an event', (e) => ({ price: e.newValue.price + 1 }), 501],
    ['writes without it if it has not looked at that value', () => ({ price: 7 }), 700],
  ])('%s', async (_, valueFrom, price) => {
    const { visit, saved, advance } = browserProfile();
    const [older, other] = [await visit(), await visit(newer)];
    const events = record<any>(older.store.events$);
    other.store.setData('user', 'p', { price: 500 });
    await advance(1000);
    other.close();
    older.store.setData('user', 'p', valueFrom(events[0]));
    await advance(1000);

    expect((await saved('user', 'p', {}, newer)).price).toBe(price);
  });

  it('writes fresh values without it, though it logs every event', async () => {
    const outcome = await afterRollback((store) => {
      store.events$.subscribe((event) => JSON.stringify(event));
      for (const price of [6, 7]) store.setData('user', 'p', { price });
    });

    expect(outcome).toEqual([700, ['warn']]);
  });

  it("lets a listener replace an event's value, as for a log", async () => {
    let events;
    await afterRollback((store) => {
      events = record<any>(store.events$.pipe(tap((event: any) => (event.oldValue = 'hidden'))));
      store.setData('user', 'p', { price: 7 });
    });

    expect(events).toMatchObject([{ oldValue: 'hidden', newValue: { price: 7 } }]);
  });

  it('writes a fresh value without it', async () => {
    expect(await afterRollback((store) => store.setData('user', 'p', { price: 7 }))).toEqual([
      700,
      [],
    ]);
  });
});

describe('expiresAt', () => {
  const seconds = (START + HOUR) / 1000;

  it.each([seconds, new Date(seconds), 60, 3600, 900_000])(
    'in seconds is refused, and keeps the old value (%p)',
    (expiresAt) => {
      const { store, log } = signedInStore({ initial: { user: { token: 'old' } } });

      expect([
        store.setData('user', 'token', 'new', { expiresAt }),
        store.batchSet([{ boundary: 'user', key: 'token', value: 'new', expiresAt }]),
        store.setDefaults('user', { other: 1 }, { expiresAt }),
      ]).toEqual([false, false, false]);
      expect(store.getData('user', 'token')).toBe('old');
      expect(log.text()).toMatch(/seconds/);
    },
  );

  it.each([
    [new Date(1000), ['warn']],
    [new Date(0), []],
    [1, []],
    [0, []],
    [-1, []],
  ])('soon after the epoch is over, with a warning if it may be a lifetime (%p)', (at, levels) => {
    const { store, log } = signedInStore({ initial: { user: { token: 'old' } } });

    expect(store.setData('user', 'token', 'new', { expiresAt: at })).toBe(true);
    expect([store.hasData('user', 'token'), log.entries.map(({ level }) => level)]).toEqual([
      false,
      levels,
    ]);
  });

  it('takes a small time on a clock that starts at 0', () => {
    const scheduler = new VirtualTimeScheduler();
    const store = createTestStore({ scheduler });

    expect(store.setData('device', 'token', 'new', { expiresAt: 3600 })).toBe(true);
    expect(store.getRemainingTtl('device', 'token')).toBe(3600);
  });
});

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
    'items[0][name]',
    'items[0]["name"]',
    'items["0"]',
    'items[-1]',
    'items[]',
    'items["a.b"]',
  ])('that hold no index refuses a write, and gives the spelling: %s', (dataPath) => {
    const { store, log } = signedInStore({ initial: { user: { cart } } });

    expect([
      store.setData('user', 'cart', 'milk', { dataPath }),
      store.deleteData('user', 'cart', { dataPath }),
    ]).toEqual([false, false]);
    expect(store.getData('user', 'cart')).toEqual(cart);
    expect(log.text()).toContain('"items.0.name"');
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

describe('an unknown option', () => {
  it.each([
    ['clearData', ['user', { prefix: 'a' }], 'partialKey'],
    ['clearData', ['user', { key: 'a' }], '"key"'],
    ['cleanup', [{ force: true, boundry: 'device' }], 'boundary'],
    ['deleteData', ['user', 'a', { path: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { datapath: 'x' }], 'dataPath'],
    ['setData', ['user', 'a', 2, { storge: 'memory' }], 'storage'],
    ['setData', ['user', 'a', { y: 2 }, { merge: true }], 'mergeData'],
    ['deleteData', ['user', 'a', { key: 'x' }], 'dataPath'],
    ['deleteData', ['user', 'a', { keyPath: 'x' }], 'dataPath'],
    ['deleteData', ['user', 'a', { store: 'memory' }], 'storage'],
    ['mergeData', ['user', 'a', { x: 2 }, { overwrite: false }], 'setDefaults'],
    ['batchDelete', [[{ boundary: 'user', key: 'a', field: 'x' }]], 'dataPath'],
  ])('that would narrow %s refuses it: %j', (call, args, hint) => {
    const { store, log } = signedInStore();
    store.setData('user', 'a', { x: 1 }, { ttl: '1h' });

    expect(store[call](...args)).toBeFalsy();
    expect(store.getData('user', 'a')).toEqual({ x: 1 });
    expect(log.entries).toMatchObject([
      { code: 'invalid-argument', message: expect.stringContaining(hint) },
    ]);
  });

  it.each([
    [(store) => store.setData('user', 'a', 1, { TTL: 5 }), /"TTL".*"ttl"/],
    [(store) => store.setData('user', 'a', 1, { expires: 5 }), /"expires".*"expiresAt"/],
    [(store) => store.exportData('user', { prefix: 'a' }), /"prefix".*"partialKey"/],
    [(store) => store.namespace('n', { defaultTTL: 5 }), /"defaultTTL".*"defaultTtl"/],
    [
      (store) => store.namespace('n', { entries: { user: { a: { defualt: 1 } } } }),
      /user.a.*"default"/,
    ],
    [(store) => store.forIdentity({ userId: USER }), /"userId".*"user"/],
  ])('is otherwise named once, with the nearest known one (%#)', (call, message) => {
    const { store, log } = signedInStore();

    expect([call(store), call(store)].every(Boolean)).toBe(true);
    expect(log.entries).toMatchObject([{ level: 'warn', message: expect.stringMatching(message) }]);
  });

  it.each([{ merge: true }, { dataPath: 'x' }, { partialKey: 'b' }])(
    'that would narrow an overwriting import refuses it: %j',
    (options) => {
      const { store, log } = signedInStore({ initial: { user: { a: 1 } } });
      const rows = { a: { data: 2 }, b: { data: 2 } };

      expect(store.importData('user', rows, { overwrite: true, ...options }).imported).toEqual([]);
      expect([store.getData('user', 'a'), log.codes()]).toEqual([1, ['invalid-argument']]);
    },
  );

  it('keeps a collection or a Storage from clearing more than was meant', () => {
    const { store, log } = signedInStore({ initial: { user: { b: 1 } } });
    collection(store, 'user', 'items').add({ id: 'x' });
    collection(store, 'user', 'items', { storge: 'memory' } as any).clear();
    asWebStorage(store, 'user', { prefix: 'a' } as any).clear();

    expect([collection(store, 'user', 'items').list(), store.getData('user', 'b')]).toEqual([
      [{ id: 'x' }],
      1,
    ]);
    expect(log.text()).toMatch(/"storage"[^]*"partialKey"/);
  });

  it.each([{ userId: OTHER }, { id: OTHER }, { activeUser: OTHER, name: 'x' }])(
    'that names another user gives nobody, and not the last one: %j',
    (identity: any) => {
      const { store, log } = signedInStore({ initial: { user: { a: 1 } } });

      expect(store.forIdentity(identity).clearData('user')).toBe(false);
      store.setIdentity(identity);
      expect(store.activeUser).toBeNull();
      expect(store.forIdentity({ user: USER }).getData('user', 'a')).toBe(1);
      expect(log.text()).toContain(`no option "${Object.keys(identity)[0]}"`);
    },
  );

  it('that names another subject gives none, and leaves the user', () => {
    const { store } = signedInStore();
    store.activeSubject = 'acme';
    store.setIdentity({ user: USER, name: 'x', subjects: ['acme', 'globex'] } as any);
    expect(store.activeSubject).toBe('acme');

    store.setIdentity({ subjectId: 'globex' } as any);
    expect([store.activeUser, store.activeSubject]).toEqual([USER, null]);
  });

  it('of cached is named once, and throws if it was meant to choose the storage', () => {
    const { store, log } = signedInStore();
    const make = (options) => () => cached(store, 'user', 'a', async () => 1, options);
    make({ TTL: '1h' })();
    make({ TTL: '1h' })();

    expect(make({ storge: 'secureStorageEncrypted' })).toThrow(/"storge".*"storage"/);
    expect(log.entries).toMatchObject([{ message: expect.stringMatching(/"TTL".*"ttl"/) }]);
  });

  it('refuses neither a key, which would leave the last one in force, nor a row with other fields', () => {
    const { store } = signedInStore();
    const row = { boundary: 'user', key: 'a', value: 1, age: 30, stage: 2, data: {} } as const;

    expect([store.setEncryptionKey('next', { prefix: 'a' } as any), store.batchSet([row])]).toEqual(
      [true, true],
    );
  });

  it('of the store is named too', () => {
    expect(signedInStore({ defaultTTL: '1h' }).log.text()).toMatch(/"defaultTTL".*"defaultTtl"/);
  });

  it('is not one that another call has, so one object can serve several', () => {
    const { store, log } = signedInStore();
    const options = { storage: 'memory', ttl: '1h' } as const;
    store.setData('user', 'a', 1, options);

    expect([store.getData('user', 'a', options), store.clearData('user', options)]).toEqual([
      1,
      true,
    ]);
    expect(log.entries).toEqual([]);
  });
});

describe('a store', () => {
  /** Wraps every object that is read from it, as Vue's `ref()` does. */
  const reactive = (target) =>
    new Proxy(target, {
      get(_, name, receiver) {
        const value = Reflect.get(target, name, receiver);
        return typeof value === 'object' && value ? reactive(value) : value;
      },
    });

  it('works inside a Proxy', async () => {
    const store = reactive((await browserProfile().visit()).store);
    store.activeUser = 'u-3';
    store.setData('user', 'a', 1);

    expect(collection(store, 'user', 'items').add({ id: 'x' })).toBe('x');
    expect(await store.exclusive('lock', (view) => view.getData('user', 'a'))).toBe(1);
    expect([current<any>(store.identity$).user, typeof store.activeDevice]).toEqual([
      'u-3',
      'string',
    ]);
    expect([await store.flush(), await store.eraseUser(), store.activeUser]).toEqual([
      true,
      true,
      null,
    ]);
    expect(store).toBeInstanceOf(ContextStore);
  });

  it('is made on a server without random numbers or the time, which prerendering may forbid', async () => {
    const spies = [
      jest.spyOn(crypto, 'getRandomValues'),
      jest.spyOn(Math, 'random'),
      jest.spyOn(Date, 'now'),
    ];
    const store = ContextStore.create({ entries: { device: { a: { default: 1 } } } });
    const value = current(store.select('device', 'a'));
    const calls = spies.map(({ mock }) => mock.calls.length);
    jest.restoreAllMocks();

    expect([value, calls]).toEqual([1, [0, 0, 0]]);
    await store.destroy();
  });

  it('names the cause for a collection from another copy of the library', async () => {
    const { codes, onLog } = createLog();
    const store = ContextStore.create({ onLog });
    await jest.isolateModulesAsync(async () => {
      const items = (await import('rx-context-store')).collection<any>(store, 'device', 'items');
      items.add({ run: () => 1 });
      items.add((() => 1) as any);
      items.list('no function' as any);
    });

    expect(codes()).toEqual(['invalid-value', 'invalid-value', 'invalid-argument']);
  });
});
