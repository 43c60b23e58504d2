import type { Observable, Subscription } from 'rxjs';
import { isEqual } from '../../model/values/equal';

/**
 * `isReset` says that nothing of the former state may stay. `origin` gives the state without the
 * user's changes.
 */
export type Restore = (state: unknown, isReset: boolean, origin: () => unknown) => void;

export interface HostPort {
  readonly state$: Observable<unknown> & { getValue?: () => unknown };
  readonly restore: Restore;
}

export interface Host {
  /** The host's latest state. */
  state: unknown;
  /** The state that was last restored or saved. Whatever differs from it is the host's change. */
  base: unknown;
  readonly restore: Restore;
}

/** Follows a host's state for `lifetime`, and tells its own changes from the echo of a restore. */
export function watchHost(
  { state$, restore }: HostPort,
  initial: unknown,
  lifetime: Subscription,
  onChange: () => void,
  error: (error: unknown) => void,
): Host {
  /**
   * Stands in for the first subscription from a restore to the end of that tick. An emission that
   * is under way during a restore holds the former state, and misses a new subscriber.
   */
  let fresh: Subscription | undefined;
  /** What the host has emitted since a restore that it has yet to apply. */
  let heard: unknown[] | undefined;
  /** The restored state, if the host has queued it behind changes to the former one. */
  let awaited: unknown;
  let hasStarted = false;

  function next(state: unknown): void {
    if (!heard) {
      // A subject delivers a subscriber's reaction before the state that it reacts to.
      host.state = state$.getValue ? state$.getValue() : state;
      if (hasStarted && !lifetime.closed) onChange();
    } else if (state === awaited) heard = undefined;
    else heard.push(state);
  }

  const host: Host = {
    state: initial,
    base: initial,
    restore(state, isReset, origin) {
      const emitted: unknown[] = [];
      heard = emitted;
      awaited = undefined;
      fresh?.unsubscribe();
      const own = state$.subscribe({ next, error });
      fresh = own;
      lifetime.add(own);
      emitted.length = 0;
      restore(state, isReset, origin);

      // One emission is the host's form of the restored state. Any other is a reaction to it.
      const echo = Math.max(
        0,
        emitted.findIndex((one) => isEqual(one, state)),
      );
      host.base = emitted.length > 0 ? emitted[echo] : state;
      host.state = [host.base, ...emitted.filter((one) => one !== host.base)].pop();
      if (emitted.length > 0) heard = undefined;
      else awaited = state;

      void Promise.resolve().then(() => {
        if (fresh !== own) return;
        own.unsubscribe();
        // Any queue has drained by now, so this host passes over an equal state or emits a copy.
        const latest = heard?.pop();
        fresh = undefined;
        heard = undefined;
        if (latest !== undefined) next(latest);
      });
    },
  };
  const nextUnlessReplaced = (state: unknown): void => {
    if (!fresh) next(state);
  };
  lifetime.add(state$.subscribe({ next: nextUnlessReplaced, error }));
  hasStarted = true;
  return host;
}
