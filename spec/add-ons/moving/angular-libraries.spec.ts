// Follows the manual with the real bindings, on what the plugins of NgRx and NGXS saved in Chromium.
import { inContext, provideStoreForTest } from '../../integrations/angular/support';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { getState, signalStore, withState } from '@ngrx/signals';
import * as ngrx from '@ngrx/store';
import * as ngxs from '@ngxs/store';
import { IDBFactory } from 'fake-indexeddb';
import * as library from 'rx-context-store';
import { withContextStore } from 'rx-context-store/ngrx-signals';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { createTestDevice } from 'rx-context-store/testing';
import { runExample } from './manual';

const recorded = JSON.parse(readFileSync(join(__dirname, 'angular-libraries.json'), 'utf8'));

// fake-indexeddb needs it, and jsdom has none. The recorded rows hold only text.
globalThis.structuredClone ??= (value) => JSON.parse(JSON.stringify(value));

const TIME = '2024-02-29T12:00:00.000Z';
const cartWith = (addedAt: unknown, open = true) => ({
  items: [{ id: 'tea', addedAt, note: '2024-03-01' }],
  open,
});
const empty = {
  cart: { items: [], open: false },
  prefs: { language: 'en', theme: 'light' },
  language: 'en',
};

/** Each binds an app's state to the store, and gives a function that reads that state. */
const apps = {
  'ngrx-store-localstorage'(store) {
    const feature = (name) => ({ name, reducer: ngrx.createReducer(empty[name]) });
    provideStoreForTest(
      store,
      ngrx.provideStore(),
      providePersistedState(feature('cart'), 'user'),
      providePersistedState(feature('language'), 'device'),
    );
    return TestBed.inject(ngrx.Store).selectSignal((state) => state);
  },

  ngxs(store) {
    const boundaries = { cart: 'user', prefs: 'device' } as const;
    const states = Object.keys(boundaries).map((name) => {
      class State {
        restore(context, { state }) {
          context.setState(state);
        }
      }
      ngxs.Action({ type: name })(State.prototype, 'restore', { value: State.prototype.restore });
      ngxs.State({ name, defaults: empty[name] })(Injectable()(State));
      return State;
    });
    provideStoreForTest(store, ngxs.provideStore(states));
    const host = TestBed.inject(ngxs.Store);
    for (const [name, boundary] of Object.entries(boundaries)) {
      library.persist(store, boundary, name, {
        state$: host.select((root) => root[name]),
        restore: (state) => host.dispatch({ type: name, state }),
        initial: empty[name],
      });
    }
    return () => host.snapshot();
  },

  'ngrx-toolkit'(store) {
    provideStoreForTest(store);
    const Cart = signalStore(withState(empty.cart), withContextStore('user', 'cart'));
    const cart = inContext(() => new Cart());
    return () => ({ cart: getState(cart) });
  },
};

const example = (words, globals?) => runExample(words, { 'rx-context-store': library }, globals);
const entriesOf = async (words) => (await example(words)).entries;
const adopting = (name, fields = {}) => ({ user: { cart: { ...fields, adopt: () => name } } });

/** Signs in over a recording. Gives the app's state, which a reload keeps and no other user gets. */
async function stateAfter(app: string, setUp: string, entries: object, moveOver?) {
  const device = createTestDevice();
  const oldItems = Object.entries<string>(recorded[app][setUp].localStorage ?? {});
  for (const item of oldItems) device.localStorage.set(...item);
  const onLog = jest.fn();
  const start = async ({ store }) => {
    TestBed.resetTestingModule();
    await store.ready();
    const read = apps[app](store);
    store.activeUser = 'u-17';
    await moveOver?.(store);
    await store.flush();
    await device.settle();
    return read;
  };

  const first = device.openTab({ entries, onLog });
  const state = (await start(first))();
  expect(oldItems.filter(([name]) => device.localStorage.has(name))).toEqual([]);

  const second = first.reload();
  const read = await start(second);
  expect(read()).toEqual(state);
  second.store.activeUser = 'u-18';
  expect(read().cart).toEqual(empty.cart);
  expect(onLog).not.toHaveBeenCalled();
  second.close();
  return state;
}

describe('the manual moves over what ngrx-store-localstorage saved', () => {
  const app = 'ngrx-store-localstorage';

  it('by default, with its dates and a feature that is a bare string', async () => {
    const state = await stateAfter(app, 'default', await entriesOf('withDates'));

    expect(state).toEqual({ cart: cartWith(new Date(TIME)), language: 'nb' });
  });

  it('of some fields, and the others start from the initial state', async () => {
    const state = await stateAfter(app, 'some fields', await entriesOf('withDates'));

    expect(state).toEqual({ cart: cartWith(new Date(TIME), false), language: 'en' });
  });

  it('under the name that storageKeySerializer gave', async () => {
    const entries = adopting('shop_cart', (await entriesOf('withDates')).user.cart);
    const { cart } = await stateAfter(app, 'storageKeySerializer', entries);

    expect(cart).toEqual(cartWith(new Date(TIME)));
  });
});

describe("the manual moves over what NGXS's storage plugin saved", () => {
  it('of all states in one item', async () => {
    const state = await stateAfter('ngxs', 'all states', await entriesOf('@@STATE'));

    expect(state).toEqual({ cart: cartWith(TIME), prefs: { language: 'nb', theme: 'dark' } });
  });

  it('of a state and of a path in another', async () => {
    const state = await stateAfter('ngxs', 'keys', await entriesOf('prefs.language'));

    expect(state).toEqual({ cart: cartWith(TIME), prefs: { language: 'nb', theme: 'light' } });
  });

  it('in a namespace', async () => {
    const { cart } = await stateAfter('ngxs', 'namespace', adopting('shop:cart'));

    expect(cart).toEqual(cartWith(TIME));
  });
});

describe("the manual moves over what ngrx-toolkit's withStorageSync saved", () => {
  const app = 'ngrx-toolkit';
  const done = (request) =>
    new Promise<any>((resolve) => (request.onsuccess = () => resolve(request.result)));

  it.each([
    ['default', true],
    ['select', false],
  ])('in localStorage, with %s', async (setUp, open) => {
    expect(await stateAfter(app, setUp, adopting('cart'))).toEqual({ cart: cartWith(TIME, open) });
  });

  it('in IndexedDB', async () => {
    const { name, version, objectStore, keyPath, rows } = recorded[app].indexedDB.indexedDB;
    const indexedDB = new IDBFactory();
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => {
      const table = opening.result.createObjectStore(objectStore, { keyPath });
      rows.forEach((row) => table.put(row));
    };
    const database = await done(opening);
    const { moveOver } = await example('ngrxToolkitDb', { indexedDB });

    expect(await stateAfter(app, 'indexedDB', {}, moveOver)).toEqual({ cart: cartWith(TIME) });
    expect(await done(database.transaction(objectStore).objectStore(objectStore).count())).toBe(0);
  });

  it('and makes no database for a new visitor', async () => {
    const indexedDB = new IDBFactory();
    const { moveOver } = await example('ngrxToolkitDb', { indexedDB });

    expect(await stateAfter(app, 'indexedDB', {}, moveOver)).toEqual({ cart: empty.cart });
    expect(await indexedDB.databases()).toEqual([]);
  });
});

it.each(Object.keys(apps))('the manual moves over what %s saved in sessionStorage', async (app) => {
  Object.assign(sessionStorage, recorded[app].sessionStorage.sessionStorage, { other: 'kept' });
  const { moveOver } = await example('sessionStorage');
  const { migrate } = (await entriesOf('withDates')).user.cart;
  const entries = { user: { cart: { storage: 'sessionStorage', version: 1, migrate } } };

  const { cart } = await stateAfter(app, 'sessionStorage', entries, moveOver);

  expect(cart).toEqual(cartWith(new Date(TIME)));
  expect(Object.keys(sessionStorage)).toEqual(['other']);
});
