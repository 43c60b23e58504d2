import type { Facts, SavedSession, TabState } from './facts';
import type { Rules } from './rules';

/** A time server's answers differ by less. */
export const SMALLEST_JUMP = 2000;
/** How far the clock may be before the last activity. */
const LARGEST_SETBACK = 60_000;

export interface Deadline {
  readonly at: number;
  readonly limit: 'idle' | 'max';
}

/** What the time asks for. `'doubt'` is a timeout that a time server may be about to refute. */
export type Verdict = 'none' | 'doubt' | 'lock' | 'signOut';

export function deadlineOf(rules: Rules, saved: SavedSession, touchedAt: number): Deadline {
  const byMax = saved.since + rules.max;
  const at = Math.min(byMax, lastActivity(saved, touchedAt) + rules.idle);
  return { at, limit: at === byMax ? 'max' : 'idle' };
}

export function judgeTime(
  rules: Rules,
  saved: SavedSession,
  { state, touchedAt, evenFrom = Infinity }: TabState,
  { now, isTimeConfirmed, expectsTime }: Facts,
): Verdict {
  const { at, limit } = deadlineOf(rules, saved, touchedAt);
  const activeAt = lastActivity(saved, touchedAt);
  const isOver = now >= at;
  const isSetBack = at < Infinity && now < activeAt - LARGEST_SETBACK;
  if (!isOver && !isSetBack) return 'none';

  const wasSeen =
    state.user === saved.user &&
    state.endsAt !== null &&
    evenFrom <= (limit === 'max' ? saved.since : activeAt) + SMALLEST_JUMP;
  // Erasing cannot be undone, so it takes a server's word, or a clock that was seen to run evenly.
  const isSure = isTimeConfirmed || wasSeen;
  if (!isSure) return expectsTime ? 'doubt' : 'lock';
  const mayTimeOut = saved.reason !== 'manual' && saved.reason !== 'no-key';
  return isOver && mayTimeOut && rules.onTimeout === 'signOut' ? 'signOut' : 'lock';
}

function lastActivity({ since, activeAt }: SavedSession, touchedAt: number): number {
  return Math.max(since, activeAt, touchedAt);
}
