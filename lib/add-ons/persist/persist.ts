import type { Observable, Subscription } from 'rxjs';
import type { DataApi } from '../../api/data-api';
import type { Entries, Untyped } from '../../api/entries';
import type { Key } from '../../api/values';
import {
  aFunction,
  anObject,
  aString,
  named,
  withMethods,
} from '../../model/options/option-reader';
import type { Boundary } from '../../model/places';
import { bind } from './bind';
import type { Declared, SaveOptions } from './types';

/** The host of `persist`, and what to save of its state. */
export interface PersistOptions<S> extends SaveOptions<NoInfer<S>> {
  /**
   * The host's state: an object, an array, a string, a number or a flag. It is immutable, and
   * emitted synchronously as it changes.
   */
  state$: Observable<S>;
  /** Replaces the host's whole state. The host may keep the objects that it is given. */
  restore: (state: S) => void;
  /**
   * The state of a user who has saved nothing. Each owner gets a copy of an object. A function is
   * called for each, which suits an instance that cannot be copied, as one with `#private` members.
   */
  initial: NoInfer<S> | (() => NoInfer<S>);
}

/**
 * Saves the state of another store, the host, under a key. The host gets the saved state back,
 * follows other tabs, and starts from `initial` when the user changes. Unsubscribe to stop.
 *
 * @example
 * const cart$ = new BehaviorSubject(initial);
 * persist(store, 'user', 'cart', { state$: cart$, restore: (cart) => cart$.next(cart), initial });
 */
export function persist<
  S extends Declared<E, B, K>,
  E extends Entries = Untyped,
  Strict extends boolean = Untyped,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(store: DataApi<E, Strict>, boundary: B, key: K, options: PersistOptions<S>): Subscription;

export function persist(
  store: object,
  boundary: Boundary,
  key: string,
  options: object,
): Subscription {
  const { state$, restore, initial } = named('options', options, anObject);
  const give = named('restore', restore, aFunction<(state: unknown) => void>());
  named('key', key, aString);
  const binding = bind('persist', store, boundary, options, {
    state$: named('state$', state$, withMethods<Observable<unknown>>('subscribe')),
    // A second argument means something else to zustand's `setState`.
    restore: (state) => give(state),
    initial,
    key: () => key,
    ownOptions: ['state$', 'restore', 'initial'],
  });
  binding.follow();
  return binding.subscription;
}
