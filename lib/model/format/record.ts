import type { Content } from '../values/content';
import { lastedUntil, type Times } from './estimate';
import type { Seen } from './seen';
import { rootOf, type Stamp } from './stamp';

/**
 * - `value`: a whole value.
 * - `patch`: an edit, which changes a part of the value below it.
 * - `draft`: a whole value that was written before loading, and takes some of its times from below.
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
  /** On an edit that was made on a value: the stamp of the record that began that value. */
  readonly on?: Stamp | undefined;
  /** On a fold: the writes that it holds, and the last of them that were dropped. */
  readonly holds?: Seen | undefined;
  readonly dropped?: readonly Stamp[] | undefined;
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

/** Dropped earlier, a tombstone could not stop a slow tab from bringing its value back. */
export const TOMBSTONE_LIFE = 90 * 24 * 60 * 60 * 1000;

export function isTombstone(record: Pick<StoredRecord, 'kind'>): boolean {
  return record.kind !== 'value' && !isLayer(record);
}

export function unlessTombstone<R extends StoredRecord>(record: R | undefined): R | undefined {
  return record && !isTombstone(record) ? record : undefined;
}

/** Whether the record lies on top of those below it, and does not replace them. */
export function isLayer({ kind }: Pick<StoredRecord, 'kind'>): boolean {
  return kind === 'draft' || kind === 'patch';
}

/** Whether the record repeats a part of an edit in a form that older releases read. */
export function isCopy(record: StoredRecord): boolean {
  return isLayer(record) && rootOf(record.stamp) !== record.stamp;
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
