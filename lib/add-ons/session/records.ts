// The session as it is saved. The device's entry `user` says whose it is, and all else lies under
// that user, so an erase ends it. Each fact has an entry of its own, so that one tab's activity
// cannot overwrite another's lock.
import { filter, map, merge, type Observable } from 'rxjs';
import type { AnyContextStore, AnyDataApi, StorageOptions } from '../../api';
import type { Fields } from '../../model/kinds';
import type { ClockPort } from '../../store/port';
import type { Reason, SavedSession } from './transition';

/** The session's namespace. */
export type Records = AnyDataApi;

/** Readable at once, so that the user is known as the session is made. */
const SHARED = { storage: 'localStorage' } as const;
const OWN = { storage: 'sessionStorage' } as const;
const SPARE = { storage: 'secureStorage' } as const;
/** Longer than any reason, so that a full storage still has room for a lock. */
const UNLOCKED = 'unlocked';

export function openRecords(store: AnyContextStore): Records {
  return store.namespace('rxcs:session', { defaultTtl: null });
}

export function readSession(records: Records): SavedSession | undefined {
  const user = text(records.getData('device', 'user', SHARED));
  const lock = user !== undefined && text(get(records, user, 'lock'));
  if (!lock) return undefined;

  const [since, isSinceEstimate] = readTime(records, user, 'since');
  const [activeAt, isActiveEstimate, updatedAt] = readTime(records, user, 'active');
  // A session whose times are damaged cannot be shown to be still running.
  const isDamaged = isNaN(since + activeAt);
  const { id, oldKeyId } = readKey(records, user);
  return {
    user,
    reason: lock !== UNLOCKED ? (lock as Reason) : isDamaged ? 'manual' : null,
    since,
    activeAt,
    updatedAt,
    isEstimate: !isDamaged && (isSinceEstimate || isActiveEstimate),
    keyId: text(id),
    oldKeyId: text(oldKeyId),
  };
}

/** The id of the last key that `user` had, in this sign-in or an earlier one. */
export function lastKeyId(records: Records, user: string): string | undefined {
  const { id, last } = readKey(records, user);
  return text(id ?? last);
}

export function readKey(records: Records, user: string): Fields {
  return Object(get(records, user, 'key')) as Fields;
}

/** Makes `user` the user, with new times and no lock. `false` if the store refuses. */
export function saveStart(
  records: Records,
  clock: ClockPort,
  user: string,
  key: Fields = { last: lastKeyId(records, user) },
): boolean {
  const time = toSaved(clock, 0);
  const row = (name: string, value: unknown) =>
    ({ boundary: 'user', key: name, value, ...SHARED }) as const;
  return records
    .forIdentity({ user })
    .batchSet([
      row('key', key),
      row('since', time),
      row('active', time),
      row('lock', UNLOCKED),
      { ...row('user', user), boundary: 'device' },
    ]);
}

/** Without a reason, it ends the session and leaves the user's data. */
export function saveLock(records: Records, user: string, reason?: Reason | null): void {
  set(records, user, 'lock', reason);
}

/** Leaves the time of a lock in IndexedDB, for the tabs that localStorage has failed to tell. */
export function saveSpareLock(records: Records, user: string, time: number): void {
  set(records, user, 'lock', time, SPARE);
}

export function spareLocks(records: Records): Observable<number> {
  return records.select('user', 'lock', SPARE).pipe(map(Number));
}

export function saveKey(records: Records, user: string, key: Fields): void {
  set(records, user, 'key', key);
}

export function saveTime(
  records: Records,
  clock: ClockPort,
  user: string,
  name: 'since' | 'active',
  time: number,
): void {
  set(records, user, name, toSaved(clock, clock.now() - time));
}

export function readSubject(records: Records, user: string | null): string | null {
  return user === null ? null : (text(get(records, user, 'subject', OWN)) ?? null);
}

export function saveSubject(records: Records, user: string, subject: string | null): void {
  if (subject !== readSubject(records, user)) set(records, user, 'subject', subject, OWN);
}

export function changes(records: Records): Observable<unknown> {
  return merge(
    records.observeData('device', 'user', SHARED),
    ...['key', 'since', 'active', 'lock'].map((name) => records.observeData('user', name, SHARED)),
  );
}

/** Emits whenever a tab locks, even a session that was locked already. */
export function locks(records: Records): Observable<unknown> {
  return records.observeData('user', 'lock', SHARED).pipe(filter((lock) => lock !== UNLOCKED));
}

/** Emits once the user who is active now has been erased. */
export function erased(records: Records): Observable<unknown> {
  const entry$ = records.forIdentity().selectEntry('user', 'lock', SHARED);
  return entry$.pipe(filter(({ owner }) => !owner));
}

/** A time is kept as its distance from the envelope's, which the store corrects if it is an estimate. */
function toSaved(clock: ClockPort, ago: number): Fields {
  // `isGuess` is the name under which releases store it.
  return { ago, isGuess: !clock.isConfirmed() };
}

function readTime(
  records: Records,
  user: string,
  name: string,
): [time: number, isEstimate: boolean, updatedAt: number] {
  const envelope = records.forIdentity({ user }).getDataMetadata('user', name, SHARED);
  const { ago, isGuess } = Object(envelope?.data) as Fields;
  const updatedAt = Date.parse(envelope?.updatedAt ?? '');
  return [updatedAt - Number(ago), !!isGuess, updatedAt];
}

function get(
  records: Records,
  user: string,
  name: string,
  where: StorageOptions = SHARED,
): unknown {
  return records.forIdentity({ user }).getData('user', name, where);
}

function set(
  records: Records,
  user: string,
  name: string,
  value: unknown,
  where: StorageOptions = SHARED,
): void {
  records.forIdentity({ user }).setData('user', name, value, where);
}

function text(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
