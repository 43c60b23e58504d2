import { inContext } from './support';
import {
  ApplicationInitStatus,
  Component,
  computed,
  inject,
  InjectionToken,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { ContextStore } from 'rx-context-store';
import { injectCached, injectSession, provideSession } from 'rx-context-store/angular';
import { createTestStore } from 'rx-context-store/testing';
import { settle } from '../../model/support/marbles';
import { keyOf, pendingCalls, SEALED, sessionDevice } from '../../add-ons/session/support';

function provide(store, ...providers) {
  TestBed.configureTestingModule({
    providers: [{ provide: ContextStore, useValue: store }, ...providers],
  });
  return store;
}

describe('provideSession', () => {
  it('holds bootstrap until the key is back, and lets fetchKey inject the session', async () => {
    const { tab } = await sessionDevice().signedIn();
    const { calls, call } = pendingCalls();
    const API = new InjectionToken('api', { factory: () => call });
    const store = provide(
      tab.reload().store,
      provideSession(() => {
        const api = inject(API);
        return { fetchKey: () => api(inContext(injectSession).state()) };
      }),
    );
    const bootstrap = TestBed.inject(ApplicationInitStatus);
    await settle();
    expect([bootstrap.done, calls]).toMatchObject([false, [{ status: 'resuming', user: 'ada' }]]);

    calls[0].resolve(keyOf('ada'));
    await bootstrap.donePromise;
    expect(store.getData('user', 'token', SEALED)).toBe('abc');
  });

  it('gives the calls, and repaints with the state', async () => {
    provide(createTestStore(), provideSession());
    const fixture = TestBed.createComponent(
      Component({ template: '{{ session.state().status }}' })(
        class {
          session = injectSession();
        },
      ),
    );
    const { signIn, lock, unlock, signOut } = fixture.componentInstance.session;
    const shown = [];
    for (const call of [() => signIn({ user: 'ada' }), lock, unlock, signOut]) {
      await call();
      await fixture.whenStable();
      shown.push(fixture.nativeElement.textContent);
    }
    expect(shown).toEqual(['active', 'locked', 'active', 'signedOut']);
  });

  it('ends with its injector', () => {
    provide(createTestStore(), provideSession());
    const complete = jest.fn();
    inContext(injectSession).state$.subscribe({ complete });

    TestBed.resetTestingModule();
    expect(complete).toHaveBeenCalled();
  });

  it('is named when it is missing, as is the store', () => {
    expect(() => inContext(injectSession)).toThrow('Add provideSession()');
    expect(() => inContext(() => injectCached('user', 'a', jest.fn()))).toThrow(
      'Add provideContextStore()',
    );
  });
});

describe('injectCached', () => {
  function setUp(key, options = {}) {
    const store = provide(createTestStore({ user: 'ada', ...options }));
    const { calls, call } = pendingCalls();
    const orders = inContext(() => injectCached('user', key, call));
    const read = () => [orders.status(), orders.value(), orders.isLoading(), orders.hasValue()];
    TestBed.tick();
    return { store, calls, orders, read };
  }

  it('loads without being read, and has the members of a resource', async () => {
    const { calls, orders, read } = setUp('orders');
    expect(calls).toMatchObject([{ key: 'orders', user: 'ada' }]);
    expect(read()).toEqual(['loading', undefined, true, false]);

    calls[0].resolve('a');
    await settle();
    expect([read(), orders.reload()]).toEqual([['resolved', 'a', false, true], true]);
    expect(read()).toEqual(['reloading', 'a', true, true]);

    calls[1].reject('Down');
    await settle();
    expect([read(), orders.error()]).toEqual([['error', 'a', false, true], 'Down']);
  });

  it('follows a key signal, and is idle while that has no key', () => {
    const key = signal(undefined);
    const { calls, read } = setUp(key, { initial: { user: { a: 1 } } });
    expect([read()[0], calls]).toEqual(['idle', []]);

    key.set('a');
    expect(read()).toEqual(['reloading', 1, true, true]);
    key.set('b');
    expect(read()).toEqual(['loading', undefined, true, false]);
    expect(calls.map(({ key, signal }) => [key, signal.aborted])).toEqual([
      ['a', true],
      ['b', false],
    ]);
  });

  it("never shows the last user's value, even to an earlier subscriber", () => {
    const store = provide(createTestStore({ user: 'ada', initial: { user: { orders: 'hers' } } }));
    const seen = [];
    store.identity$.subscribe(({ user }) => user === 'bob' && seen.push(orders.value(), shown()));
    const { calls, call } = pendingCalls();
    const orders = inContext(() => injectCached('user', 'orders', call));
    const shown = computed(() => orders.value());
    expect(shown()).toBe('hers');

    store.activeUser = 'bob';
    expect(seen).toEqual([undefined, undefined]);
    expect(calls.map(({ user }) => user)).toEqual(['ada', 'bob']);
  });

  it("does not load a user's entry again for another subject", async () => {
    const { store, calls, read } = setUp('orders');
    calls[0].resolve('a');
    await settle();

    store.activeSubject = 'acme';
    expect([read()[0], calls.length]).toEqual(['resolved', 1]);
  });

  it('aborts its request when it is destroyed', () => {
    const { calls } = setUp('orders');

    TestBed.resetTestingModule();
    expect(calls[0].signal.aborted).toBe(true);
  });
});
