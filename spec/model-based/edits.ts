// What one edit makes of the value that it finds at its place in the order.
import { isDeepStrictEqual } from 'node:util';
import type { Era, Write } from './model';
import { isOnRowWithoutId, operate, targetOf, type Operation } from './parts';
import type { Place } from './places';
import {
  idOf,
  edited,
  isVersioned,
  open,
  operationsOf,
  type Change,
  type Reader,
  type State,
  type Value,
} from './values';

/** A write to a part, made after loading in one of the IndexedDB storages. */
export interface SavedEdit {
  readonly change: Change;
  readonly writer: Reader;
  /** The time that values expired by when it was made. */
  readonly now: number;
  /** What its page may have been showing. */
  readonly saw: State[];
  /** The writes that its page was sure to know. Whoever has the edit has those too. */
  readonly knew: Set<Write>;
  /** The writes that were not on the disk yet when a fold of this edit became possible. */
  readonly passed: Set<Write>;
  /** Set once every page knows it. Housekeeping after that comes above it. */
  settled?: Era & { readonly hasWriter: boolean };
}

/** `stranded`: the value is for another key or version, so that only the edit's page can help. */
export type Landing = Value | 'unchanged' | 'conflict' | 'stranded';

/** `late`: a fold has passed the edit. `after a fold`: one below it holds what its page had not seen. */
export type Arrival = 'in time' | 'after a fold' | 'late';

const landed = new WeakMap<SavedEdit, Record<Arrival, Map<string | null, Landing[]>>>();

/** All that may come of an edit. Many orders bring it to the same value, so that is remembered. */
export function land(place: Place, edit: SavedEdit, base: State, arrival: Arrival): Landing[] {
  let known = landed.get(edit);
  if (!known)
    landed.set(
      edit,
      (known = { 'in time': new Map(), 'after a fold': new Map(), late: new Map() }),
    );
  const id = base && idOf(base);
  let landings = known[arrival].get(id);
  if (!landings) known[arrival].set(id, (landings = landOn(place, edit, base, arrival)));
  return landings;
}

function landOn(place: Place, edit: SavedEdit, base: State, arrival: Arrival): Landing[] {
  const current = base && open(place, base, edit.writer);
  // A first edit replaces no value that its page cannot read.
  if (typeof current === 'string') return edit.saw.map((saw) => (saw ? 'stranded' : 'conflict'));
  const landings = edit.saw.flatMap((saw) => landAsSeen(place, edit, saw, current, arrival));
  // A value of the older release takes the edit only if somebody has migrated it.
  return current && current.release !== base?.release ? [...landings, 'stranded'] : landings;
}

function landAsSeen(
  place: Place,
  { change, writer }: SavedEdit,
  saw: State,
  current: State,
  arrival: Arrival,
): Landing[] {
  const late = arrival === 'late';
  const operations = operationsOf(change);
  const changesNothing = (operation: Operation) =>
    operation.value === undefined && targetOf(saw?.data, operation) === undefined;
  // With a schema, the edit is the difference that the call made.
  const made = isVersioned(place) ? operations.filter((one) => !changesNothing(one)) : operations;
  const others: Landing[] = made.length === 0 ? ['unchanged'] : [];
  if (saw && !current) return [...others, 'conflict'];

  let data = current?.data ?? {};
  let seen = saw?.data ?? {};
  /** Whether it removes a row without an id that another page has removed. */
  let removesTwice = false;
  for (const operation of made) {
    if (operation.on === 'address' && seen.address && !data.address) return ['conflict'];
    if (
      isOnRowWithoutId(operation) &&
      (arrival !== 'in time' || saw?.lineage !== current?.lineage)
    ) {
      others.push('conflict');
    }
    if (late && !mayComeLate(operation, seen, data)) return ['conflict'];
    const next = operate(data, operation);
    if (!next) return ['conflict'];
    removesTwice ||= next === data && isOnRowWithoutId(operation);
    data = next;
    seen = operate(seen, operation) ?? seen;
  }
  const result = edited(place, current, data, change, writer);
  const value = removesTwice ? { ...result, lineage: `twice ${change.mark}` } : result;
  // The later edits have had their say on the lifetime.
  return [...others, late && current ? { ...value, expiry: current.expiry } : value];
}

function mayComeLate(operation: Operation, seen: Value['data'], data: Value['data']): boolean {
  const isRemoval = operation.on === 'row' && operation.value === undefined;
  const has = (value: unknown) => isDeepStrictEqual(targetOf(data, operation), value);
  return isRemoval || has(targetOf(seen, operation)) || has(operation.value);
}
