import { isEqual } from '../../../model/values/equal';
import { isArray, isObject, ownField } from '../../../model/kinds';

/** What is used of `AbstractControl`. Importing that would make `@angular/forms` a must. */
export interface Control {
  getRawValue(): unknown;
  setValue(value: never, options?: object): void;
  reset(value?: never, options?: object): void;
  updateValueAndValidity(options?: object): void;
}

interface ArrayControl extends Control {
  readonly controls: Control[];
  push(control: Control, options: object): void;
  removeAt(index: number, options: object): void;
}

interface GroupControl extends Control {
  removeControl(name: string, options: object): void;
}

export interface Restoring {
  /** Whether a control that the value does not mention must lose what it holds. */
  readonly isReset: boolean;
  /** The factory for the rows of the array at a path. */
  readonly rowsAt: (path: string) => (() => Control) | undefined;
  readonly onMissingRows: (path: string) => void;
}

const QUIETLY = { emitEvent: false, onlySelf: true };

/** A control and all below it. */
export function controlsIn(control: Control): Control[] {
  const children = 'controls' in control ? (control.controls as Record<string, Control>) : {};
  return [control, ...Object.values(children).flatMap(controlsIn)];
}

/**
 * Prepares a reset to `value`. A control that is not among the `original` ones may have been made
 * from the last user's data, so it goes if it is a row, and otherwise loses its default.
 */
export function forgetAdded(
  control: Control,
  original: Set<Control>,
  value: unknown,
  path: string[],
  restoring: Restoring,
): void {
  if (!('controls' in control)) {
    const leaf = control as Control & { defaultValue: unknown };
    if (!original.has(leaf)) leaf.defaultValue = emptyLike(leaf.defaultValue);
    return;
  }
  const children = control.controls as Record<string, Control>;
  const isList = isArray(children);
  for (const [name, child] of Object.entries(children).reverse()) {
    const field = fieldOf(value, name);
    forgetAdded(child, original, field, isList ? path : [...path, name], restoring);
    if (original.has(child)) continue;
    if (isList) {
      if (restoring.rowsAt(path.join('.'))) (control as ArrayControl).removeAt(+name, QUIETLY);
    } else if (field === undefined && isRecord(control)) control.removeControl(name, QUIETLY);
  }
}

function emptyLike(value: unknown): unknown {
  if (typeof value === 'string') return '';
  if (typeof value === 'boolean') return false;
  return isArray(value) ? [] : null;
}

/** A `FormRecord`, whose keys are data. It is a subclass of `FormGroup` with only a constructor. */
function isRecord(group: Control): group is GroupControl {
  return Reflect.ownKeys(Object.getPrototypeOf(group) as object).length === 1;
}

/**
 * Gives a value to a control and all below it, without an event. `last` is the value that it is
 * known to have. Returns the controls that have changed, each before its parent.
 */
export function writeControl(
  control: Control,
  last: unknown,
  value: unknown,
  path: string[],
  restoring: Restoring,
): Control[] {
  if (!restoring.isReset && (value === undefined || value === last)) return [];
  if (!('controls' in control)) {
    if (value === undefined) control.reset(undefined, QUIETLY);
    // On a reset an input may hold text that its control has yet to take, as with `updateOn`.
    else if (!restoring.isReset && isEqual(control.getRawValue(), value)) return [];
    else control.setValue(value as never, QUIETLY);
    return [control];
  }
  const children = control.controls as Record<string, Control>;
  const isList = isArray(children);
  const wasResized =
    isList && isArray(value) && resize(control as ArrayControl, value.length, path, restoring);
  const changed = Object.entries(children).flatMap(([name, child]) => {
    const below = isList ? path : [...path, name];
    return writeControl(child, fieldOf(last, name), fieldOf(value, name), below, restoring);
  });
  if (!restoring.isReset && !wasResized && changed.length === 0) return [];
  control.updateValueAndValidity(QUIETLY);
  return [...changed, control];
}

function resize(
  array: ArrayControl,
  length: number,
  path: string[],
  restoring: Restoring,
): boolean {
  const { controls } = array;
  const name = path.join('.');
  const newRow = restoring.rowsAt(name);
  if (controls.length === length) return false;
  if (!newRow) restoring.onMissingRows(name);
  while (controls.length > length) array.removeAt(controls.length - 1, QUIETLY);
  while (newRow && controls.length < length) array.push(newRow(), QUIETLY);
  return true;
}

function fieldOf(value: unknown, name: string): unknown {
  return isObject(value) ? ownField(value, name) : undefined;
}
