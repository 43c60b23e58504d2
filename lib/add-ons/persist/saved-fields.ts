import { hasFields, isObject, isPlainObject, kindOf } from '../../model/kinds';
import { MAX_DEPTH } from '../../model/limits';
import { below, isAll, type Choice } from './choice';
import { rowsOf, tableOf, withRows } from './containers';
import { pairRows } from './pair-rows';

/** Parts a state into what is saved and what stays in the host. */
export interface SavedFields {
  readonly savedPart: (state: unknown) => unknown;
  /** `state` with its saved part replaced by that of `source`. */
  withSavedPart(state: unknown, source: unknown): unknown;
}

export interface Unsavable {
  /** Whether a codec turns the state into something else, and so may save anything. */
  readonly hasCodec?: boolean;
  readonly onLeftOut?: (path: string[], kind: string) => void;
}

/** A value, and its saved part. */
interface Known {
  readonly value: unknown;
  readonly part: unknown;
}

const UNKNOWN: Known = { value: undefined, part: undefined };
const LEFT_OUT = {};
const UNSAVABLE = new Set(['Blob', 'File', 'FileList', 'Promise']);

export function savedFields(whole: Choice, { hasCodec, onLeftOut }: Unsavable = {}): SavedFields {
  /** A branch that is the same object as in the last state is not walked again. */
  let last = UNKNOWN;

  /** The choice for a part of a container, or `undefined` if that part is not saved. */
  function choose(
    choice: Choice,
    step: string | number,
    value: unknown,
    path: string[],
  ): Choice | undefined {
    const chosen = below(choice, step);
    const kind = chosen && unsavableKind(value);
    if (!kind) return chosen;
    // Stores such as zustand keep their actions beside their data.
    if (kind === 'function' && path.length === 0 && !choice.pick) return undefined;
    if (hasCodec) return chosen;
    onLeftOut?.([...path, String(step)], kind);
    return undefined;
  }

  /** It is `value` itself if nothing is left out. The store refuses a cycle, or too many levels. */
  function partOf(
    value: unknown,
    choice: Choice,
    known: Known,
    path: string[] = [],
    above: unknown[] = [],
  ): unknown {
    if (!isObject(value) || above.includes(value) || above.length > MAX_DEPTH) return value;
    if (value === known.value) return known.part;
    // An instance may save itself in its own way.
    if (path.length > 0 && isAll(choice) && hasFields(value) && !isPlainObject(value)) return value;
    const inside = [...above, value];

    const rows = rowsOf(value);
    if (rows) {
      const [oldRows = [], oldParts = []] = [rowsOf(known.value), rowsOf(known.part)];
      const isAligned = oldRows.length === oldParts.length;
      const parts: unknown[] = [];
      let isSame = true;
      for (let index = 0; index < rows.length; index++) {
        const row = rows[index];
        if (isAligned && index < oldRows.length && row === oldRows[index]) {
          parts.push(oldParts[index]);
        } else {
          const chosen = choose(choice, index, row, path);
          const old = isAligned ? { value: oldRows[index], part: oldParts[index] } : UNKNOWN;
          if (chosen) parts.push(partOf(row, chosen, old, [...path, String(index)], inside));
        }
        isSame &&= parts.length > index && Object.is(parts[index], row);
      }
      return isSame ? value : withRows(value, parts);
    }

    const table = tableOf(value);
    if (!table) return value;
    const [oldTable, oldParts] = [tableOf(known.value), tableOf(known.part)];
    const isAsSaved = known.value === known.part;
    const changed = new Map<unknown, unknown>();
    for (const name of table.names()) {
      const field = table.get(name);
      const old = oldTable?.get(name);
      if (isAsSaved && field === old && field !== undefined) continue;
      const chosen = choose(choice, String(name), field, path);
      const twin = { value: old, part: oldParts?.get(name) };
      const part = chosen ? partOf(field, chosen, twin, [...path, String(name)], inside) : LEFT_OUT;
      if (!Object.is(part, field)) changed.set(name, part);
    }
    if (changed.size === 0) return value;
    const parts = table
      .names()
      .map((name): [unknown, unknown] => [
        name,
        changed.has(name) ? changed.get(name) : table.get(name),
      ]);
    return table.with(parts.filter(([, part]) => part !== LEFT_OUT));
  }

  function merge(own: unknown, source: unknown, choice: Choice, path: string[]): unknown {
    if (isAll(choice) && Object.is(partOf(own, choice, UNKNOWN, path), own)) return source;
    const rows = rowsOf(source);
    if (rows) return withRows(source, mergeRows(rowsOf(own) ?? [], rows, choice, path));
    const [theirs, mine] = [tableOf(source), tableOf(own)];
    if (!theirs) return source;
    const entries: [unknown, unknown][] = [];
    for (const name of new Set([...theirs.names(), ...(mine?.names() ?? [])])) {
      const field = mine?.get(name);
      const chosen = choose(choice, String(name), field, path);
      if (!chosen && mine?.has(name)) entries.push([name, field]);
      if (chosen && theirs.has(name)) {
        entries.push([name, merge(field, theirs.get(name), chosen, [...path, String(name)])]);
      }
    }
    return theirs.with(entries);
  }

  /** What a row does not save stays with that row, wherever it has moved. */
  function mergeRows(
    own: readonly unknown[],
    source: readonly unknown[],
    choice: Choice,
    path: string[],
  ): unknown[] {
    const isSaved = (row: unknown, index: number): boolean => !!choose(choice, index, row, path);
    const partsOf = (rows: unknown[]): unknown[] =>
      partOf(rows, choice, UNKNOWN, path) as unknown[];
    const mine = own.filter(isSaved);
    const twins = pairRows(partsOf([...own]), partsOf([...source]));
    const merged = source.flatMap((row, index) => {
      const chosen = below(choice, index);
      const twin = mine[twins[index] ?? -1];
      return chosen ? [merge(twin, row, chosen, [...path, String(index)])] : [];
    });
    own.forEach((row, index) => isSaved(row, index) || merged.splice(index, 0, row));
    return merged;
  }

  return {
    savedPart(state) {
      last = { value: state, part: partOf(state, whole, last) };
      return last.part;
    },
    withSavedPart: (state, source) => merge(state, source, whole, []),
  };
}

function unsavableKind(value: unknown): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return typeof value;
  return isObject(value) && UNSAVABLE.has(kindOf(value)) ? kindOf(value) : undefined;
}
