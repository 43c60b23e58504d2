// The session as it is saved. The device's entry `user` says whose it is, and the rest lies under
// that user, so an erase ends it. Each fact has an entry of its own, so that one tab's activity
// cannot overwrite another's lock.
import { filter, merge, type Observable } from 'rxjs';
import type { AnyContextStore, StorageOptions } from '../../api';
import type { Fields } from '../../model/kinds';
import type { Port } from '../../store/port';
import { OWN, SessionEntries, SHARED, SPARE } from './entries';
import type { End, Reason, SavedSession } from './facts';
import type { SessionEnd } from './types';

/** Longer than any reason, so that a full storage still has room for a lock. */
const UNLOCKED = 'unlocked';

/** Says why the sessions up to this `start` ended. It says nothing of a later one. */
interface Note<Why = Reason> {
  readonly start: number;
  readonly reason: Why;
}

interface Start {
  readonly start: number;
  /** The `start` of the last sign-in or unlock. Only that lifts the locks before it. */
  readonly loginAt: number;
  readonly key: Fields | undefined;
  readonly lock: Reason | typeof UNLOCKED;
}

export class Records {
  /** Emits when the session may have changed. */
  readonly changes$: Observable<unknown>;
  /** Emits whenever a tab locks, even a session that was locked already. */
  readonly locks$: Observable<unknown>;
  readonly #entries: SessionEntries;
  readonly #port: Port;

  constructor(store: AnyContextStore, port: Port) {
    this.#entries = new SessionEntries(store, port);
    const { space } = this.#entries;
    this.#port = port;
    this.changes$ = merge(
      ...['user', 'told:lock', 'told:signOut'].map((name) =>
        space.observeData('device', name, SHARED),
      ),
      ...['key', 'since', 'active', 'lock'].map((name) => space.observeData('user', name, SHARED)),
      ...['lock', 'end'].map((name) => space.observeData('user', name, SPARE)),
    );
    this.locks$ = space
      .observeData('user', 'lock', SHARED)
      .pipe(filter((lock) => lock !== UNLOCKED));
  }

  session(): SavedSession | undefined {
    const user = text(this.#entries.get(null, 'user'));
    if (user === undefined || !text(this.#entries.get(user, 'lock'))) return undefined;
    const start = this.#startOf(user);
    if (Number(this.#entries.get(user, 'end', SPARE)) >= start) return undefined;

    const since = this.#entries.time(user, 'since');
    const active = this.#entries.time(user, 'active');
    // A session whose times are damaged cannot be shown to be still running.
    const isDamaged = isNaN(since.time + active.time);
    const { id, last, oldKeyId } = this.key(user);
    return {
      user,
      start,
      reason: this.#lockOf(user) ?? (isDamaged ? 'manual' : null),
      since: since.time,
      activeAt: active.time,
      updatedAt: active.updatedAt,
      isEstimate: !isDamaged && (since.isEstimate || active.isEstimate),
      keyId: text(id),
      lastKeyId: text(last),
      oldKeyId: text(oldKeyId),
    };
  }

  /** Whether `user` was erased, and has not signed in since. */
  isErased(user: string): boolean {
    return this.#entries.get(user, 'since') === undefined && this.#port.disks.wasErased(user);
  }

  /** Emits once the user who is active now has been erased. */
  erased(): Observable<unknown> {
    const entry$ = this.#entries.space.forIdentity().selectEntry('user', 'lock', SHARED);
    return entry$.pipe(filter(({ owner }) => !owner));
  }

  /** Makes `user` the user, with new times and no lock. `false` if the store refuses. */
  saveStart(user: string, key?: Fields): boolean {
    const start = this.#nextStart(user);
    return this.#start(user, { start, loginAt: start, key, lock: UNLOCKED });
  }

  /** Makes `user` the user, with new times, but under the lock that they left. */
  saveReturn(user: string): void {
    const lock = this.#lockOf(user);
    this.#start(user, {
      start: this.#nextStart(user),
      loginAt: this.#loginOf(user),
      key: lock && this.key(user),
      lock: lock ?? UNLOCKED,
    });
  }

  saveLock({ user, start }: SavedSession, reason: Reason): void {
    this.#entries.set(user, 'lock', reason);
    this.#entries.set(user, 'lock', { start: this.#endUpTo(start), reason }, SPARE);
  }

  /** Ends the session, and leaves the user's data. It is a delete, which a full storage takes too. */
  saveEnd({ user, start }: SavedSession): void {
    const reason = this.#lockOf(user);
    if (reason) this.#entries.set(user, 'lastLock', { start, reason });
    this.#entries.set(user, 'lock', undefined);
    this.#entries.set(user, 'end', this.#endUpTo(start), SPARE);
  }

  /** It lies under the device, so that other tabs can read it after an erase. */
  saveSignOutReason({ start, reason }: Note<SessionEnd['reason']>): void {
    this.#entries.set(null, 'signOut', { start, reason });
    this.#endUpTo(start);
  }

  signOutReason(start: number): SessionEnd['reason'] | undefined {
    const note = this.#note(null, 'signOut');
    return note?.start === start ? note.reason : undefined;
  }

  /** Whether a tab has called `onEnd` for this end, or for a sign-out that followed it. */
  wasTold({ user, start, action }: End): boolean {
    return [`told:${action}`, 'told:signOut']
      .flatMap((name) =>
        [SHARED, SPARE].map((where) => Object(this.#entries.get(null, name, where)) as Fields),
      )
      .some((told) => told['user'] === user && Number(told['start']) >= start);
  }

  saveTold({ user, start, action }: End): void {
    const told = { user, start: this.#endUpTo(start) };
    for (const where of [SHARED, SPARE]) this.#entries.set(null, `told:${action}`, told, where);
  }

  key(user: string): Fields {
    return Object(this.#entries.get(user, 'key')) as Fields;
  }

  /** The id of the last key that `user` had, in this sign-in or an earlier one. */
  lastKeyId(user: string): string | undefined {
    const { id, last } = this.key(user);
    return text(id ?? last);
  }

  saveKey(user: string, key: Fields): void {
    this.#entries.set(user, 'key', key);
  }

  saveTime({ user, start }: SavedSession, name: 'since' | 'active', time: number): void {
    const saved = this.#entries.toSaved(this.#port.clock.now() - time);
    this.#entries.set(
      user,
      name,
      name === 'since' ? { ...saved, start, loginAt: this.#loginOf(user) } : saved,
    );
  }

  subject(user: string | null): string | null {
    return user === null ? null : (text(this.#entries.get(user, 'subject', OWN)) ?? null);
  }

  saveSubject(user: string, subject: string | null): void {
    if (subject !== this.subject(user)) this.#entries.set(user, 'subject', subject, OWN);
  }

  #start(user: string, { start, loginAt, key, lock }: Start): boolean {
    const last = this.session();
    const time = this.#entries.toSaved(0);
    const row = (name: string, value: unknown) =>
      ({ boundary: 'user', key: name, value, ...SHARED }) as const;
    const isSaved = this.#entries.space
      .forIdentity({ user })
      .batchSet([
        row('key', key ?? { last: this.lastKeyId(user) }),
        row('since', { ...time, start, loginAt }),
        row('active', time),
        row('lock', lock),
        { ...row('user', user), boundary: 'device' },
      ]);
    // If those rows do not reach the disk, the last user must not be back after a reload.
    if (isSaved && last && last.user !== user) this.saveEnd(last);
    return isSaved;
  }

  /** A release saved no `start`, and then the time of the sign-in stands for it. */
  #startOf(user: string): number {
    const { start } = Object(this.#entries.get(user, 'since')) as Fields;
    return Number(start ?? this.#entries.time(user, 'since').time) || 0;
  }

  #loginOf(user: string): number {
    const { loginAt } = Object(this.#entries.get(user, 'since')) as Fields;
    return typeof loginAt === 'number' ? loginAt : this.#startOf(user);
  }

  /** The time, unless the clock was set back: it must be above every start that has ended. */
  #nextStart(user: string): number {
    const earlier = [
      this.session()?.start,
      this.#startOf(user),
      this.#entries.get(user, 'end', SPARE),
      this.#note(user, 'lock', SPARE)?.start,
      this.#entries.get(null, 'ended'),
    ];
    return Math.max(this.#port.clock.now(), ...earlier.map((start) => (Number(start) || 0) + 1));
  }

  /** An end covers every start until now: beside a full localStorage, each tab has its own. */
  #endUpTo(start: number): number {
    const last = Math.max(
      start,
      this.#port.clock.now(),
      Number(this.#entries.get(null, 'ended')) || 0,
    );
    this.#entries.set(null, 'ended', last);
    return last;
  }

  /** Why the last session of `user` is locked, even if it has ended since. */
  #lockOf(user: string): Reason | undefined {
    const lock = text(this.#entries.get(user, 'lock'));
    if (lock && lock !== UNLOCKED) return lock as Reason;
    const notes = [this.#note(user, 'lock', SPARE), this.#note(user, 'lastLock')];
    return notes.find((note) => note && note.start >= this.#loginOf(user))?.reason;
  }

  #note(user: string | null, name: string, where: StorageOptions = SHARED): Note | undefined {
    const note = this.#entries.get(user, name, where);
    // A release saved only the time of a lock.
    return typeof note === 'number'
      ? { start: note, reason: 'manual' }
      : (note as Note | undefined);
  }
}

function text(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
