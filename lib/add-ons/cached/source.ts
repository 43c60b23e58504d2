import { take, type Observable } from 'rxjs';
import type { AnyContextStore, EntrySnapshot, ItemOptions } from '../../api';
import type { Boundary } from '../../model/places';
import type { Identity } from '../../model/types';
import { isEqual } from '../../model/values/equal';
import type { EntryPort, Port } from '../../store/port';
import type { Loader } from './types';

/** The entry that one `cached` call fills, and the loader that fills it. */
export interface Source {
  readonly store: AnyContextStore;
  readonly port: Port;
  readonly entry: EntryPort;
  readonly boundary: Boundary;
  readonly key: string;
  readonly options: ItemOptions;
  readonly loader: Loader<unknown>;
  readonly freshFor: number;
  readonly entry$: Observable<EntrySnapshot<unknown>>;
}

export interface Saved {
  readonly value: unknown;
  readonly isLoading?: boolean;
  readonly updatedAt?: number;
  readonly expiresAt?: number;
}

/** Two tabs' readings of the server's clock can differ by this much. */
export const CLOCK_STEP = 2000;

/** Whose entry can be read and written, if anyone's. */
export function ownerOf({ owner, needsKey }: EntrySnapshot<unknown>): Identity | null {
  return needsKey ? null : owner;
}

/** The entry as it is now. `undefined` once `owner` is no longer the one who can read it. */
export function read(source: Source, owner: Identity): Saved | undefined {
  const { store, boundary, key, options, entry$ } = source;
  let entry: EntrySnapshot<unknown> | undefined;
  entry$.pipe(take(1)).subscribe((current) => (entry = current));
  if (!entry || !isEqual(ownerOf(entry), owner)) return undefined;
  const envelope = entry.state === 'present' && store.getDataMetadata(boundary, key, options);
  if (!envelope) return { value: undefined, isLoading: entry.state === 'loading' };
  return {
    value: entry.value,
    updatedAt: Date.parse(envelope.updatedAt),
    expiresAt: envelope.expiry === null ? Infinity : Date.parse(envelope.expiry),
  };
}

/** A time that lies ahead says nothing of a value's age: the clock has been set back. */
export function isNewerThan(time: number, saved: Saved | undefined, now: number): boolean {
  const updatedAt = saved?.updatedAt ?? NaN;
  return updatedAt > time && updatedAt <= now + CLOCK_STEP;
}
