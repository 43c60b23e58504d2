import {
  inject,
  NgZone,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import {
  FEATURE_STATE_PROVIDER,
  INIT,
  ReducerManager,
  Store,
  type Action,
  type ActionReducer,
} from '@ngrx/store';
import { filter, type Subscription } from 'rxjs';
import { bind } from '../../add-ons/persist/bind';
import type { Declared, FreshFields, SaveOptions } from '../../add-ons/persist/types';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../api/entries';
import type { Key } from '../../api/values';
import { isObject } from '../../model/kinds';
import { expecting, named } from '../../model/options/option-reader';
import type { Boundary } from '../../model/places';
import { withFreshFields } from '../angular/inject-binding';
import { injectStore } from '../angular/inject-store';

type Reducer = ActionReducer<unknown> & { restoredBy?: string };

const CALLER = 'providePersistedState';

/** The binding of each feature and entry, by the NgRx store that has it. */
const BINDINGS = /* @__PURE__ */ new WeakMap<ReducerManager, Map<string, Subscription>>();

/** What `createFeature` returns, or `provideState` takes. */
interface Feature<S, K> {
  name: K;
  reducer: ActionReducer<S>;
}

/**
 * Saves the state of an NgRx feature under the feature's name, and restores it with the action
 * `[rx-context-store] Restore <name>`. Put it beside `provideState(feature)`, or in its place, in
 * the providers of the app or of a route. It lasts as long as the state does, past the route's end.
 *
 * @example
 * providers: [provideState(cartFeature), providePersistedState(cartFeature, 'user', { pick: ['items'] })]
 */
export function providePersistedState<
  S extends Declared<E, B, K>,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  feature: Feature<S, K>,
  boundary: B,
  options?: SaveOptions<NoInfer<S>> & FreshFields<NoInfer<S>>,
): EnvironmentProviders;

export function providePersistedState(
  feature: Feature<unknown, string>,
  boundary: Boundary,
  options?: { storage?: unknown },
): EnvironmentProviders {
  const { name, reducer } = named('feature', feature, aFeature());
  const type = `[rx-context-store] Restore ${name}`;

  return provideEnvironmentInitializer(() => {
    // Lets a provideState() that is listed after this one register first.
    inject(FEATURE_STATE_PROVIDER, { optional: true, self: true });
    const manager = inject(ReducerManager);
    const store = injectStore(CALLER);
    const ngrx = inject<Store<Record<string, unknown>>>(Store);
    const zone = inject(NgZone);
    const registered = (): Reducer | undefined => manager.currentReducers[name];

    const bindings = BINDINGS.get(manager) ?? new Map<string, Subscription>();
    BINDINGS.set(manager, bindings);
    const id = JSON.stringify([name, boundary, options?.storage]);
    const former = bindings.get(id);
    if (former && !former.closed) return;

    if (!registered()) manager.addReducer(name, reducer);
    // Another route may register the feature again.
    const wrapping = manager.subscribe(() => {
      const current = registered();
      if (current && current.restoredBy !== type) {
        manager.addReducer(name, restoring(current, type));
      }
    });
    const initial = registered()?.(undefined, { type: INIT });
    const restore = (state: unknown): void => zone.run(() => ngrx.dispatch({ type, state }));
    // The last binding has ended with its store, so nothing says whose state it has left.
    if (former) restore(initial);
    const { subscription, follow } = bind(CALLER, store, boundary, options, {
      state$: ngrx.select((root) => root[name]).pipe(filter((state) => state !== undefined)),
      initial,
      ...withFreshFields({ initial }, options),
      key: () => name,
      restore,
    });
    bindings.set(id, subscription);
    subscription.add(wrapping);
    // The state outlives a route's injector, and must go on following the user for as long.
    subscription.add(manager.subscribe({ complete: () => subscription.unsubscribe() }));
    follow();
  });
}

function aFeature(): (value: unknown) => Feature<unknown, string> {
  return expecting(
    'an object with a name and a reducer',
    (value) =>
      isObject(value) &&
      typeof value['name'] === 'string' &&
      typeof value['reducer'] === 'function',
  );
}

function restoring(reducer: Reducer, type: string): Reducer {
  const restore = (state: unknown, action: Action & { state?: unknown }): unknown =>
    action.type === type && action.state !== undefined ? action.state : reducer(state, action);
  return Object.assign(restore, { restoredBy: type });
}
