import { BehaviorSubject, distinctUntilChanged, filter, map, type Observable } from 'rxjs';
import type { End, TabState } from './facts';
import type { Parts } from './parts';
import { deadlineOf } from './timeout';
import { endOf, START } from './transition';
import type { SessionEnd } from './types';

/** Tells the app of each lock and sign-out, whichever tab brought it about. */
export interface Ended {
  readonly ended$: Observable<SessionEnd>;
  /** Takes each state of the tab, with the end that the tab itself has come to, if any. */
  readonly follow: (next: TabState, own: End | undefined) => void;
  readonly complete: () => void;
}

export function openEnded({ port, records, rules }: Parts): Ended {
  const current$ = new BehaviorSubject<End | undefined>(undefined);
  let last = START;

  function endBetween({ state, saved, touchedAt }: TabState, next: TabState): End | undefined {
    if (state.user === null || !saved) return undefined;
    if (next.state.status === 'signedOut') {
      // News of an erase can overtake the note of its reason.
      const { at, limit } = deadlineOf(rules, saved, touchedAt);
      const timedOut = rules.onTimeout === 'signOut' && port.clock.now() >= at;
      const isReplaced = !!next.saved && next.saved.start !== saved.start;
      const guess = isReplaced ? 'no-user' : timedOut ? limit : 'manual';
      return endOf(saved, 'signOut', records.signOutReason(saved.start) ?? guess);
    }
    if (saved.reason || !next.saved?.reason || next.state.user !== state.user) return undefined;
    return endOf(next.saved, 'lock', next.saved.reason);
  }

  return {
    ended$: current$.pipe(
      distinctUntilChanged((a, b) => a?.start === b?.start && a?.action === b?.action),
      filter((end) => end !== undefined),
      map(({ user, action, reason }) => ({ user, action, reason })),
    ),
    follow(next, own) {
      const end = own ?? endBetween(last, next);
      const isBack = next.state.user !== null && next.saved?.start !== last.saved?.start;
      last = next;
      if (end || isBack) port.deliver(() => current$.next(end));
    },
    complete: () => current$.complete(),
  };
}
