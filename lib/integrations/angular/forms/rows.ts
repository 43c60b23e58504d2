import { pairRows } from '../../../add-ons/persist/pair-rows';
import { hasFields, isArray } from '../../../model/kinds';
import { childrenOf, isLeaf, isList, QUIETLY, type ArrayControl, type Control } from './controls';

export type NewRow = (row?: unknown) => Control;

interface Arranging {
  readonly newRow: NewRow;
  /** The values of the rows that may stay as they are. None on a reset. */
  readonly known: readonly unknown[];
  /** The controls that the form began with, which no user's data has shaped. */
  readonly original: Set<Control>;
}

/**
 * Gives an array a control for each of `rows`. A row keeps its control wherever it has moved, and so
 * its inputs. Returns, for each row, the index that it had, or -1.
 */
export function arrangeRows(
  array: ArrayControl,
  rows: readonly unknown[],
  { newRow, known, original }: Arranging,
): number[] {
  const old = [...array.controls];
  const twins = pairRows(known, rows);
  const wanted = rows.map((row, index) => {
    const inPlace = twins.includes(index) ? undefined : old[index];
    const kept =
      old[twins[index] ?? -1] ?? (inPlace && original.has(inPlace) ? inPlace : undefined);
    if (kept && misfit(kept, row) === 0) return kept;
    const made = make(newRow, row);
    if (kept && misfit(kept, row) <= misfit(made, row)) return kept;
    twins[index] = -1;
    return made;
  });

  const stays = new Set(wanted);
  for (let index = old.length - 1; index >= 0; index--) {
    if (!stays.has(old[index] as Control)) array.removeAt(index, QUIETLY);
  }
  wanted.forEach((control, index) => {
    const at = array.controls.indexOf(control, index);
    if (at > index) array.removeAt(at, QUIETLY);
    if (at !== index) array.insert(index, control, QUIETLY);
  });
  return twins;
}

/** A factory such as `(name = '') => …` has no use for the row, and must not take it for a name. */
function make(newRow: NewRow, row: unknown): Control {
  const plain = newRow.length === 0 ? newRow() : undefined;
  const names = new Set(plain && childrenOf(plain).map(([name]) => name));
  const isEnough = plain && (!hasFields(row) || Object.keys(row).every((name) => names.has(name)));
  return isEnough ? plain : newRow(row);
}

/** How far a control is from the shape of `row`. */
function misfit(control: Control, row: unknown): number {
  if (isLeaf(control)) return hasFields(row) ? Object.keys(row).length : 0;
  if (isList(control)) return isArray(row) ? 0 : Infinity;
  if (!hasFields(row)) return Infinity;
  const names = childrenOf(control).map(([name]) => name);
  const shared = names.filter((name) => Object.hasOwn(row, name)).length;
  return names.length + Object.keys(row).length - 2 * shared;
}
