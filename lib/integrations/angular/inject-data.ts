import {
  assertInInjectionContext,
  computed,
  inject,
  type Signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import type { Against } from '../../api/against';
import type { Untyped } from '../../api/entries';
import type { OptionalPath, PathOf } from '../../api/paths';
import type { Key, KeyPath, ReadValue, WriteValue } from '../../api/values';
import type {
  Boundary,
  ItemOptions,
  Path,
  RegisteredEntries as E,
  RegisteredStrict as Strict,
  WriteOptions,
} from '../../index';
import { ActiveIdentity } from './active-identity';
import { injectStore } from './inject-store';
import { switchSignal } from './switch-signal';

interface DataWrites<Read, Write> {
  /** Writes through `setData`; `true` if accepted. */
  set(value: Write): boolean;
  /** Writes through `updateData`; `true` if accepted. `next` must be pure: it may run again. */
  update(next: (current: Read) => Write): boolean;
}

/** What `injectData` returns. It is a `WritableSignal`, so `[(ngModel)]` binds to it. */
export type DataSignal<Read, Write = Read> = DataWrites<Read, Write> & WritableSignal<Read>;

/**
 * A stored value, or the part of it at `path`, as a signal with `set` and `update`. It follows
 * writes, expiry, other tabs and the identity. Call it in an injection context.
 *
 * @param key A key, or a signal or function that gives one. It is not read until the result is.
 * @param pathOrOptions The part of the value. The options may stand in its place.
 * @param options The storage, and the lifetime of what `set` and `update` write.
 *
 * @example
 * class Checkout {
 *   readonly id = input.required<string>();
 *   readonly city = injectData('user', 'delivery', 'address.city');
 *   readonly draft = injectData<string>('user', () => `draft:${this.id()}`, { ttl: '1d' });
 * }
 */
export function injectData<
  T = Untyped,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
  const P extends OptionalPath | WriteOptions = undefined,
>(
  boundary: B,
  key: K | (() => K),
  pathOrOptions?: Against<
    P,
    KeyPath<E, B, K, PathOf<P>> | WriteOptions<KeyPath<E, B, K, PathOf<P>>>
  >,
  options?: ItemOptions,
): NoInfer<DataSignal<ReadValue<E, B, K, PathOf<P>, T>, WriteValue<E, B, K, PathOf<P>, T>>>;

export function injectData(
  boundary: Boundary,
  key: string | (() => string),
  pathOrOptions?: Path | WriteOptions,
  itemOptions?: ItemOptions,
): Signal<unknown> {
  assertInInjectionContext(injectData);
  const identity = injectIdentity();
  const { store } = identity;
  const options = isOptions(pathOrOptions)
    ? pathOrOptions
    : { ...itemOptions, dataPath: pathOrOptions };
  const currentKey = computed(() => (typeof key === 'function' ? key() : key));

  const value = switchSignal<unknown>(() => {
    // `select` follows the identity too, but only when its turn comes among the subscribers.
    identity.value();
    const name = currentKey();
    return {
      values$: untracked(() => store.select(boundary, name, options)),
      // A selector is silent while its storage loads, but the types promise the entry's default.
      meanwhile: (): unknown => store.getDefault(boundary, name, options),
    };
  });

  const read = (): unknown => {
    identity.refresh();
    return value();
  };
  // Copying `value` onto a function brands it as a signal.
  const readonly = Object.assign(read, value);
  return Object.assign(() => read(), value, {
    set: (next: unknown) => untracked(() => store.setData(boundary, currentKey(), next, options)),
    update: (next: (current: unknown) => unknown) =>
      untracked(() => store.updateData(boundary, currentKey(), next, options)),
    asReadonly: () => readonly,
  });
}

function injectIdentity(): ActiveIdentity {
  const store = injectStore('injectData');
  // A test or a component may provide a store by hand.
  const provided = inject(ActiveIdentity, { optional: true });
  return provided?.store === store ? provided : new ActiveIdentity(store);
}

function isOptions(argument: Path | WriteOptions | undefined): argument is WriteOptions {
  return typeof argument === 'object' && !Array.isArray(argument);
}
