import type { Content } from '../values/content';
import { errorOf, UNCHECKED } from './guess';
import { madeAt, type Stamp } from './stamp';

/**
 * - `value`: a whole value.
 * - `draft`, `patch`: a whole value, or a change to one, that was written before loading ended.
 *   Each lies on top of the record below it, until a reader folds them into a `value`.
 * - `delete`, `expire`, `evict`: tombstones.
 * - `clear`: a tombstone for every key that starts with the record's key.
 */
export const RECORD_KINDS = [
  'value',
  'draft',
  'patch',
  'delete',
  'expire',
  'evict',
  'clear',
] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

/** Starts a sealed payload. The id of its key follows, then a colon. */
export const SEALED = '~sealed:';

/** Starts a compressed payload that is not sealed. */
export const COMPRESSED = '~gzip:';

/** An expiry that was overdue by under two seconds, or by over ten years, is meant to be over. */
const LEAST_DOUBTFUL = 2000;
const MOST_DOUBTFUL = 3.2e11;

/** Long enough for the time servers to answer or fail. */
const GRACE = 60_000;

export type Version = number | string;

/** The clock offset assumed for `createdAt`, `updatedAt` and `expiry`; `null` where none was. */
export type Guesses = readonly [number | null, number | null, number | null];

/** An envelope without its data. Times are epoch milliseconds. Records share equal ones. */
export interface Meta {
  readonly createdAt: number;
  readonly updatedAt: number;
  readonly expiry: number | null;
  readonly appName: string;
  readonly appVersion: string;
  readonly sdkVersion: string;
  readonly version?: Version | undefined;
  /** Set while the times rest on a clock that the server has not confirmed. */
  readonly guesses?: Guesses | undefined;
  /** On a draft or patch that takes its lifetime from the record below it. */
  readonly keepsExpiry?: true | undefined;
  /** In memory only: when it was imported on an unchecked clock, as `updatedAt` may be its own. */
  readonly importedAt?: number | undefined;
}

/** The payload of this tab's own write. It is encoded, compressed and sealed when first needed. */
export interface LazyPayload {
  /** In characters; an estimate until the text has been made. */
  readonly length: number;
  /** The value, if it is at hand for a reader whose key has this id. */
  contentFor(keyId: string | undefined): Content | undefined;
  /** If it is encrypted, seals it now, and drops the plaintext and the key. */
  lock(): void;
  toString(): string;
}

/** One fact about one key. */
export interface StoredRecord {
  readonly kind: RecordKind;
  readonly key: string;
  readonly stamp: Stamp;
  readonly meta: Meta;
  /** Tagged JSON, or its compressed or sealed form. Empty on a tombstone. */
  readonly payload: string | LazyPayload;
  /** In memory only: the value was worked out without the saved one, which has yet to load. */
  readonly isGuess?: boolean;
}

export function isTombstone(record: Pick<StoredRecord, 'kind'>): boolean {
  return record.kind !== 'value' && !isEarly(record);
}

export function unlessTombstone<R extends StoredRecord>(record: R | undefined): R | undefined {
  return record && !isTombstone(record) ? record : undefined;
}

export function isEarly({ kind }: Pick<StoredRecord, 'kind'>): boolean {
  return kind === 'draft' || kind === 'patch';
}

/**
 * Whether `below` is a default that a page set before loading, and after `record` was written.
 * Its stamp puts it below every write, but `record` did not build on it.
 */
export function isLaterDefault(below: StoredRecord, record: StoredRecord): boolean {
  return below.kind === 'draft' && madeAt(below.stamp) > madeAt(record.stamp);
}

/** The metadata of an overwrite: `createdAt` survives, and so may the expiry. */
export function inherit(meta: Meta, previous: Meta, keepsExpiry: boolean): Meta {
  const source = keepsExpiry ? previous : meta;
  const created = previous.guesses?.[0] ?? null;
  const updated = meta.guesses?.[1] ?? null;
  const expiry = source.guesses?.[2] ?? null;
  return {
    ...meta,
    createdAt: previous.createdAt,
    expiry: source.expiry,
    guesses: (created ?? updated ?? expiry) === null ? undefined : [created, updated, expiry],
  };
}

/**
 * When a value ends for a clock with this guess. If it was overdue as it was written on an
 * unchecked clock, the device is probably fast, so it gets a short time for a server to say so.
 */
export function endOf(meta: Meta, guess: number | null | undefined): number | null {
  const { expiry, guesses } = meta;
  if (guess !== UNCHECKED || guesses?.[2] !== null) return expiry;
  const writtenAt = guesses[1] === UNCHECKED ? meta.updatedAt : (meta.importedAt ?? NaN);
  const overdue = writtenAt - (expiry ?? NaN);
  return overdue > LEAST_DOUBTFUL && overdue < MOST_DOUBTFUL ? writtenAt + GRACE : expiry;
}

/** Whether `record` held a value at the time of a later write. */
export function wasLive(
  record: Pick<StoredRecord, 'kind' | 'meta'>,
  { updatedAt, guesses }: Meta,
): boolean {
  // Two guessed times compare on the device's clock, which they have in common.
  const skew =
    errorOf(record.meta.guesses?.[2], guesses?.[1] ?? NaN, updatedAt - record.meta.updatedAt) || 0;
  return !isTombstone(record) && (endOf(record.meta, guesses?.[1]) ?? Infinity) + skew > updatedAt;
}

/** About how many characters the record takes in a commit. */
export function recordSize({ key, payload, stamp, meta }: StoredRecord): number {
  const origin = meta.appName.length + meta.appVersion.length + meta.sdkVersion.length;
  return key.length + payload.length + stamp.length + origin + 56;
}
