import {
  assertInInjectionContext,
  computed,
  signal,
  type Signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import { startWith, Subject } from 'rxjs';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../../api/entries';
import type { Key } from '../../../api/values';
import type { Fields } from '../../../model/kinds';
import type { Boundary } from '../../../model/places';
import { copy } from '../../../add-ons/persist/copy';
import type { Declared, StateFor } from '../../../add-ons/persist/types';
import { injectBinding, type KeySource } from '../inject-binding';
import { fillDraft, type DraftOptions } from './draft';
import { keepRows } from './keep-rows';

/** What `injectDraft` returns. */
export interface DraftSignal<T> extends WritableSignal<T> {
  /** Deletes the draft, and returns to the initial value without saving that. */
  clear(): void;
}

/** The declared type, with the fields that only the form has. */
type Model<D, T> = unknown extends D ? T : D & Omit<T, keyof D>;

/**
 * The model of a form as a writable signal, saved as it changes. Its objects are not frozen, so
 * Signal Forms can take it. Call it in an injection context.
 *
 * @param key A key, or a signal or function that gives one. It is not read until the result is.
 * @param initial An object, of which each owner gets a copy, or a function that is called for each.
 *
 * @example
 * readonly order = injectDraft('user', 'order', { name: '', card: '' }, { omit: ['card'] });
 * readonly form = form(this.order);
 */
export function injectDraft<
  T extends object,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  boundary: B,
  key: KeySource<K>,
  initial: (() => T & NoInfer<StateFor<E, B, K>>) | (T & NoInfer<StateFor<E, B, K>>),
  options?: DraftOptions<NoInfer<T>>,
): NoInfer<DraftSignal<Model<Declared<E, B, K>, T>>>;

export function injectDraft(
  boundary: Boundary,
  key: KeySource,
  initial: object,
  options?: object,
): Signal<unknown> {
  assertInInjectionContext(injectDraft);
  const first = (
    typeof initial === 'function' ? (initial as () => object)() : copy(initial)
  ) as Fields;
  const model = signal(first);
  const state$ = new Subject<Fields>();
  const change = (next: Fields): void => {
    model.set(next);
    state$.next(next);
  };
  const { followKey, clear } = injectBinding('injectDraft', boundary, key, options, {
    state$: state$.pipe(startWith(first)),
    initial,
    fill: fillDraft,
    restore: (next, isReset) =>
      untracked(() => change(isReset ? next : (keepRows(model(), next) as Fields))),
  });
  if (typeof key === 'string') followKey();

  const read = (): Fields => {
    // The effect that follows the key runs later, and the last entry's draft must not show till then.
    if (typeof key !== 'string') key();
    untracked(followKey);
    return model();
  };
  const update = (next: (current: Fields) => Fields): void =>
    untracked(() => {
      followKey();
      change(next(model()));
    });
  const readonly = computed(read);
  return Object.assign(computed(read), {
    set: (next: Fields) => update(() => next),
    update,
    asReadonly: () => readonly,
    clear: () => untracked(clear),
  });
}
