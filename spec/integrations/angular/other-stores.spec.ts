import { provideStoreForTest } from './support';
import { Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createStore as createElf, emitOnce, withProps } from '@ngneat/elf';
import { Action, provideStore, State, Store } from '@ngxs/store';
import { persist } from 'rx-context-store';
import { Observable } from 'rxjs';
import { createStore as createZustand } from 'zustand/vanilla';
import { record } from '../../support/record';
import { OTHER, signedInStore, USER } from '../../support/stores';

const initial = { items: [], open: false };
const adding = (item) => (state) => ({ ...state, items: [...state.items, item], open: true });

/** The recipes of docs/other-stores.md. `during` runs its work while the host is busy. */
const hosts = {
  zustand() {
    const cart = createZustand<any>((set) => ({ ...initial, add: (item) => set(adding(item)) }));
    return {
      state$: new Observable((subscriber) => {
        subscriber.next(cart.getState());
        return cart.subscribe((state) => subscriber.next(state));
      }),
      restore: (state) => cart.setState(state, true),
      initial: cart.getInitialState(),
      read: cart.getState,
      add: (item) => cart.getState().add(item),
      during(work) {
        const stop = cart.subscribe(() => (stop(), work()));
        cart.setState({ open: true });
      },
    };
  },

  Elf() {
    const cart = createElf({ name: 'cart' }, withProps(initial));
    return {
      state$: cart,
      restore: (state) => cart.update(() => state),
      initial: cart.initialState,
      read: () => cart.getValue(),
      add: (item) => cart.update(adding(item)),
      during: emitOnce,
    };
  },

  NGXS(store) {
    class Cart {
      run(context, { work }) {
        work(context);
      }
    }
    Action({ type: 'run' })(Cart.prototype, 'run', { value: Cart.prototype.run });
    State({ name: 'cart', defaults: initial })(Injectable()(Cart));
    provideStoreForTest(store, provideStore([Cart], { developmentMode: true }));
    const ngxs = TestBed.inject(Store);
    const run = (work) => ngxs.dispatch({ type: 'run', work });
    return {
      state$: ngxs.select((root) => root.cart),
      restore: (state) => run((context) => context.setState(state)),
      initial,
      read: () => ngxs.snapshot().cart,
      add: (item) => run((context) => context.setState(adding(item))),
      during: run,
    };
  },
};

describe.each(Object.keys(hosts))('persist under %s', (name) => {
  function start() {
    const { store, log } = signedInStore({ initial: { user: { cart: { items: ['tea'] } } } });
    const host = hosts[name](store);
    const { state$, restore } = host;
    persist(store, 'user', 'cart', { state$, restore, initial: host.initial, omit: ['open'] });
    return { store, log, host };
  }

  it('restores, saves, and follows the key and the user', () => {
    const { store, log, host } = start();
    host.add('jam');
    expect(store.getData('user', 'cart')).toEqual({ items: ['tea', 'jam'] });

    store.setData('user', 'cart', { items: ['oil'] });
    expect(host.read()).toMatchObject({ items: ['oil'], open: true });
    store.activeUser = OTHER;
    expect(host.read()).toMatchObject(initial);
    expect(store.hasData('user', 'cart')).toBe(false);
    store.activeUser = USER;
    host.add('rye');
    expect([store.getData('user', 'cart'), log.entries]).toEqual([{ items: ['oil', 'rye'] }, []]);
  });

  it('keeps users apart when the switch comes while the host is busy', async () => {
    const { store, host } = start();
    const written = record(store.forIdentity({ user: OTHER }).observeData('user', 'cart'));
    host.during(() => {
      host.add('first');
      store.activeUser = OTHER;
      host.add('second');
    });
    await Promise.resolve();

    expect(host.read().items).toEqual(['second']);
    expect(written).toEqual([{ items: ['second'] }]);
  });
});
