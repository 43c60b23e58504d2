import {
  assertInInjectionContext,
  computed,
  effect,
  inject,
  PendingTasks,
  untracked,
  type Signal,
} from '@angular/core';
import { defer, finalize, of, tap, type Observable } from 'rxjs';
import type { Loader } from '../../../add-ons/cached/types';
import type { Key, Value, WriteValue } from '../../../api/values';
import {
  cached,
  type Boundary,
  type CachedOptions,
  type CachedResult,
  type RegisteredEntries as E,
  type RegisteredStrict as Strict,
} from '../../../index';
import { isObject } from '../../../model/kinds';
import { ActiveIdentity } from '../active-identity';
import { injectStore } from '../inject-store';
import { switchSignal } from '../switch-signal';
import { injectHandover } from './hydration';

/** Angular's `ResourceSnapshot`, which its older versions lack. */
type Snapshot<T> =
  | { readonly status: 'idle'; readonly value: T }
  | { readonly status: 'loading' | 'reloading'; readonly value: T }
  | { readonly status: 'resolved'; readonly value: T }
  | { readonly status: 'error'; readonly error: Error };

/** What `injectCached` returns. It has the members of Angular's `Resource`. */
export interface CachedResource<T> {
  /** The saved value, frozen. It stays during a reload and after an error, and never throws. */
  readonly value: Signal<T>;
  readonly status: Signal<CachedResult<T>['status']>;
  readonly error: Signal<unknown>;
  readonly isLoading: Signal<boolean>;
  /** The status with the value or the error, as `resourceFromSnapshots` takes them. */
  readonly snapshot: Signal<Snapshot<T>>;
  hasValue(): this is CachedResource<Exclude<T, undefined>>;
  /** Loads even a fresh value, with a request that begins after this call. `false` if it is idle. */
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
  const handOver = injectHandover(store, boundary, options?.storage);

  const currentKey = computed(() => (typeof key === 'function' ? key() : key));
  const entry = computed(() => {
    const name = currentKey();
    if (name === undefined) return undefined;
    const load: Loader<unknown> = (context) => untracked(() => loader({ ...context, key: name }));
    return untracked(() => {
      const source = cached(store, boundary, name, load, options);
      const result$ = holdingStability(source.result$, pendingTasks).pipe(handOver(name));
      return { ...source, result$ };
    });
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
  const isLoading = field(isPending);

  // As a resource does, it loads without being read.
  effect(() => void status());

  return {
    value,
    status,
    isLoading,
    error: field(({ error }) => error),
    snapshot: field(toSnapshot),
    hasValue(): this is CachedResource<unknown> {
      return value() !== undefined;
    },
    reload: () =>
      untracked(() => {
        if (status() === 'idle') return false;
        entry()?.reload();
        return true;
      }),
  };
}

function isPending({ status }: CachedResult<unknown>): boolean {
  return status === 'loading' || status === 'reloading';
}

/**
 * Keeps the app unstable while it loads, so that a server waits before rendering. An effect could
 * not end that wait in a view that the router has detached.
 */
function holdingStability(
  result$: Observable<CachedResult<unknown>>,
  pendingTasks: PendingTasks,
): Observable<CachedResult<unknown>> {
  return defer(() => {
    let release: (() => void) | undefined;
    const hold = (isHeld: boolean): void => {
      const last = release;
      untracked(() => {
        release = isHeld ? pendingTasks.add() : undefined;
        last?.();
      });
    };
    return result$.pipe(
      tap((result) => hold(isPending(result))),
      finalize(() => hold(false)),
    );
  });
}

function toSnapshot({ status, value, error }: CachedResult<unknown>): Snapshot<unknown> {
  if (status !== 'error') return { status, value };
  // Angular counts whatever has a message as an error, such as an `HttpErrorResponse`.
  if (isObject(error) && typeof error['message'] === 'string') {
    return { status, error: error as object as Error };
  }
  return { status, error: new Error('The loader failed; see the cause.', { cause: error }) };
}
