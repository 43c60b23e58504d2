import { inject, Injector, runInInjectionContext, untracked } from '@angular/core';
import {
  getState,
  patchState,
  watchState,
  withHooks,
  type EmptyFeatureResult,
  type SignalStoreFeature,
  type SignalStoreFeatureResult,
  type WritableStateSource,
} from '@ngrx/signals';
import { ReplaySubject } from 'rxjs';
import type { Declared, FreshFields, SaveOptions } from '../../add-ons/persist/types';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../api/entries';
import type { Key } from '../../api/values';
import type { Fields } from '../../model/kinds';
import type { Boundary } from '../../model/places';
import { injectBinding, type KeySource } from '../angular/inject-binding';
import { watchKey } from './watch-key';

type Picked = string | readonly (string | number)[];
type Source = WritableStateSource<Fields>;

/**
 * A `signalStore` feature that saves the state declared before it, and restores it. When the user
 * or the key changes, all of the store's state starts afresh.
 *
 * @param key A key, or a signal or function that gives one. The function may call `inject`.
 *
 * @example
 * const CartStore = signalStore(withState({ items: [] as Item[] }), withContextStore('user', 'cart'));
 */
export function withContextStore<
  Input extends SignalStoreFeatureResult,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  boundary: B,
  key: KeySource<K>,
  options?: SaveOptions<NoInfer<Input['state']>> & FreshFields<NoInfer<Input['state']>>,
): SignalStoreFeature<Input & { state: Declared<E, B, K> }, EmptyFeatureResult>;

export function withContextStore(
  boundary: Boundary,
  key: KeySource,
  options?: SaveOptions<Fields>,
): SignalStoreFeature {
  return withHooks((members) => {
    const store = members as Source;
    const declared = getState(store);
    const injector = inject(Injector);
    const readKey = (): string =>
      typeof key === 'function' ? runInInjectionContext(injector, key) : key;
    const watch =
      typeof key === 'function' ? watchKey(boundary, readKey, options?.storage) : undefined;
    const pick =
      options?.pick ?? Object.keys(declared).filter((name) => typeof declared[name] !== 'function');
    const state$ = new ReplaySubject<Fields>(1);
    let initial: Fields;
    let heldBack: Fields[] | undefined;

    /** Returns the states that the binding is to hear of. */
    function apply(state: Fields, isReset: boolean): Fields[] {
      if (isReset && watch && !watch.takeMove()) {
        // The fields that the key is made from are the last owner's too.
        const formerKey = readKey();
        heldBack = [];
        patchState(store, initial);
        // `state` is another entry's now. A change after the echo has the binding follow the key.
        if (readKey() !== formerKey) return [getState(store), { ...getState(store) }];
      }
      const emitted: Fields[] = [];
      heldBack = emitted;
      const former = getState(store);
      const wasPlain =
        replaceState(store, state, readKey) && !keepLinked(store, former, state, pick);
      return wasPlain ? emitted : [getState(store)];
    }

    function restore(state: Fields, isReset: boolean): void {
      const emitted = untracked(() => apply(state, isReset));
      heldBack = undefined;
      for (const one of emitted) state$.next(one);
    }

    function onInit(): void {
      watchState(store, (state) => (heldBack ? heldBack.push(state) : state$.next(state)));
      initial = { ...getState(store), ...declared };
      injectBinding(
        'withContextStore',
        boundary,
        watch?.read ?? key,
        { ...options, pick },
        { state$, initial, restore: (state, isReset) => restore(state as Fields, isReset) },
      ).follow();
    }
    return { onInit: () => untracked(onInit) };
  });
}

/**
 * `patchState` passes over a field that has its value already, which `withLinkedState` then derives
 * anew from the others. Sets each such saved field again, and returns whether there was one.
 */
function keepLinked(
  store: Source,
  former: Fields,
  state: Fields,
  pick: readonly Picked[],
): boolean {
  const saved = pick.map((path) => (typeof path === 'string' ? path.split('.') : path)[0]);
  let hasSet = false;
  // A linked field is declared after its sources, so one pass in this order settles a chain of them.
  for (const name of Object.keys(former).filter((one) => saved.includes(one))) {
    const wasPassedOver = hasSet || former[name] === state[name];
    if (!wasPassedOver || !(name in state) || getState(store)[name] === state[name]) continue;
    patchState(store, { [name]: state[name] });
    hasSet = true;
  }
  return hasSet;
}

/**
 * A field that the key is made from stays as it is, or the key would name another entry again.
 * Returns `false` if there was one: finding it takes the store through states that mean nothing.
 */
function replaceState(store: Source, state: Fields, readKey: () => unknown): boolean {
  const former = getState(store);
  const key = readKey();
  patchState(store, state);
  if (readKey() === key) return true;
  patchState(store, former);
  for (const [name, value] of Object.entries(state)) {
    patchState(store, { [name]: value });
    if (readKey() !== key) patchState(store, { [name]: former[name] });
  }
  return false;
}
