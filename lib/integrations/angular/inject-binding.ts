import { DestroyRef, effect, inject, untracked } from '@angular/core';
import { bind, type Binding } from '../../add-ons/persist/bind';
import { copy } from '../../add-ons/persist/copy';
import type { Source } from '../../add-ons/persist/setup';
import { hasFields, isObject } from '../../model/kinds';
import { aFunction, named } from '../../model/options/option-reader';
import type { Boundary } from '../../model/places';
import { injectStore } from './inject-store';

/** A key, or a signal or function that gives one. */
export type KeySource<K = string> = K | (() => K);

/** Binds a host to the provided store, until the current injection context is destroyed. */
export function injectBinding(
  caller: string,
  boundary: Boundary,
  key: KeySource,
  options: unknown,
  source: Omit<Source, 'key'>,
): Binding {
  const readKey =
    typeof key === 'string' ? () => key : named('key', key, aFunction<() => string>());
  const binding = bind(caller, injectStore(caller), boundary, options, {
    ...source,
    ...withFreshFields(source, options),
    key() {
      try {
        return untracked(readKey);
      } catch {
        // A required input has no value yet. The effect below throws any other error.
        return undefined;
      }
    },
  });
  inject(DestroyRef).onDestroy(() => binding.subscription.unsubscribe());
  if (readKey === key) {
    effect(() => {
      readKey();
      untracked(binding.follow);
    });
  }
  return binding;
}

/** Lays what the option `initial` makes over a copy of the initial state that the host gave. */
export function withFreshFields(
  { initial, ownOptions = [] }: Pick<Source, 'initial' | 'ownOptions'>,
  options: unknown,
): Partial<Source> {
  const make = isObject(options) && options['initial'];
  if (typeof make !== 'function' || typeof initial === 'function') return {};
  const original = copy(initial);
  const fresh = make as () => object;
  return {
    initial: () => (hasFields(original) ? { ...copy(original), ...fresh() } : fresh()),
    ownOptions: [...ownOptions, 'initial'],
  };
}
