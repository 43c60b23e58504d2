// What `transition` is given, and what it gives.
import type { SessionEnd, SessionState } from './types';

export type Reason = NonNullable<SessionState['reason']>;

/** What all tabs know of the session. Times are on the store's clock. */
export interface SavedSession {
  readonly user: string;
  /** Grows with each sign-in, unlock or return by `user$`, and so tells one from the next. */
  readonly start: number;
  /** Why it is locked, if it is. */
  readonly reason: Reason | null;
  /** The last sign-in or unlock. */
  readonly since: number;
  readonly activeAt: number;
  /** When `activeAt` was written. */
  readonly updatedAt: number;
  /** Whether a time was written before a time server had confirmed the clock. */
  readonly isEstimate: boolean;
  /** The id of the key that every tab needs, once one tab has had it. */
  readonly keyId: string | undefined;
  /** Until then, the id of the user's last key. A tab that has that key keeps it. */
  readonly lastKeyId?: string | undefined;
  /** The id of the key before a rotation, while the disk may still hold values that need it. */
  readonly oldKeyId?: string | undefined;
}

/** A lock or a sign-out of the session with this `start`. */
export interface End extends SessionEnd {
  readonly start: number;
}

/** What a tab sees at one moment. */
export interface Facts {
  readonly saved: SavedSession | undefined;
  readonly activeUser: string | null;
  /** Whom `user$` names. `undefined` before its first answer, and after it has failed. */
  readonly named?: string | null | undefined;
  /** Whether that user was erased, and has not signed in since. */
  readonly isNamedErased?: boolean;
  /** The id of the key that is set in this tab. */
  readonly keyId: string | undefined;
  readonly now: number;
  readonly monotonic: number;
  readonly isTimeConfirmed: boolean;
  /** Whether a time server is about to answer. */
  readonly expectsTime?: boolean;
}

/** What a tab remembers between two moments. */
export interface TabState {
  readonly state: SessionState;
  readonly saved?: SavedSession | undefined;
  /** The last answer of `user$`. */
  readonly named?: string | null | undefined;
  /** The last activity here, which may not have been written yet. */
  readonly touchedAt: number;
  /** The clock less monotonic time. It changes when the clock jumps, or the device sleeps. */
  readonly gap?: number;
  /** From when this page has seen the clock run evenly. */
  readonly evenFrom?: number;
  /** On monotonic time, since when it has waited for a time server to confirm a timeout. */
  readonly doubtedAt?: number | undefined;
}

/**
 * `'refused'` is a `null` from `fetchKey`, and the three after it are what the store did to its
 * keys. `'check'` stands for all else.
 */
export type SessionEvent =
  'check' | 'activity' | 'touch' | 'lock' | 'refused' | 'set' | 'revoked' | 'rotated';

export type Effect =
  | 'revokeEncryptionKey'
  | 'setIdentity'
  | 'saveLock'
  | 'saveEnd'
  | 'saveReturn'
  | 'saveActivity'
  | 'saveSince'
  | 'fetchKey'
  | 'checkSoon'
  | 'eraseUser';

/** The tab's next state, what must be done in order, and the end that this brings about, if any. */
export type Step = [next: TabState, effects: Effect[], end?: End | undefined];
