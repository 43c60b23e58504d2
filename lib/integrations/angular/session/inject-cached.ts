import {
  assertInInjectionContext,
  computed,
  effect,
  inject,
  PendingTasks,
  type Signal,
  untracked,
} from '@angular/core';
import { of } from 'rxjs';
import type { Key, Value, WriteValue } from '../../../api/values';
import type { Loader } from '../../../add-ons/cached/types';
import {
  type Boundary,
  cached,
  type CachedOptions,
  type CachedResult,
  type RegisteredEntries as E,
  type RegisteredStrict as Strict,
} from '../../../index';
import { ActiveIdentity } from '../active-identity';
import { switchSignal } from '../switch-signal';
import { injectStore } from '../inject-store';

/** What `injectCached` returns. It has the members of Angular's `Resource`. */
export interface CachedResource<T> {
  /** The saved value, frozen. It stays during a reload and after an error, and never throws. */
  readonly value: Signal<T>;
  readonly status: Signal<CachedResult<T>['status']>;
  readonly error: Signal<unknown>;
  readonly isLoading: Signal<boolean>;
  hasValue(): this is CachedResource<Exclude<T, undefined>>;
  /** Loads even a fresh value. `false` if it is idle, or loading already. */
  reload(): boolean;
}

const IDLE: CachedResult<unknown> = {
  status: 'idle',
  value: undefined,
  error: undefined,
  updatedAt: undefined,
};

/**
 * `cached` as signals. Call it in an injection context.
 *
 * @param key A key, or a signal or function that gives one. While that gives `undefined`, it is idle.
 *
 * @example
 * readonly orders = injectCached('user', 'orders', ({ user }) => this.api.orders(user), {
 *   freshFor: '1m',
 * });
 */
export function injectCached<
  T extends WriteValue<E, B, K, undefined, unknown>,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  boundary: B,
  key: K | (() => K | undefined),
  loader: Loader<T, { readonly key: K }>,
  options?: CachedOptions,
): CachedResource<Value<E, B, K, undefined, T> | undefined>;

export function injectCached(
  boundary: Boundary,
  key: string | (() => string | undefined),
  loader: Loader<unknown, { readonly key: string }>,
  options?: CachedOptions,
): CachedResource<unknown> {
  assertInInjectionContext(injectCached);
  const store = injectStore('injectCached');
  const provided = inject(ActiveIdentity, { optional: true });
  const identity = provided?.store === store ? provided : new ActiveIdentity(store);
  const pendingTasks = inject(PendingTasks);

  const currentKey = computed(() => (typeof key === 'function' ? key() : key));
  const entry = computed(() => {
    const name = currentKey();
    if (name === undefined) return undefined;
    const load: Loader<unknown> = (context) => untracked(() => loader({ ...context, key: name }));
    return untracked(() => cached(store, boundary, name, load, options));
  });
  const owner = computed(() => {
    const { user, subject } = identity.value();
    return JSON.stringify({ device: [], user: [user], subject: [user, subject] }[boundary]);
  });
  const result = switchSignal<CachedResult<unknown>>(() => {
    // `result$` follows the identity too, but only after the store's other subscribers have run.
    owner();
    return {
      values$: entry()?.result$ ?? of(IDLE),
      meanwhile: () => ({ ...IDLE, status: 'loading' }),
    };
  });

  function field<T>(pick: (current: CachedResult<unknown>) => T): Signal<T> {
    const picked = computed(() => pick(result()));
    const read = (): T => {
      identity.refresh();
      return picked();
    };
    // Copying `picked` onto a function brands it as a signal.
    return Object.assign(read, picked);
  }
  const value = field(({ value }) => value);
  const status = field(({ status }) => status);
  const isLoading = field(({ status }) => status === 'loading' || status === 'reloading');

  // As a resource does, it loads without being read, and a server waits for it before rendering.
  effect((onCleanup) => {
    if (isLoading()) onCleanup(pendingTasks.add());
  });

  return {
    value,
    status,
    isLoading,
    error: field(({ error }) => error),
    hasValue(): this is CachedResource<unknown> {
      return value() !== undefined;
    },
    reload: () =>
      untracked(() => {
        if (status() === 'idle' || isLoading()) return false;
        entry()?.reload();
        return true;
      }),
  };
}
