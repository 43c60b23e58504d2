import { twinsOf } from '../../../add-ons/persist/pair-rows';
import { isArray, isObject, ownField } from '../../../model/kinds';
import { isEqual } from '../../../model/values/equal';

/** What is used of `AbstractControl`. Importing that would make `@angular/forms` a must. */
export interface Control {
  readonly dirty: boolean;
  getRawValue(): unknown;
  setValue(value: never, options?: object): void;
  reset(value?: never, options?: object): void;
  updateValueAndValidity(options?: object): void;
  markAsDirty(): void;
  markAsPristine(): void;
}

export interface ArrayControl extends Control {
  readonly controls: Control[];
  insert(index: number, control: Control, options: object): void;
  removeAt(index: number, options: object): void;
}

interface GroupControl extends Control {
  removeControl(name: string, options: object): void;
}

export const QUIETLY = { emitEvent: false, onlySelf: true };

export function isLeaf(control: Control): boolean {
  return !('controls' in control);
}

export function isList(control: Control): control is ArrayControl {
  return 'controls' in control && isArray(control.controls);
}

export function childrenOf(control: Control): [string, Control][] {
  return 'controls' in control ? Object.entries(control.controls as Record<string, Control>) : [];
}

/** A control and all below it. */
export function controlsIn(control: Control): Control[] {
  return [control, ...childrenOf(control).flatMap(([, child]) => controlsIn(child))];
}

/**
 * Prepares a reset to `value`. A control that is not among the `original` ones may have been made
 * from the last user's data, so it loses its default, or goes if its name is data too.
 */
export function forgetAdded(control: Control, original: Set<Control>, value: unknown): void {
  if (isLeaf(control) && !original.has(control)) {
    const leaf = control as Control & { defaultValue: unknown };
    leaf.defaultValue = emptyLike(leaf.defaultValue);
  }
  for (const [name, child] of childrenOf(control)) {
    const field = fieldOf(value, name);
    forgetAdded(child, original, field);
    if (!original.has(child) && field === undefined && isRecord(control)) {
      control.removeControl(name, QUIETLY);
    }
  }
}

function emptyLike(value: unknown): unknown {
  if (typeof value === 'string') return '';
  if (typeof value === 'boolean') return false;
  return isArray(value) ? [] : null;
}

/** A `FormRecord`, whose keys are data. It is a subclass of `FormGroup` with only a constructor. */
function isRecord(group: Control): group is GroupControl {
  return !isList(group) && Reflect.ownKeys(Object.getPrototypeOf(group) as object).length === 1;
}

/** Of the `written` controls, those that differ from `origin` become dirty, and the others pristine. */
export function markWritten(control: Control, origin: unknown, written: Set<Control>): void {
  if (!written.has(control)) return;
  const value = control.getRawValue();
  if (isEqual(value, origin)) {
    if (control.dirty) control.markAsPristine();
    return;
  }
  const origins = isList(control) ? twinsOf(origin, value as unknown[]) : origin;
  for (const [name, child] of childrenOf(control)) {
    markWritten(child, fieldOf(origins, name), written);
  }
  const isResized = isList(control) && control.controls.length !== fieldOf(origin, 'length');
  if (isLeaf(control) || isResized) control.markAsDirty();
}

export function fieldOf(value: unknown, name: string): unknown {
  return isObject(value) ? ownField(value, name) : undefined;
}
