import { hasFields, isArray, type Fields } from '../../../model/kinds';
import { isEqual } from '../../../model/values/equal';
import {
  childrenOf,
  controlsIn,
  fieldOf,
  forgetAdded,
  isLeaf,
  isList,
  QUIETLY,
  type ArrayControl,
  type Control,
} from './controls';
import { arrangeRows, type NewRow } from './rows';

/** Reads and writes the value of a group, with the fields that have no control yet. */
export interface GroupWriter {
  read(): unknown;
  /** The value with what was kept for controls that have come since, if any has. */
  readForNewControls(): unknown;
  /**
   * Writes without an event. `last` is the value that the group is known to have. On a reset, a
   * control that `value` does not mention loses what it holds. Returns the controls that have
   * changed, each before its parent.
   */
  write(last: unknown, value: unknown, isReset: boolean): Control[];
}

interface Rows {
  /** The factory for the rows of the array at a path. */
  readonly at: (path: string) => NewRow | undefined;
  readonly onMissing: (path: string) => void;
}

interface Step {
  readonly path: string[];
  readonly isReset: boolean;
}

export function groupWriter(group: Control, rows: Rows): GroupWriter {
  const original = new Set(controlsIn(group));
  /** A `<select>` knows its option by identity, so a copy of the first value will not do. */
  const firstValues = new WeakMap<Control, unknown>();
  /** For each group, the fields that it was given and has no control for. */
  const kept = new WeakMap<Control, Fields>();

  function noteFirstValues(control: Control): void {
    for (const leaf of controlsIn(control).filter(isLeaf)) {
      firstValues.set(leaf, leaf.getRawValue());
    }
  }
  noteFirstValues(group);

  function read(control: Control, onNew?: (control: Control) => boolean): unknown {
    if (isLeaf(control)) return control.getRawValue();
    if (isList(control)) return control.controls.map((row) => read(row, onNew));
    const waiting = kept.get(control) ?? {};
    const fields = childrenOf(control).map(([name, child]): [string, unknown] => {
      const takesKept = Object.hasOwn(waiting, name) && onNew?.(child);
      return [name, takesKept ? waiting[name] : read(child, onNew)];
    });
    const bound = Object.fromEntries(fields);
    return { ...bound, ...waiting, ...bound };
  }

  function write(control: Control, last: unknown, value: unknown, step: Step): Control[] {
    const { isReset } = step;
    if (!isReset && (value === undefined || value === last)) return [];
    if (isLeaf(control)) return writeLeaf(control, value, isReset) ? [control] : [];

    const before = childrenOf(control).map(([, child]) => child);
    const changed =
      isList(control) && isArray(value)
        ? writeRows(control, last, value, step)
        : writeFields(control, last, value, step);
    const after = childrenOf(control);
    const isSame = before.length === after.length && after.every(([, c], at) => c === before[at]);
    if (!isReset && isSame && changed.length === 0) return [];
    control.updateValueAndValidity(QUIETLY);
    return [...changed, control];
  }

  function writeLeaf(control: Control, value: unknown, isReset: boolean): boolean {
    // On a reset an input may hold text that its control has yet to take, as with `updateOn`.
    if (!isReset && isEqual(control.getRawValue(), value)) return false;
    const first = firstValues.get(control);
    if (value === undefined) control.reset(undefined, QUIETLY);
    else control.setValue((isEqual(first, value) ? first : value) as never, QUIETLY);
    return true;
  }

  function writeFields(control: Control, last: unknown, value: unknown, step: Step): Control[] {
    const children = new Map(childrenOf(control));
    const fields = hasFields(value) ? Object.entries(value) : [];
    kept.set(control, Object.fromEntries(fields.filter(([name]) => !children.has(name))));
    return [...children].flatMap(([name, child]) => {
      const path = isList(control) ? step.path : [...step.path, name];
      return write(child, fieldOf(last, name), fieldOf(value, name), { ...step, path });
    });
  }

  function writeRows(array: ArrayControl, last: unknown, value: unknown[], step: Step): Control[] {
    const path = step.path.join('.');
    const factory = rows.at(path);
    if (!factory) {
      if (array.controls.length !== value.length) rows.onMissing(path);
      while (array.controls.length > value.length) array.removeAt(value.length, QUIETLY);
      return writeFields(array, last, value, step);
    }
    const old = new Set(array.controls);
    const known = step.isReset ? [] : (read(array) as unknown[]);
    const twins = arrangeRows(array, value, { newRow: factory, known, original });
    return array.controls.flatMap((row, index) => {
      if (!old.has(row)) noteFirstValues(row);
      const twin = twins[index] ?? -1;
      // A control that passes to another row must keep nothing of the last.
      const isReset = step.isReset || (twin < 0 && old.has(row));
      const changed = write(row, known[twin], value[index], { ...step, isReset });
      // A factory may have filled the row, which counts as restored all the same.
      return old.has(row) ? changed : controlsIn(row).reverse();
    });
  }

  return {
    read: () => read(group),
    readForNewControls() {
      let hasCome = false as boolean;
      const value = read(group, (control) => {
        hasCome = true;
        // It was added without an event, and the user has typed into it since.
        return !control.dirty;
      });
      return hasCome ? value : undefined;
    },
    write(last, value, isReset) {
      if (isReset) forgetAdded(group, original, value);
      return write(group, last, value, { path: [], isReset });
    },
  };
}
