import type { Content } from '../values/content';
import { lastedUntil, type Times } from './estimate';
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

export type Version = number | string;

/** An envelope without its data. Records share equal ones. */
export interface Meta extends Times {
  readonly appName: string;
  readonly appVersion: string;
  readonly sdkVersion: string;
  readonly version?: Version | undefined;
  /** On a draft or patch that takes its lifetime from the record below it. */
  readonly keepsExpiry?: true | undefined;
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

/** Whether `record` held a value at the time of a later write. */
export function wasLive(record: Pick<StoredRecord, 'kind' | 'meta'>, write: Meta): boolean {
  return !isTombstone(record) && lastedUntil(record.meta, write);
}

/** About how many characters the record takes in a commit. */
export function recordSize({ key, payload, stamp, meta }: StoredRecord): number {
  const origin = meta.appName.length + meta.appVersion.length + meta.sdkVersion.length;
  return key.length + payload.length + stamp.length + origin + 56;
}
