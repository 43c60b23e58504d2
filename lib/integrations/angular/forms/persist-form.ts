import { assertInInjectionContext, ChangeDetectorRef, inject, untracked } from '@angular/core';
import { filter, map, merge, startWith, Subject, type Observable } from 'rxjs';
import { copy, mapFields } from '../../../add-ons/persist/copy';
import { readSettings } from '../../../add-ons/persist/options';
import { withSavedPart } from '../../../add-ons/persist/saved-fields';
import type { FreshFields, StateFor } from '../../../add-ons/persist/types';
import type { RegisteredEntries as E, RegisteredStrict as Strict } from '../../../api/entries';
import type { Key } from '../../../api/values';
import { StoreError } from '../../../model/errors';
import { ownField, quote, type Fields } from '../../../model/kinds';
import {
  aFunction,
  anObject,
  named,
  optionReader,
  withMethods,
} from '../../../model/options/option-reader';
import type { Boundary } from '../../../model/places';
import { isEqual } from '../../../model/values/equal';
import { portOf } from '../../../store/port';
import { injectBinding, type KeySource } from '../inject-binding';
import { injectStore } from '../inject-store';
import { controlsIn, forgetAdded, writeControl, type Control, type Restoring } from './controls';
import { fillDraft, type DraftOptions } from './draft';

/** The options of `persistForm`. */
export interface PersistFormOptions<T> extends DraftOptions<T>, FreshFields<T> {
  /** Makes an empty row for each `FormArray`, by its path without indexes: `'lines.taxes'`. */
  rows?: Readonly<Record<string, () => Control>>;
}

/** What `persistForm` returns. */
export interface FormDraft {
  /** Deletes the draft, and returns the form to its initial value without saving that. */
  clear(): void;
}

/** A `FormGroup` whose raw value is `T`. */
interface Group<T> extends Control {
  readonly controls: object;
  readonly valueChanges: Observable<unknown>;
  getRawValue(): T;
  markAsPristine(): void;
  markAsUntouched(): void;
}

/** Ends a restore in which the app's subscribers keep undoing what is saved. */
const MAX_ROUNDS = 10;

/**
 * Saves a `FormGroup` of Reactive Forms as it changes, disabled controls included, and restores
 * it. The form's value at this call is its initial one. Call it in an injection context.
 *
 * @param key A key, or a signal or function that gives one. It may read a required input.
 *
 * @example
 * readonly draft = persistForm(this.group, 'user', 'order', { rows: { lines: () => this.newLine() } });
 */
export function persistForm<
  T extends StateFor<E, B, K>,
  B extends Boundary = Boundary,
  K extends Key<E, Strict, B> = Key<E, Strict, B>,
>(
  group: Group<T>,
  boundary: B,
  key: KeySource<K>,
  options?: PersistFormOptions<NoInfer<T>>,
): FormDraft;

export function persistForm(
  group: Group<object>,
  boundary: Boundary,
  key: KeySource,
  options?: object,
): FormDraft {
  assertInInjectionContext(persistForm);
  named('group', group, withMethods('getRawValue', 'addControl'));
  const rows = mapFields(optionReader(options, '')('rows', anObject) ?? {}, (newRow, path) =>
    named(`rows.${path}`, newRow, aFunction()),
  );
  const { report } = portOf(injectStore('persistForm'), 'persistForm').log;
  const view = inject(ChangeDetectorRef, { optional: true });
  // A control's value may be changed in place and set again, which only a copy shows.
  const read = (): Fields => copy(group.getRawValue() as Fields);
  let last = read();
  const settings = readSettings(options, last);
  const original = new Set(controlsIn(group));
  const restored$ = new Subject<void>();
  /** The value that is being restored. What the form holds on the way there is not to be saved. */
  let target: Fields | undefined;

  function restore(value: Fields, isReset: boolean): void {
    const restoring: Restoring = {
      isReset,
      rowsAt: (path) => ownField(rows, path) as (() => Control) | undefined,
      onMissingRows: (path) =>
        report(new StoreError('invalid-argument', `persistForm needs rows[${quote(path)}].`)),
    };
    if (isReset) {
      forgetAdded(group, original, value, [], restoring);
      group.markAsPristine();
      group.markAsUntouched();
    }
    let changed = writeControl(group, last, value, [], restoring);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const written = read();
      // The app's subscribers hear of it only now, and so find the whole form restored.
      for (const control of new Set([...changed, group])) {
        control.updateValueAndValidity({ onlySelf: control !== group });
      }
      const now = read();
      if (target !== value || isEqual(written, now)) return;
      // They have cleared or added controls that depend on others, which need their saved values.
      const again = withSavedPart(now, value, settings);
      changed = writeControl(group, now, again, [], { ...restoring, isReset: false });
      if (changed.length === 0) return;
    }
  }

  const { followKey, clear } = injectBinding('persistForm', boundary, key, options, {
    initial: last,
    fill: fillDraft,
    ownOptions: ['rows'],
    state$: merge(group.valueChanges, restored$).pipe(
      filter(() => !target),
      map(() => {
        last = read();
        return last;
      }),
      startWith(last),
    ),
    restore(value, isReset) {
      target = value;
      try {
        restore(value, isReset);
      } finally {
        target = undefined;
      }
      restored$.next();
      view?.markForCheck();
    },
  });
  followKey();
  return { clear: () => untracked(clear) };
}
