import { isEqual } from '../../model/values/equal';
import type {
  Effect,
  End,
  Facts,
  Reason,
  SavedSession,
  SessionEvent,
  Step,
  TabState,
} from './facts';
import type { Rules } from './rules';
import { deadlineOf, judgeTime, SMALLEST_JUMP } from './timeout';
import type { SessionEnd, SessionState } from './types';

const SIGNED_OUT: SessionState = { status: 'signedOut', user: null, endsAt: null, reason: null };
const UNKNOWN: SessionState = { ...SIGNED_OUT, status: 'resuming' };
export const START: TabState = { state: SIGNED_OUT, touchedAt: -Infinity };

/** The longest that a tab, which no longer shows its user, keeps the keys for `onEnd`. */
export const LONGEST_HOLD = 3000;

/** What the session is to be, before the store's identity and keys are made to agree. */
interface Outcome extends Partial<Pick<TabState, 'touchedAt' | 'doubtedAt'>> {
  readonly state: SessionState;
  readonly effects: Effect[];
  readonly end?: End | undefined;
  readonly dropsKey?: boolean;
}

/** All that decides a session. After the effect `'saveReturn'`, another step must follow. */
export function transition(
  rules: Rules,
  before: TabState,
  event: SessionEvent,
  facts: Facts,
): Step {
  const { saved, named, now } = facts;
  const last = before.state;
  const gap = now - facts.monotonic;
  const hasJumped = Math.abs(gap - (before.gap ?? gap)) > SMALLEST_JUMP;
  const tab: TabState = {
    ...before,
    gap,
    // A new page cannot know what the clock did before it opened.
    evenFrom: hasJumped ? now : (before.evenFrom ?? now),
    touchedAt: last.user === saved?.user && !hasJumped ? before.touchedAt : -Infinity,
  };

  let outcome: Outcome;
  if (rules.user$ && named !== saved?.user) outcome = withoutUser(rules, tab, facts);
  else if (saved) outcome = withUser(rules, tab, event, saved, facts);
  else outcome = { state: rules.user$ ? UNKNOWN : SIGNED_OUT, effects: [] };

  const { state, effects, end, dropsKey, touchedAt = tab.touchedAt, doubtedAt } = outcome;
  const answer = named === undefined ? before.named : named;
  if (effects.includes('saveReturn')) return [{ ...tab, named: answer }, effects];

  const isSameUser = last.user === state.user;
  const locks = state.status === 'locked' && last.status !== 'locked';
  if (!isSameUser || facts.activeUser !== state.user) effects.unshift('setIdentity');
  if (dropsKey || locks || (!isSameUser && last.user !== null)) {
    effects.unshift('revokeEncryptionKey');
  }
  const kept = isEqual(state, last) ? last : state;
  return [{ ...tab, state: kept, saved, named: answer, touchedAt, doubtedAt }, effects, end];
}

export function isOpen({ status }: SessionState): boolean {
  return status === 'active' || status === 'ending';
}

export function endOf(
  { user, start }: SavedSession,
  action: SessionEnd['action'],
  reason: SessionEnd['reason'],
): End {
  return { user, start, action, reason };
}

/**
 * For a tab whose `user$` does not name the saved user. Only a new answer changes whose session it
 * is, or two tabs that disagree would take it from each other for ever.
 */
function withoutUser(rules: Rules, tab: TabState, facts: Facts): Outcome {
  const { saved, named } = facts;
  if (named === undefined) return { state: UNKNOWN, effects: [] };
  const isNew = named !== tab.named;
  const arrival: Effect[] = isNew && named !== null && !facts.isNamedErased ? ['saveReturn'] : [];
  // A timeout is left to the tabs that show its user, unless it may have passed without any.
  const mayBeLate = isNew || tab.doubtedAt !== undefined;
  if (!saved || !mayBeLate) return { state: SIGNED_OUT, effects: arrival };

  const verdict = judgeTime(rules, saved, tab, facts);
  const hasLeft = isNew && tab.named === saved.user;
  const isReplaced = hasLeft || arrival.length > 0;
  if (verdict === 'doubt' && !isReplaced) {
    return { state: SIGNED_OUT, effects: ['checkSoon'], doubtedAt: facts.monotonic };
  }
  const effects: Effect[] = [];
  let end: End | undefined;
  if (verdict === 'signOut' || (verdict !== 'none' && !saved.reason)) {
    const action = verdict === 'signOut' ? 'signOut' : 'lock';
    effects.push(action === 'lock' ? 'saveLock' : 'eraseUser');
    end = endOf(saved, action, deadlineOf(rules, saved, tab.touchedAt).limit);
  }
  if (hasLeft && verdict !== 'signOut') {
    effects.push('saveEnd');
    end = endOf(saved, 'signOut', 'no-user');
  }
  return { state: SIGNED_OUT, effects: [...effects, ...arrival], end };
}

function withUser(
  rules: Rules,
  tab: TabState,
  event: SessionEvent,
  saved: SavedSession,
  facts: Facts,
): Outcome {
  const { user } = saved;
  const { keyId } = facts;
  const verdict = judgeTime(rules, saved, tab, facts);
  const { limit } = deadlineOf(rules, saved, tab.touchedAt);
  if (verdict === 'signOut') {
    const end = endOf(saved, 'signOut', limit);
    return { state: SIGNED_OUT, effects: ['eraseUser'], end, dropsKey: true };
  }
  // The store corrects an estimate only while the time is confirmed, so the result is saved.
  const effects: Effect[] =
    saved.isEstimate && facts.isTimeConfirmed ? ['saveSince', 'saveActivity'] : [];
  const locked = (reason: Reason, end?: End): Outcome => {
    const state: SessionState = { status: 'locked', user, endsAt: null, reason };
    return { state, effects, end, dropsKey: !!keyId };
  };

  const lacksKey = isKeyMissing(rules, tab, saved, keyId);
  // Fetching the key again would undo the app's own `revokeEncryptionKey()`.
  const wasRevoked =
    event === 'revoked' && lacksKey && tab.state.user === user && isOpen(tab.state);
  let reason = saved.reason;
  if (verdict === 'lock') reason ??= limit;
  if (event === 'lock') reason ??= 'manual';
  if (event === 'refused' || wasRevoked) reason ??= 'no-key';
  if (reason) {
    // A second `lock()` is saved too, so that other tabs drop an unlock that is under way.
    if (!saved.reason || event === 'lock') effects.push('saveLock');
    return locked(reason, saved.reason ? undefined : endOf(saved, 'lock', reason));
  }
  if (verdict === 'doubt') {
    const { doubtedAt = facts.monotonic } = tab;
    const keepsKey = !!rules.onEnd && facts.monotonic < doubtedAt + LONGEST_HOLD;
    const state = { ...UNKNOWN, user };
    return { state, effects: ['checkSoon'], doubtedAt, dropsKey: !!keyId && !keepsKey };
  }
  // The other tabs may have the key, so this lock is not saved.
  if (lacksKey && !rules.fetchKey) return locked('no-key');

  const open = running(rules, tab, event, saved, facts);
  effects.push(...open.effects);
  if (!lacksKey) return { ...open, effects };
  const isAsking =
    tab.state.user === user &&
    tab.state.status === 'resuming' &&
    tab.doubtedAt === undefined &&
    saved.start === tab.saved?.start;
  if (!isAsking) effects.push('fetchKey');
  return { ...open, state: { ...open.state, status: 'resuming' }, effects, dropsKey: !!keyId };
}

/** A session that has time left. */
function running(
  rules: Rules,
  tab: TabState,
  event: SessionEvent,
  saved: SavedSession,
  { now }: Facts,
): Outcome {
  const isEnding = (touchedAt: number): boolean =>
    now >= deadlineOf(rules, saved, touchedAt).at - rules.warn;
  const counts =
    event === 'touch' || (event === 'activity' && !(rules.confirm && isEnding(tab.touchedAt)));
  const touchedAt = counts && rules.idle < Infinity ? now : tab.touchedAt;
  // Tabs tick together, so a tick waits longer than a touch, or each busy tab would write.
  const wait = rules.pace * (counts ? 1 : 1.5);
  const isDue = touchedAt > saved.activeAt + 1 && Math.abs(now - saved.updatedAt) >= wait;

  const { at } = deadlineOf(rules, saved, touchedAt);
  const status = isEnding(touchedAt) ? 'ending' : 'active';
  return {
    state: { status, user: saved.user, endsAt: at < Infinity ? at : null, reason: null },
    effects: isDue ? ['saveActivity'] : [],
    touchedAt,
  };
}

function isKeyMissing(
  rules: Rules,
  tab: TabState,
  saved: SavedSession,
  keyId: string | undefined,
): boolean {
  if (!keyId) return !!saved.keyId || !!rules.fetchKey;
  if (!saved.keyId) return !!rules.fetchKey && keyId !== saved.lastKeyId;
  // News of a rotation has a tab ask again. Until it is saved, either key will do as the answer.
  const mayKeepOld = keyId === saved.oldKeyId && saved.keyId === tab.saved?.keyId;
  return keyId !== saved.keyId && !mayKeepOld;
}
