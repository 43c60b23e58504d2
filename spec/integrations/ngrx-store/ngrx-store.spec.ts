import { provideStoreForTest } from '../angular/support';
import { createEnvironmentInjector, EnvironmentInjector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  createFeature,
  provideState,
  provideStore,
  ScannedActionsSubject,
  Store,
} from '@ngrx/store';
import { ContextStore } from 'rx-context-store';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { record } from '../../support/record';
import { OTHER, signedInStore, USER } from '../../support/stores';

const initial = { items: [], open: false };
const cart = createFeature({
  name: 'cart',
  reducer(state: any = initial, action: any) {
    if (action.type === 'add') return { ...state, items: [...state.items, { name: action.name }] };
    return action.type === 'open' ? { ...state, open: true } : state;
  },
});
const runtimeChecks = {
  strictStateImmutability: true,
  strictActionImmutability: true,
  strictStateSerializability: true,
  strictActionSerializability: true,
  strictActionTypeUniqueness: true,
};
const persisted = () => providePersistedState(cart, 'user', { pick: ['items'] });
const lazyRoute = (...providers) =>
  createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));

describe('providePersistedState', () => {
  let store, log, ngrx;
  const state = () => ngrx.selectSignal(cart.selectCartState)();
  const names = (items) => items.map(({ name }) => name);

  function start(...providers) {
    ({ store, log } = signedInStore({ initial: { user: { cart: { items: [{ name: 'tea' }] } } } }));
    provideStoreForTest(store, provideStore({}, { runtimeChecks }), ...providers);
    ngrx = TestBed.inject(Store);
  }
  afterEach(() => expect(log.entries).toEqual([]));

  it.each([
    ['after provideState', () => [provideState(cart), persisted()]],
    ['before provideState', () => [persisted(), provideState(cart)]],
    ['in place of provideState', () => [persisted()]],
  ])('restores and saves the feature %s, under the runtime checks', (_, providers) => {
    start(...providers());
    ngrx.dispatch({ type: 'add', name: 'jam' });
    ngrx.dispatch({ type: 'open' });

    expect(Object.isFrozen(state().items[0])).toBe(true);
    expect(store.getData('user', 'cart')).toEqual({ items: [{ name: 'tea' }, { name: 'jam' }] });
  });

  it('restores by an action, and gives the next user a fresh state', () => {
    start(provideState(cart), persisted());
    ngrx.dispatch({ type: 'open' });
    const actions = record(TestBed.inject(ScannedActionsSubject));
    store.activeUser = OTHER;

    expect(actions).toEqual([{ type: '[rx-context-store] Restore cart', state: initial }]);
    expect(state()).toEqual(initial);
  });

  it('works in lazy routes, also where others register the feature again', () => {
    start();
    lazyRoute(provideState(cart), persisted());
    expect(names(state().items)).toEqual(['tea']);

    lazyRoute(provideState(cart), persisted());
    lazyRoute(provideState(cart));
    ngrx.dispatch({ type: 'add', name: 'jam' });
    store.activeUser = OTHER;
    expect([state(), store.hasData('user', 'cart')]).toEqual([initial, false]);
    store.activeUser = USER;
    expect(names(state().items)).toEqual(['tea', 'jam']);
  });

  it("follows the user after a route's injector is gone, as the state stays", () => {
    start();
    lazyRoute(provideState(cart), persisted()).destroy();
    ngrx.dispatch({ type: 'add', name: 'jam' });
    store.activeUser = OTHER;
    expect(state()).toEqual(initial);

    lazyRoute(provideState(cart), persisted());
    expect([state(), store.hasData('user', 'cart')]).toEqual([initial, false]);
    store.activeUser = USER;
    expect(names(state().items)).toEqual(['tea', 'jam']);
  });

  it("gives a route's next store nothing of what its last one has left", async () => {
    start();
    const [first, next] = [USER, OTHER].map((user) => signedInStore({ user }).store);
    const open = (useValue) => lazyRoute({ provide: ContextStore, useValue }, persisted());
    open(first);
    ngrx.dispatch({ type: 'add', name: 'jam' });
    await first.destroy();
    open(next);
    expect([state(), next.hasData('user', 'cart')]).toEqual([initial, false]);
  });

  it.each([
    [[], ['tea']],
    [1, 0],
    [null, 'a'],
  ])('saves a feature whose state goes from %j to %j', async (first, next) => {
    const reducer = (now: any = first, { type }) => (type === 'next' ? next : now);
    start(providePersistedState({ name: 'plain', reducer }, 'user'));
    const read = ngrx.selectSignal((root) => root.plain);
    ngrx.dispatch({ type: 'next' });
    store.activeUser = OTHER;
    expect([read(), store.hasData('user', 'plain')]).toEqual([first, false]);
    store.activeUser = USER;
    expect(read()).toEqual(next);
  });

  it('works in a route that an effect loads', () => {
    start();
    TestBed.inject(ScannedActionsSubject).subscribe(({ type }) => {
      if (type === 'navigate') lazyRoute(provideState(cart), persisted());
    });
    ngrx.dispatch({ type: 'navigate' });
    ngrx.dispatch({ type: 'add', name: 'jam' });

    expect(names(store.getData('user', 'cart').items)).toEqual(['tea', 'jam']);
  });

  it("keeps the last user's queued actions from the next, when an effect switches", () => {
    start(provideState(cart), persisted());
    TestBed.inject(ScannedActionsSubject).subscribe(({ type }) => {
      if (type !== 'switch') return;
      ngrx.dispatch({ type: 'add', name: 'first' });
      store.activeUser = OTHER;
      ngrx.dispatch({ type: 'add', name: 'second' });
    });
    const written = record<any>(store.forIdentity({ user: OTHER }).observeData('user', 'cart'));
    ngrx.dispatch({ type: 'switch' });

    expect(written.map(({ items }) => names(items))).toEqual([['second']]);
  });

  it("keeps the feature's own initial state and meta-reducers", () => {
    const seen = [];
    const metaReducers = [(next) => (now, action) => (seen.push(action.type), next(now, action))];
    const initialState = { items: [], open: true };
    start(provideState('cart', cart.reducer, { initialState, metaReducers }), persisted());
    ngrx.dispatch({ type: 'add', name: 'jam' });
    store.activeUser = OTHER;

    expect(state()).toEqual(initialState);
    expect(seen).toContain('add');
  });

  it('names a malformed feature', () => {
    start();
    expect(() => providePersistedState('cart' as any, 'user')).toThrow('"feature"');
  });
});
