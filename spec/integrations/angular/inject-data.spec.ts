import { inContext } from './support';
import {
  ApplicationInitStatus,
  ChangeDetectionStrategy,
  Component,
  computed,
  createEnvironmentInjector,
  effect,
  EnvironmentInjector,
  isSignal,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import { classCodec, ContextStore } from 'rx-context-store';
import { injectData, provideContextStore } from 'rx-context-store/angular';
import { createTestStore } from 'rx-context-store/testing';
import { defer, finalize, skip, VirtualTimeScheduler } from 'rxjs';
import { z } from 'zod';

const entries = { device: { theme: { schema: z.enum(['light', 'dark']), default: 'light' } } };
const data = (...args) => inContext(() => injectData(...args));

let store, scheduler, onLog;

async function start(provide = provideContextStore) {
  localStorage.clear();
  scheduler = new VirtualTimeScheduler();
  onLog = jest.fn();
  TestBed.configureTestingModule({ providers: [provide({ entries, scheduler, onLog })] });
  await TestBed.inject(ApplicationInitStatus).donePromise;
  store = TestBed.inject(ContextStore);
  store.activeUser = 'first';
}

const provideByHand = (options) => ({ provide: ContextStore, useValue: createTestStore(options) });

function advance(ms) {
  scheduler.maxFrames = scheduler.frame + ms;
  scheduler.schedule(() => undefined, ms);
  scheduler.flush();
}

describe('injectData', () => {
  beforeEach(() => start(provideByHand));

  it('is a signal that follows the store at once', () => {
    store.setData('user', 'name', 'before');
    const name = data('user', 'name');
    expect(isSignal(name)).toBe(true);
    expect(name()).toBe('before');

    store.setData('user', 'name', 'after');
    expect(name()).toBe('after');
    store.deleteData('user', 'name');
    expect(name()).toBeUndefined();
  });

  it('writes with set and update', () => {
    const count = data('user', 'count');

    expect(count.set(1)).toBe(true);
    expect(count.update((n) => n + 1)).toBe(true);
    expect([count(), store.getData('user', 'count')]).toEqual([2, 2]);
  });

  it.each([['address.city'], [['address', 'city']], [{ dataPath: 'address.city' }]])(
    'reads and writes only the path %j',
    (path) => {
      store.setData('user', 'delivery', { address: { city: 'Oslo', zip: '0150' } });
      const city = data('user', 'delivery', path);
      expect(city()).toBe('Oslo');

      city.set('Bergen');
      city.update((name) => name.toUpperCase());
      expect(store.getData('user', 'delivery')).toEqual({
        address: { city: 'BERGEN', zip: '0150' },
      });
    },
  );

  it('writes to the storage and with the ttl of its options, and empties at the expiry', () => {
    const code = data('user', 'login', 'code', { storage: 'memory', ttl: '30s' });
    code.set('4711');
    expect(store.getData('user', 'login', { storage: 'memory' })).toEqual({ code: '4711' });

    advance(29_999);
    expect(code()).toBe('4711');
    advance(1);
    expect(code()).toBeUndefined();
  });

  it('keeps its value when a write is refused', () => {
    const theme = data('device', 'theme');

    expect(theme.set('sepia')).toBe(false);
    expect(theme()).toBe('light');
    expect(onLog.mock.calls[0][1]).toContain('theme');
  });

  it('waits silently for a user and for the encryption key', () => {
    const note = data('user', 'note', { storage: 'secureStorageEncrypted' });
    store.setEncryptionKey('a key from the login');
    note.set('secret');
    expect(note()).toBe('secret');

    store.revokeEncryptionKey();
    expect(note()).toBeUndefined();
    store.activeUser = null;
    expect(note()).toBeUndefined();
    store.activeUser = 'first';
    store.setEncryptionKey('a key from the login');
    expect(note()).toBe('secret');
    expect(onLog.mock.calls.filter(([level]) => ['warn', 'error'].includes(level))).toEqual([]);
  });

  it('leaves its consumers alone when another field or the subject changes', () => {
    store.setData('user', 'delivery', { address: { city: 'Oslo' }, express: false });
    const address = data('user', 'delivery', 'address');
    const derive = jest.fn(() => address().city);
    const city = computed(derive);
    city();

    store.setData('user', 'delivery', true, { dataPath: 'express' });
    city();
    store.activeSubject = 'branch';
    expect(city()).toBe('Oslo');
    expect(derive).toHaveBeenCalledTimes(1);
  });

  it('does not make an effect that writes depend on the key or the value', () => {
    const key = signal('a');
    const count = data('user', key);
    inContext(() => effect(() => count.update((n = 0) => n + 1)));
    TestBed.tick();
    key.set('b');
    TestBed.tick();

    expect([store.getData('user', 'a'), store.getData('user', 'b')]).toEqual([1, undefined]);
  });

  it('has a read-only form', () => {
    const name = data('user', 'name');
    const readonly = name.asReadonly();
    name.set('written');

    expect([isSignal(readonly), readonly(), readonly.set]).toEqual([true, 'written', undefined]);
  });

  it('does not read its key until it is read itself, as a required input needs', () => {
    const key = jest.fn(() => 'name');
    const name = data('user', key);
    expect(key).not.toHaveBeenCalled();

    name.set('written');
    expect(name()).toBe('written');
  });

  it('holds one subscription at a time, and none after its context is destroyed', () => {
    let open = 0;
    const select = store.select.bind(store);
    jest
      .spyOn(store, 'select')
      .mockImplementation((...args) =>
        defer(() => (open++, select(...args))).pipe(finalize(() => open--)),
      );
    const context = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const key = signal('a');
    const value = runInInjectionContext(context, () => injectData('user', key));
    const readAt = (name) => (key.set(name), value(), open);

    expect(['a', 'b', 'c'].map(readAt)).toEqual([1, 1, 1]);
    context.destroy();
    expect([open, readAt('d')]).toEqual([0, 0]);
  });

  it('repaints an OnPush view without zone.js, and takes a two-way binding', async () => {
    const Stepper = Component({ selector: 'x-stepper', template: '', inputs: ['value'] })(
      class {
        value;
      },
    );
    const View = Component({
      imports: [Stepper],
      changeDetection: ChangeDetectionStrategy.OnPush,
      template: '<x-stepper [(value)]="theme" />{{ theme() }}',
    })(
      class {
        theme = injectData('device', 'theme');
      },
    );
    const view = TestBed.createComponent(View);
    await view.whenStable();
    const stepper = view.debugElement.children[0];
    expect(stepper.componentInstance.value).toBe('light');

    stepper.triggerEventHandler('valueChange', 'dark');
    await view.whenStable();
    expect([store.getData('device', 'theme'), view.nativeElement.textContent]).toEqual([
      'dark',
      'dark',
    ]);

    store.deleteData('device', 'theme');
    await view.whenStable();
    expect(view.nativeElement.textContent).toBe('light');
  });
});

it("injectData gives each user an instance of their own for an entry's default", () => {
  class Basket {
    items = [];
  }
  const basket = { default: new Basket(), codec: classCodec(Basket) };
  TestBed.configureTestingModule({ providers: [provideByHand({ entries: { user: { basket } } })] });
  store = TestBed.inject(ContextStore);
  store.activeUser = 'first';
  const value = data('user', 'basket');
  value().items.push('tea');
  store.activeUser = 'second';

  expect(value()).toStrictEqual(new Basket());
});

describe.each([
  ['provideContextStore', provideContextStore],
  ['a store provided by hand', provideByHand],
])('injectData, with %s,', (_, provide) => {
  beforeEach(async () => {
    await start(provide);
    store.forIdentity({ user: 'second' }).setData('user', 'token', 'of second');
    store.setData('user', 'token', 'of first');
  });

  it('shows the new key in the first read after the key changes', () => {
    const key = signal('token');
    const value = data('user', key);
    expect(value()).toBe('of first');

    key.set('other');
    expect(value()).toBeUndefined();
    store.setData('user', 'token', 'renewed');
    expect(value()).toBeUndefined();
    value.set('written');
    expect([value(), store.getData('user', 'token')]).toEqual(['written', 'renewed']);
  });

  it('shows the new user to subscribers that are told before it', () => {
    const seen = [];
    const look = () => seen.push(token());
    store.identity$.pipe(skip(1)).subscribe(look);
    store.select('user', 'token').pipe(skip(1)).subscribe(look);
    const token = data('user', 'token');
    expect(token()).toBe('of first');

    store.activeUser = 'second';
    expect(seen).toEqual(['of second', 'of second']);
  });

  it('shows the new user to a subscriber that has just changed the user', () => {
    const token = data('user', 'token');
    const seen = [token()];
    store.observeData('device', 'switch').subscribe(() => {
      store.activeUser = 'second';
      seen.push(token());
    });

    store.setData('device', 'switch', true);
    expect([...seen, token()]).toEqual(['of first', 'of second', 'of second']);
  });

  it('agrees with the store after any mix of writes, keys and users', () => {
    const key = signal('a');
    const value = data('user', key);
    const derived = computed(() => value());
    const name = fc.constantFrom('a', 'b', 'c');
    const steps = {
      key: (next) => key.set(next),
      user: (next) => (store.activeUser = next),
      set: (next) => value.set(`${store.activeUser}/${key()}/${next}`),
      write: (next) => store.setData('user', next, `${store.activeUser}/${next}`),
      delete: (next) => store.deleteData('user', next),
      read: () => expect(derived()).toBe(store.getData('user', key())),
    };

    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), name)), (history) => {
        for (const [step, argument] of [...history, ['read']]) steps[step](argument);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('a value computed from injectData', () => {
  it("is the new user's for every subscriber of a provided store", async () => {
    await start();
    store.setData('user', 'token', 'of first');
    const seen = [];
    const look = () => seen.push(header());
    store.identity$.pipe(skip(1)).subscribe(look);
    store.select('user', 'token').pipe(skip(1)).subscribe(look);
    const token = data('user', 'token');
    const header = computed(() => token() ?? 'none');
    expect(header()).toBe('of first');

    store.activeUser = 'second';
    expect(seen).toEqual(['none', 'none']);
  });
});

describe('injectData, misused,', () => {
  it('says that it needs a provider', () => {
    expect(() => data('user', 'name')).toThrow('Add provideContextStore()');
  });

  it('says that it needs an injection context', () => {
    expect(() => injectData('user', 'name')).toThrow(/injectData\(\).*injection context/);
  });
});
