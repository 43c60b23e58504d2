import type { Observable } from 'rxjs';
import type { StorageOptions, Ttl } from '../../api';
import type { Identity } from '../../model/types';

/** The options of `cached`. A malformed one throws a `TypeError` that names it. */
export interface CachedOptions extends StorageOptions {
  /** How long a saved value is used without asking again. Default 0; `null` is for ever. */
  freshFor?: Ttl;
  /** How long a response is kept. By default the entry's or the store's. */
  ttl?: Ttl;
  /** Loads with `user: null` while nobody is signed in, and keeps that response apart. */
  guest?: boolean;
}

/** What a loader gets: whose entry it loads, with `null` for an id that the boundary or a guest lacks. */
export interface LoaderContext extends Identity {
  /** Aborts when the response is no longer wanted. */
  readonly signal: AbortSignal;
}

/** Asks the server. Of an Observable, the first value counts. */
export type Loader<T, More = unknown> = (
  context: LoaderContext & More,
) => PromiseLike<T> | Observable<T>;

/** What `result$` emits. */
export interface CachedResult<T> {
  /** `'idle'` without an identity or a needed key. `'reloading'` is loading with a value. */
  readonly status: 'idle' | 'loading' | 'reloading' | 'resolved' | 'error';
  /** The saved value, frozen. It stays during a reload and after an error. */
  readonly value: T | undefined;
  /** What the loader threw, or why the store refused its response. */
  readonly error: unknown;
  /** When the value was written, in epoch milliseconds on the store's clock. */
  readonly updatedAt: number | undefined;
}

/** An entry that is filled from a server. */
export interface Cached<T> {
  /** The result now, and each change. Subscribing loads a missing or stale value. */
  readonly result$: Observable<CachedResult<T>>;
  /** A fresh value, loaded if need be. Rejects with the loader's error, or a `StoreError`. */
  get(): Promise<T>;
  /** Loads even a fresh value, with a request that begins after this call. */
  reload(): void;
}
