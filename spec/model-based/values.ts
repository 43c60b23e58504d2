// The model's rules for one value: what an edit makes of it, and what a page sees of it.
import type { Edit } from './history';
import { allParts, operate, replacesRows, type Operation } from './parts';
import type { Place } from './places';

export type Data = Record<string, unknown>;

export interface Value {
  readonly data: Data;
  readonly expiry: number | null;
  /** The key that it is sealed with. */
  readonly secret: string | null;
  /** The release of the app that wrote it. It matters to the versioned entry only. */
  readonly release: number;
  /** Rows without ids can be followed from one value to another of the same lineage. */
  readonly lineage?: string;
  /** A field removed from nothing before loading. It takes the key to see that it is no value. */
  readonly isEmpty?: true;
}

/** What a place holds. `null` is no value. */
export type State = Value | null;

/** Who reads or writes: the encryption key in force, and the release of the app. */
export interface Reader {
  readonly secret: string | null;
  readonly release: number;
}

/** An edit, with a mark that no other write has and the expiry that it asks for. */
export interface Change {
  readonly edit: Edit;
  readonly mark: string;
  /** `null` is for ever, which only an import asks for. `undefined` keeps the expiry below. */
  readonly expiry: number | null | undefined;
  /** For `parts`: the states that its page may have read, and what the parts come to there. */
  readonly seen?: State[];
  readonly operations?: Operation[];
}

export const expiryAfter = ({ expiry }: Change, base: State) =>
  expiry === undefined ? (base?.expiry ?? null) : expiry;

/** Run twice on the same data, it shows. */
export const migrate = (data: Data): Data => ({ ...data, count: Number(data.count ?? 1) * 2 });

/** The most that `migrate` adds: a `count` field, in base64 if it is sealed. */
export const MIGRATION_BYTES = 16;

export const schema = {
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: (value: any) =>
      value.forbidden ? { issues: [{ message: 'Forbidden', path: ['forbidden'] }] } : { value },
  },
};

export const isVersioned = ({ space, key }: Place) => space === 'root' && key === 'doc';
export const isEncrypted = ({ storage }: Pick<Place, 'storage'>) =>
  storage === 'secureStorageEncrypted';

export function upgraded(value: Value): Value {
  return { ...value, data: migrate(value.data), release: 2, lineage: 'migrated' };
}

export function wholeData({ edit, mark }: Change): Data {
  const size = 'size' in edit ? edit.size : 0;
  const parts = 'hasParts' in edit && allParts(mark);
  return { x: mark, count: 1, ...parts, ...(size > 0 && { padding: '.'.repeat(size) }) };
}

export function emptyValue(place: Place, writer: Reader): Value {
  return { data: {}, expiry: null, isEmpty: true, ...signature(place, writer) };
}

function signature(place: Place, { secret, release }: Reader): Reader {
  return { secret: isEncrypted(place) ? secret : null, release: isVersioned(place) ? release : 0 };
}

export function open(place: Place, value: Value, reader: Reader): State | 'locked' | 'unreadable' {
  if (isEncrypted(place) && reader.secret === null) return 'locked';
  if (isEncrypted(place) && reader.secret !== value.secret) return 'unreadable';
  if (value.release > reader.release) return 'unreadable';
  if (value.isEmpty) return null;
  return isVersioned(place) && value.release < reader.release ? upgraded(value) : value;
}

/** The state after a change, or why there is no new one. */
export function apply(
  place: Place,
  base: State,
  change: Change,
  writer: Reader,
): State | 'refused' | 'nothing to do' {
  const { edit, mark } = change;
  const expiry = expiryAfter(change, base);
  const write = (data: Data): Value => ({
    data,
    expiry,
    lineage: mark,
    ...signature(place, writer),
  });
  if (edit.do === 'delete') return null;
  if (isEncrypted(place) && writer.secret === null) return 'refused';
  if (isVersioned(place) && fieldOf(edit) === 'forbidden') return 'refused';
  if (edit.do === 'set') return write(wholeData(change));

  const current = base && open(place, base, writer);
  if (typeof current === 'string') return 'refused';
  if (!current && place.space === 'collection') return 'refused';
  if (edit.do === 'update') return write({ ...current?.data, update: mark });
  if (edit.do === 'deletePath' && !current) return 'nothing to do';
  const data = operationsOf(change).reduce(
    (sum, one) => operate(sum, one) ?? sum,
    current?.data ?? {},
  );
  return { ...edited(place, current, data, change, writer), expiry };
}

/** The value that a write to a part leaves, if it turns the data of `base` into `data`. */
export function edited(
  place: Place,
  base: State,
  data: Data,
  change: Change,
  writer: Reader,
): Value {
  const lineage = operationsOf(change).some(replacesRows) ? change.mark : base?.lineage;
  return { data, expiry: expiryAfter(change, base), lineage, ...signature(place, writer) };
}

export function operationsOf({ edit, mark, operations }: Change): Operation[] {
  if (edit.do === 'deletePath') return [{ on: 'field', name: 'x' }];
  return operations ?? [{ on: 'field', name: fieldOf(edit), value: mark }];
}

export const isToPart = (edit: Edit) => !['set', 'update', 'delete'].includes(edit.do);

export const fieldOf = (edit: Edit) => ('field' in edit ? edit.field : edit.do);

/** What a page reads, as text to compare. A collection tells neither expiry nor why it is empty. */
export function shown(place: Place, state: State, reader: Reader): string {
  const value = (state && open(place, state, reader)) ?? 'absent';
  if (typeof value === 'string') return place.space === 'collection' ? 'absent' : value;
  return describe(value.data, place.space === 'collection' ? null : value.expiry);
}

const texts = new WeakMap<object, string>();

export function describe(data: Data, expiry: number | null): string {
  return `${textOf(data)}${expiry === null ? '' : ` until ${expiry}`}`;
}

/** The model's values share their lists and rows, so each is spelled out once. */
function textOf(part: unknown): string {
  if (typeof part !== 'object' || part === null) return String(part);
  let text = texts.get(part);
  if (text !== undefined) return text;
  const spell = ([name, value]: [string, unknown]) =>
    `${name}=${name === 'padding' ? String(value).length : textOf(value)}`;
  text = Array.isArray(part)
    ? `[${part.map(textOf).join(' ')}]`
    : `{${Object.entries(part).map(spell).sort().join(' ')}}`;
  texts.set(part, text);
  return text;
}

const ids = new WeakMap<Value, string>();

export function idOf(value: Value): string {
  let id = ids.get(value);
  if (id !== undefined) return id;
  const { data, expiry, secret, release, isEmpty, lineage } = value;
  id = [describe(data, expiry), secret, release, isEmpty, data.rows && lineage].join();
  ids.set(value, id);
  return id;
}

export function distinct(states: State[]): State[] {
  if (states.length < 2) return states;
  return [...new Map(states.map((state) => [state && idOf(state), state])).values()];
}
