import 'zone.js';
import { provideStoreForTest } from '../angular/support';
import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createFeature, createReducer, provideStore, Store } from '@ngrx/store';
import { providePersistedState } from 'rx-context-store/ngrx-store';
import { signedInStore } from '../../support/stores';

it("providePersistedState restores inside Angular's zone, as strictActionWithinNgZone demands", () => {
  const cart = createFeature({ name: 'cart', reducer: createReducer({ items: [] }) });
  const store = provideStoreForTest(
    signedInStore().store,
    provideZoneChangeDetection(),
    provideStore({}, { runtimeChecks: { strictActionWithinNgZone: true } }),
    providePersistedState(cart, 'user'),
  );
  const items = TestBed.inject(Store).selectSignal(cart.selectItems);
  expect(NgZone.isInAngularZone()).toBe(false);
  store.setData('user', 'cart', { items: ['tea'] });

  expect(items()).toEqual(['tea']);
});
