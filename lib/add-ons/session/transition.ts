import { isEqual } from '../../model/values/equal';
import type { Rules } from './rules';
import type { SessionState } from './types';

export type Reason = NonNullable<SessionState['reason']>;

/** What all tabs know of the session. Times are on the store's clock. */
export interface SavedSession {
  readonly user: string;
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
  /** The id of the key before it, while the disk may still hold values that need that one. */
  readonly oldKeyId?: string | undefined;
}

/** What a tab sees at one moment. */
export interface Facts {
  readonly saved: SavedSession | undefined;
  readonly activeUser: string | null;
  /** The id of the key that is set in this tab. */
  readonly keyId: string | undefined;
  readonly now: number;
  readonly monotonic: number;
  readonly isTimeConfirmed: boolean;
}

/** What a tab remembers between two moments. */
export interface TabState {
  readonly state: SessionState;
  readonly saved?: SavedSession | undefined;
  /** The last activity here, which may not have been written yet. */
  readonly touchedAt: number;
  /** The clock less monotonic time. It changes when the clock jumps, or the device sleeps. */
  readonly gap?: number;
  /** From when this page has seen the clock run evenly. */
  readonly evenFrom?: number;
}

/** The last three are what the store did to its keys. `'check'` stands for all else. */
export type SessionEvent = 'check' | 'touch' | 'lock' | 'set' | 'revoked' | 'rotated';

export type Effect =
  | 'revokeEncryptionKey'
  | 'setIdentity'
  | 'saveLock'
  | 'saveActivity'
  | 'saveSince'
  | 'fetchKey'
  | 'eraseUser';

const SIGNED_OUT: SessionState = {
  status: 'signedOut',
  user: null,
  endsAt: null,
  reason: null,
};
export const START: TabState = { state: SIGNED_OUT, touchedAt: -Infinity };

/** A time server's answers differ by less. */
const SMALLEST_JUMP = 2000;
/** How far the clock may be before the last activity. */
const LARGEST_SETBACK = 60_000;

/** The tab's next state, and what must be done, in order, to make the store agree with it. */
export function transition(
  rules: Rules,
  before: TabState,
  event: SessionEvent,
  { saved, activeUser, keyId, now, monotonic, isTimeConfirmed }: Facts,
): [TabState, Effect[]] {
  const last = before.state;
  const isSameUser = last.user === (saved?.user ?? null);
  const gap = now - monotonic;
  const hasJumped = Math.abs(gap - (before.gap ?? gap)) > SMALLEST_JUMP;
  // A new page cannot know what the clock did before it opened.
  const evenFrom = hasJumped ? now : (before.evenFrom ?? now);
  let touchedAt = isSameUser && !hasJumped ? before.touchedAt : -Infinity;

  const effects: Effect[] = [];
  const end = (state: SessionState, isKeyWrong = false): [TabState, Effect[]] => {
    const locks = state.status === 'locked' && last.status !== 'locked';
    if (!isSameUser || activeUser !== state.user) effects.unshift('setIdentity');
    if (isKeyWrong || locks || (!isSameUser && last.user !== null)) {
      effects.unshift('revokeEncryptionKey');
    }
    const kept = isEqual(state, last) ? last : state;
    return [{ state: kept, saved, touchedAt, gap, evenFrom }, effects];
  };
  if (!saved) return end(SIGNED_OUT);

  const { user, since } = saved;
  const locked = (reason: Reason): [TabState, Effect[]] =>
    end({ status: 'locked', user, endsAt: null, reason }, !!keyId);
  const activeAt = (): number => Math.max(since, saved.activeAt, touchedAt);
  const deadline = (): number => Math.min(since + rules.max, activeAt() + rules.idle);
  const limit = deadline() === since + rules.max ? 'max' : 'idle';
  const isOver = now >= deadline();

  // Erasing cannot be undone, so it takes a server's word, or a clock that was seen to run evenly.
  const wasSeen =
    isSameUser &&
    last.endsAt !== null &&
    evenFrom <= (limit === 'max' ? since : activeAt()) + SMALLEST_JUMP;
  const mayTimeOut = saved.reason !== 'manual' && saved.reason !== 'no-key';
  if (isOver && mayTimeOut && rules.onTimeout === 'signOut' && (isTimeConfirmed || wasSeen)) {
    return [START, ['revokeEncryptionKey', 'eraseUser']];
  }
  // The store corrects an estimate only while the time is confirmed, so the result is saved.
  if (saved.isEstimate && isTimeConfirmed) effects.push('saveSince', 'saveActivity');

  // News of a rotation has a tab ask again. Until it is saved, either key will do as the answer.
  const mayKeepOld = keyId && keyId === saved.oldKeyId && saved.keyId === before.saved?.keyId;
  const lacksKey = saved.keyId ? keyId !== saved.keyId && !mayKeepOld : !!rules.fetchKey;
  const isSetBack = deadline() < Infinity && now < activeAt() - LARGEST_SETBACK;
  // Fetching the key again would undo the app's own `revokeEncryptionKey()`.
  const wasRevoked = event === 'revoked' && lacksKey && isSameUser && isOpen(last);
  const reason =
    saved.reason ??
    (isOver || isSetBack ? limit : event === 'lock' ? 'manual' : wasRevoked && 'no-key');
  // A second `lock()` is saved too, so that other tabs drop an unlock that is under way.
  if (reason && (!saved.reason || event === 'lock')) effects.push('saveLock');
  if (reason) return locked(reason);
  // The other tabs may have the key, so this lock is not saved.
  if (lacksKey && !rules.fetchKey) return locked('no-key');

  if (event === 'touch' && rules.idle < Infinity) touchedAt = now;
  // Tabs tick together, so a tick waits longer than a touch, or each busy tab would write.
  const wait = rules.pace * (event === 'touch' ? 1 : 1.5);
  if (touchedAt > saved.activeAt + 1 && Math.abs(now - saved.updatedAt) >= wait) {
    effects.push('saveActivity');
  }
  if (lacksKey && !(isSameUser && last.status === 'resuming' && since === before.saved?.since)) {
    effects.push('fetchKey');
  }
  const status = lacksKey ? 'resuming' : now >= deadline() - rules.warn ? 'ending' : 'active';
  const endsAt = deadline() < Infinity ? deadline() : null;
  return end({ status, user, endsAt, reason: null }, lacksKey && !!keyId);
}

export function isOpen({ status }: SessionState): boolean {
  return status === 'active' || status === 'ending';
}
