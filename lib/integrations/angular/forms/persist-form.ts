import { assertInInjectionContext, ChangeDetectorRef, inject } from '@angular/core';
import { filter, map, merge, startWith, Subject, type Observable } from 'rxjs';
import { copy, mapFields } from '../../../add-ons/persist/copy';
import { readSettings } from '../../../add-ons/persist/options';
import { savedFields } from '../../../add-ons/persist/saved-fields';
import type { FreshFields, StateFor } from '../../../add-ons/persist/types';
import type {
  RegisteredEntries as E,
  RegisteredStrict as Strict,
  Untyped,
} from '../../../api/entries';
import type { Key } from '../../../api/values';
import { StoreError } from '../../../model/errors';
import { ownField, quote } from '../../../model/kinds';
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
import type { KeySource } from '../inject-binding';
import { injectStore } from '../inject-store';
import { markWritten, type Control } from './controls';
import { injectDraftBinding, type DraftOptions, type FormDraft } from './draft';
import { groupWriter } from './group-writer';
import type { NewRow } from './rows';

/** The options of `persistForm`. */
export interface PersistFormOptions<T> extends DraftOptions<T>, FreshFields<T> {
  /**
   * Makes a row for each `FormArray`, by its path without indexes: `'lines.taxes'`. A function that
   * takes an argument gets the saved row, and can so choose between shapes.
   */
  rows?: Readonly<Record<string, (row: Untyped) => Control>>;
}

/** A `FormGroup` whose raw value is `T`. */
interface Group<T> extends Control {
  readonly controls: object;
  readonly valueChanges: Observable<unknown>;
  getRawValue(): T;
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
  const writer = groupWriter(group, {
    at: (path) => ownField(rows, path) as NewRow | undefined,
    onMissing: (path) =>
      report(new StoreError('invalid-argument', `persistForm needs rows[${quote(path)}].`)),
  });
  // A control's value may be changed in place and set again, which only a copy shows.
  const read = (): unknown => copy(writer.read());
  let last = read();
  const fields = savedFields(readSettings(options, last));
  const restored$ = new Subject<void>();
  /** The value that is being restored. What the form holds on the way there is not to be saved. */
  let target: unknown;
  let origin = (): unknown => undefined;

  function write(value: unknown, isReset: boolean): void {
    if (isReset) {
      group.markAsPristine();
      group.markAsUntouched();
    }
    let changed = writer.write(last, value, isReset);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      markWritten(group, origin(), new Set(changed));
      const written = read();
      // The app's subscribers hear of it only now, and so find the whole form restored.
      for (const control of new Set([...changed, group])) {
        control.updateValueAndValidity({ onlySelf: control !== group });
      }
      const now = read();
      if (target !== value || (isEqual(written, now) && !writer.readForNewControls())) return;
      // They have cleared or added controls that depend on others, which need their saved values.
      changed = writer.write(now, fields.withSavedPart(now, value), false);
      if (changed.length === 0) return;
    }
  }

  function restore(value: unknown, isReset: boolean): void {
    target = value;
    try {
      write(value, isReset);
    } finally {
      target = undefined;
    }
    view?.markForCheck();
  }

  function onChange(): unknown {
    const withSaved = writer.readForNewControls();
    if (withSaved) {
      last = read();
      restore(copy(withSaved), false);
      // The event that told of the new controls is still under way, with their empty values.
      queueMicrotask(() => group.updateValueAndValidity());
    }
    last = read();
    return last;
  }

  const { draft, follow } = injectDraftBinding('persistForm', boundary, key, options, {
    initial: last,
    ownOptions: ['rows'],
    current: () => last,
    state$: merge(group.valueChanges, restored$).pipe(
      filter(() => !target),
      map(onChange),
      startWith(last),
    ),
    restore(value, isReset, withoutChanges) {
      origin = withoutChanges;
      restore(value, isReset);
      restored$.next();
    },
  });
  follow();
  return draft;
}
