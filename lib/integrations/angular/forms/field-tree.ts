import { twinsOf } from '../../../add-ons/persist/pair-rows';
import { isArray, isPlainObject } from '../../../model/kinds';
import { isEqual } from '../../../model/values/equal';
import { fieldOf } from './controls';

/** What is used of Signal Forms' `FieldTree`. Importing that would make Angular 21 a must. */
export type Field = () => {
  value(): unknown;
  readonly controlValue: { (): unknown; set(value: unknown): void };
  formFieldBindings(): readonly object[];
  markAsDirty(): void;
  markAsPristine?(): void;
  markAsTouched(): void;
  reset(): void;
};

/** A directive that binds a field to a `ControlValueAccessor`. */
interface FieldBinding {
  readonly controlValueAccessor?: { writeValue(value: unknown): void };
}

/** Drops the text that `debounce` holds back from the model, in a field and all below it. */
export function dropPendingText(field: Field): void {
  const state = field();
  const value = state.value();
  if (!Object.is(state.controlValue(), value)) {
    // `reset()` does all this from Angular 22 on. Here a touch ends the wait.
    state.controlValue.set(value);
    state.markAsTouched();
    for (const binding of state.formFieldBindings() as FieldBinding[]) {
      binding.controlValueAccessor?.writeValue(value);
    }
  }
  for (const [, child] of childrenOf(field)) dropPendingText(child);
}

/**
 * Of the fields that a restore has changed from `before`, those that differ from `origin` become
 * dirty, and the others pristine.
 */
export function markRestored(field: Field, before: unknown, origin: unknown): void {
  const state = field();
  const value = state.value();
  if (isEqual(before, value)) return;
  const children = childrenOf(field);
  const isResized = isArray(value) && !(isArray(origin) && origin.length === value.length);
  const isInput = children.length === 0 || state.formFieldBindings().length > 0;
  if (!isEqual(origin, value)) {
    if (isInput || isResized) state.markAsDirty();
  } else if (children.length === 0) state.reset();
  // A reset of a group would drop the text that is pending in its other fields.
  else state.markAsPristine?.();
  const [befores, origins] = [before, origin].map((one) =>
    isArray(value) ? twinsOf(one, value) : one,
  );
  for (const [name, child] of children) {
    markRestored(child, fieldOf(befores, name), fieldOf(origins, name));
  }
}

function childrenOf(field: Field): [string, Field][] {
  const value = field().value();
  const names = isArray(value) || isPlainObject(value) ? Object.keys(value) : [];
  return names.flatMap((name) => {
    const child = Reflect.get(field, name) as Field | undefined;
    return child ? [[name, child]] : [];
  });
}
