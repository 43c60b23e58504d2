import {
  catchError,
  defer,
  isObservable,
  race,
  Subscription,
  switchMap,
  type Observable,
} from 'rxjs';
import { StoreError } from '../../model/errors';
import type { End } from './facts';
import type { Parts } from './parts';
import { LONGEST_HOLD } from './transition';

/** Has one tab call `onEnd` for each end. */
export interface OnEnd {
  /** For an end that this tab alone brings about. It calls `onEnd` now. */
  readonly call: (end: End) => void;
  /**
   * For an end that several tabs may come to at once. They take turns, and the first calls `onEnd`.
   * `release` then takes away what the call needed. The turn is asked for after `delay`.
   */
  readonly hold: (end: End, delay: number, release: () => void) => void;
  readonly isHeld: () => boolean;
  /** Whether an end is held, and no other tab has made its call needless. */
  readonly isWaiting: () => boolean;
  /** Finishes a held end now, without its turn. */
  readonly finish: () => void;
}

/** `named` gives the answer of `user$`. */
export function openOnEnd(
  { store, port, records, rules: { onEnd } }: Parts,
  named: () => string | null | undefined,
): OnEnd {
  let held: { end: End; release: () => void; waiting: Subscription } | undefined;

  /** A logout that came after the next sign-in would end that one. */
  function isOwed(end: End): boolean {
    const { user, start } = records.session() ?? end;
    const isLatest = user === end.user && start === end.start && (named() ?? user) === user;
    return isLatest && !records.wasTold(end);
  }

  function call(end: End): void {
    if (!onEnd || !isOwed(end)) return;
    records.saveTold(end);
    const { user, action, reason } = end;
    const subject = store.activeUser === user ? store.activeSubject : records.subject(user);
    const view = store.forIdentity({ user, subject });
    defer(() => {
      const result = onEnd({ user, action, reason, view });
      return isObservable(result) ? result : Promise.resolve(result);
    }).subscribe({
      error: (error: unknown) =>
        port.log.report(new StoreError('callback-failed', 'onEnd failed.', error)),
    });
  }

  function finish(): void {
    if (!held) return;
    const { end, release, waiting } = held;
    held = undefined;
    waiting.unsubscribe();
    call(end);
    release();
  }

  function hold(end: End, delay: number, release: () => void): void {
    const mine = { end, release, waiting: new Subscription() };
    const finishMine = (): void => port.deliver(() => held === mine && finish());
    held = mine;
    const { after } = port.page.time;
    // The next tab's turn begins with reading what this one has saved.
    const takeTurn = (): Promise<void> => store.exclusive('rxcs:session', finishMine);
    const turn$: Observable<unknown> = delay
      ? after(delay).pipe(switchMap(takeTurn))
      : defer(takeTurn);
    // If a disk fails or a tab is frozen, what localStorage tells has to do.
    mine.waiting.add(
      race(turn$.pipe(catchError(() => [0])), after(LONGEST_HOLD)).subscribe(finishMine),
    );
  }

  return { call, hold, finish, isHeld: () => !!held, isWaiting: () => !!held && isOwed(held.end) };
}
