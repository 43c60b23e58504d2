import {
  type EnvironmentProviders,
  inject,
  NgZone,
  provideEnvironmentInitializer,
} from '@angular/core';
import {
  type Action,
  type ActionReducer,
  FEATURE_STATE_PROVIDER,
  INIT,
  ReducerManager,
  Store,
} from '@ngrx/store';
import { filter } from 'rxjs';
import { injectBinding } from '../angular/inject-binding';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../api/entries';
import type { Key } from '../../api/values';
import { isObject, type Fields } from '../../model/kinds';
import { expecting, named } from '../../model/options/option-reader';
import type { Boundary } from '../../model/places';
import type { FreshFields, SaveOptions, StateFor } from '../../add-ons/persist/types';

type Reducer = ActionReducer<Fields> & { restoredBy?: string };

/** What `createFeature` returns, or `provideState` takes. */
interface Feature<S, K> {
  name: K;
  reducer: ActionReducer<S>;
}

/**
 * Saves the state of an NgRx feature under the feature's name, and restores it with the action
 * `[rx-context-store] Restore <name>`. Put it beside `provideState(feature)`, or in its place, in
 * the providers of the app or of a route.
 *
 * @example
 * providers: [provideState(cartFeature), providePersistedState(cartFeature, 'user', { pick: ['items'] })]
 */
export function providePersistedState<
  S extends StateFor<E, B, K>,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  feature: Feature<S, K>,
  boundary: B,
  options?: SaveOptions<NoInfer<S>> & FreshFields<NoInfer<S>>,
): EnvironmentProviders;

export function providePersistedState(
  feature: Feature<Fields, string>,
  boundary: Boundary,
  options?: object,
): EnvironmentProviders {
  const { name, reducer } = named('feature', feature, aFeature());
  const type = `[rx-context-store] Restore ${name}`;

  return provideEnvironmentInitializer(() => {
    // Lets a provideState() that is listed after this one register first.
    inject(FEATURE_STATE_PROVIDER, { optional: true, self: true });
    const manager = inject(ReducerManager);
    const store = inject<Store<Record<string, Fields | undefined>>>(Store);
    const zone = inject(NgZone);
    const registered = (): Reducer | undefined => manager.currentReducers[name];

    if (!registered()) manager.addReducer(name, reducer);
    // Another route may register the feature again.
    const wrapping = manager.subscribe(() => {
      const current = registered();
      if (current && current.restoredBy !== type) {
        manager.addReducer(name, restoring(current, type));
      }
    });
    const { subscription, followKey } = injectBinding(
      'providePersistedState',
      boundary,
      name,
      options,
      {
        state$: store.select((root) => root[name]).pipe(filter(isObject)),
        initial: registered()?.(undefined, { type: INIT }),
        restore: (state) => zone.run(() => store.dispatch({ type, state })),
      },
    );
    subscription.add(wrapping);
    followKey();
  });
}

function aFeature(): (value: unknown) => Feature<Fields, string> {
  return expecting(
    'an object with a name and a reducer',
    (value) =>
      isObject(value) &&
      typeof value['name'] === 'string' &&
      typeof value['reducer'] === 'function',
  );
}

function restoring(reducer: Reducer, type: string): Reducer {
  const restore = (state: Fields | undefined, action: Action & { state?: Fields }): Fields =>
    action.type === type && action.state ? action.state : reducer(state, action);
  return Object.assign(restore, { restoredBy: type });
}
