import type { Observable } from 'rxjs';
import type { Ttl } from '../../api';
import type { DataApi } from '../../api/data-api';

export type EncryptionKey = string | Uint8Array;

/** What `fetchKey` is asked. */
export interface KeyRequest {
  readonly user: string;
  readonly cause: 'signIn' | 'resume' | 'unlock';
}

/** A lock or a sign-out, as `ended$` tells of it. */
export interface SessionEnd {
  readonly user: string;
  readonly action: 'lock' | 'signOut';
  /** `'no-user'` is a sign-out because `user$` has stopped naming the user. */
  readonly reason: 'idle' | 'max' | 'manual' | 'no-key' | 'no-user';
}

/** The options of `createSession`. A malformed one throws a `TypeError` that names it. */
export interface SessionOptions {
  /**
   * The user's id, by the app's auth library: `null` for nobody, `undefined` while it does not
   * know. The tab shows no other user. It lifts no lock, so call `signIn` after a login.
   */
  user$?: Observable<string | null | undefined>;
  /** Gets the user's encryption key from the server. `null` means that the server refuses. */
  fetchKey?: (
    request: KeyRequest,
  ) => PromiseLike<EncryptionKey | null> | Observable<EncryptionKey | null>;
  /** How long the user may be inactive in all tabs. By default for ever. */
  idle?: Ttl;
  /** How long a sign-in or an unlock lasts, active or not. By default for ever. */
  max?: Ttl;
  /** How long before `endsAt` the status becomes `'ending'`. */
  warn?: Ttl;
  /** What happens at `endsAt`. Default `'lock'`; `'signOut'` erases the user's data. */
  onTimeout?: 'lock' | 'signOut';
  /** Counts as activity, in place of pointer, key, wheel and touch events. */
  activity$?: Observable<unknown>;
  /** While the status is `'ending'`, only `touch()` counts as activity. */
  confirm?: boolean;
  /**
   * Called in one tab for each lock or sign-out. Until it returns, `view` still has the user's
   * keys and data. It may return a Promise or an Observable, which nothing waits for.
   */
  onEnd?: (end: SessionEnd & { readonly view: DataApi }) => unknown;
}

/** What `state$` emits. */
export interface SessionState {
  /** `'resuming'` waits for the key, `user$` or the time. `'ending'` is active, and within `warn` of `endsAt`. */
  readonly status: 'signedOut' | 'resuming' | 'active' | 'ending' | 'locked';
  readonly user: string | null;
  /** When it times out, in epoch milliseconds on the store's clock. `null` if no timeout runs. */
  readonly endsAt: number | null;
  /** Why it is locked. `null` in any other status. */
  readonly reason: 'idle' | 'max' | 'manual' | 'no-key' | null;
}

/** The signed-in user of all tabs. */
export interface Session {
  readonly state: SessionState;
  /** Replays the state. Completes on `destroy()`. */
  readonly state$: Observable<SessionState>;
  /** Emits for each lock or sign-out, in every tab. It replays the last until a user is back. */
  readonly ended$: Observable<SessionEnd>;
  /** Settles when the store is ready and resuming has ended, failed once or taken 10 s. */
  ready(): Promise<void>;
  /**
   * Makes `user` the user of every tab. Without a `key`, it asks `fetchKey` for one. `false` if
   * none came: the state then says whether it is still trying.
   */
  signIn(details: { user: string; subject?: string | null; key?: EncryptionKey }): Promise<boolean>;
  /** Revokes the keys in every tab. The identity and the unencrypted values stay. */
  lock(): void;
  /**
   * Unlocks every tab with `key`, or with one from `fetchKey`, and restarts `idle` and `max`.
   * `false` for a wrong or missing key, which changes nothing. Check who is there first.
   */
  unlock(key?: EncryptionKey): Promise<boolean>;
  /** Counts as activity. */
  touch(): void;
  /** Erases the user, and signs every tab out. `false` if a storage failed, as `eraseUser`. */
  signOut(): Promise<boolean>;
  /** Frees timers and handlers. The user stays signed in, and the key stays set. */
  destroy(): void;
}
