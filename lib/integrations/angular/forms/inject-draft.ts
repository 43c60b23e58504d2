import {
  assertInInjectionContext,
  computed,
  signal,
  untracked,
  type Signal,
  type WritableSignal,
} from '@angular/core';
import { startWith, Subject } from 'rxjs';
import { copy } from '../../../add-ons/persist/copy';
import { readSettings } from '../../../add-ons/persist/options';
import type { Declared, StateFor } from '../../../add-ons/persist/types';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../../api/entries';
import type { Key } from '../../../api/values';
import { aFunction, named } from '../../../model/options/option-reader';
import type { Boundary } from '../../../model/places';
import type { KeySource } from '../inject-binding';
import { withBlanks } from './blanks';
import { injectDraftBinding, type DraftOptions, type FormDraft } from './draft';
import type { Field } from './field-tree';
import { formLink } from './form-link';
import { keepRows } from './keep-rows';

/** What `injectDraft` returns. */
export interface DraftSignal<T> extends WritableSignal<T>, FormDraft {
  /**
   * Returns the Signal Form that it is given. From then on, the form's pending text and its touched
   * and dirty state are reset along with the model, and restored fields are dirty.
   */
  connect<Form extends () => unknown>(form: Form): Form;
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
 * readonly form = this.order.connect(form(this.order));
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
  const first = typeof initial === 'function' ? (initial as () => object)() : copy(initial);
  const blank = copy(first);
  const { omit } = readSettings(options, first);
  const model = signal<unknown>(first);
  const state$ = new Subject<unknown>();
  const form = formLink(model);

  function restore(state: unknown, isReset: boolean, origin: () => unknown): void {
    const whole = withBlanks(state, blank, omit);
    const next = isReset ? whole : keepRows(model(), whole);
    form.restore(next, isReset, origin);
    state$.next(next);
  }

  function catchUp(): void {
    // The effects that follow them run later, and the last entry's draft must not show till then.
    track();
    untracked(() => form.duringRead(follow));
  }

  const { draft, follow, track } = injectDraftBinding('injectDraft', boundary, key, options, {
    state$: state$.pipe(startWith(first)),
    initial,
    restore,
    current: model,
    onRead: catchUp,
  });
  if (typeof key === 'string') follow();

  const read = (): unknown => {
    catchUp();
    return model();
  };
  const update = (change: (current: unknown) => unknown): void =>
    untracked(() => {
      if (!form.isDropping()) follow();
      const next = change(model());
      model.set(next);
      if (!form.isDropping()) state$.next(next);
    });
  const readonly = computed(read);
  return Object.assign(computed(read), draft, {
    set: (next: unknown) => update(() => next),
    update,
    asReadonly: () => readonly,
    connect(tree: unknown) {
      untracked(() => form.connect(named('form', tree, aFunction<Field>())));
      return tree;
    },
  });
}
