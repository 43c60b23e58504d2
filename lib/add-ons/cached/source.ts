import { take, type Observable } from 'rxjs';
import type { AnyContextStore, AnyDataApi, EntrySnapshot, ItemOptions } from '../../api';
import type { Boundary } from '../../model/places';
import type { Identity } from '../../model/types';
import { isEqual } from '../../model/values/equal';
import type { EntryPort, Port } from '../../store/port';
import type { Invalidations } from './invalidate';
import type { Loader } from './types';

/** The entry that one `cached` call fills, and the loader that fills it. */
export interface Source {
  readonly store: AnyContextStore;
  /** The key space of the entry: the store's own, or that of guests. */
  readonly data: AnyDataApi;
  readonly port: Port;
  readonly entry: EntryPort;
  readonly boundary: Boundary;
  readonly key: string;
  readonly options: ItemOptions;
  readonly loader: Loader<unknown>;
  readonly freshFor: number;
  readonly entry$: Observable<EntrySnapshot<unknown>>;
  readonly invalidations: Invalidations;
}

export interface Saved {
  readonly value: unknown;
  readonly isLoading?: boolean;
  readonly updatedAt?: number;
  readonly expiresAt?: number;
  /** The stamp of the last invalidation, or `''`. */
  readonly invalidation: string;
  /** Whether nothing has been written since that. */
  readonly isInvalidated: boolean;
}

/** Two tabs' readings of the server's clock can differ by this much. */
export const CLOCK_STEP = 2000;

/** Whose entry can be read and written, if anyone's. */
export function ownerOf({ owner, needsKey }: EntrySnapshot<unknown>): Identity | null {
  return needsKey ? null : owner;
}

/** `undefined` once the store is destroyed. */
export function currentEntry({ entry$ }: Source): EntrySnapshot<unknown> | undefined {
  let entry: EntrySnapshot<unknown> | undefined;
  entry$.pipe(take(1)).subscribe((current) => (entry = current));
  return entry;
}

/** The entry as it is now. `undefined` once `owner` is no longer the one who can read it. */
export function read(source: Source, owner: Identity): Saved | undefined {
  const { data, boundary, key, options } = source;
  const entry = currentEntry(source);
  if (!entry || !isEqual(ownerOf(entry), owner)) return undefined;
  const invalidation = source.invalidations.latest();
  const envelope = entry.state === 'present' && data.getDataMetadata(boundary, key, options);
  if (!envelope) {
    const isLoading = entry.state === 'loading';
    return { value: undefined, isLoading, invalidation, isInvalidated: invalidation !== '' };
  }
  return {
    value: entry.value,
    updatedAt: Date.parse(envelope.updatedAt),
    expiresAt: envelope.expiry === null ? Infinity : Date.parse(envelope.expiry),
    invalidation,
    isInvalidated: invalidation > (source.entry.lastWrite()?.stamp ?? ''),
  };
}

/** Whether the value was written after `time`, and after the last invalidation. */
export function isNewerThan(time: number, saved: Saved | undefined, now: number): boolean {
  if (saved?.updatedAt === undefined || saved.isInvalidated) return false;
  // A time that lies ahead says nothing of a value's age: the clock has been set back.
  return saved.updatedAt > time && saved.updatedAt <= now + CLOCK_STEP;
}
