import { useSyncExternalStore } from 'react';
import { merge, type Observable } from 'rxjs';
import type { AnyContextStore } from '../../index';
import { fingerprint } from './stable';

/** What a source knows at one moment. `server` serves for server rendering and hydration. */
export interface Snapshot<T> {
  readonly state: 'server' | 'loading' | 'loaded';
  readonly value?: T;
}

export const LOADING: Snapshot<never> = { state: 'loading' };
const SERVER: Snapshot<never> = { state: 'server' };

/**
 * Adapts a read of the store to `useSyncExternalStore`. An emission is only a hint to read again:
 * it may have been queued before the user changed, and React may render before it arrives.
 */
export class Source<T> {
  private snapshot: Snapshot<T> = LOADING;
  private viewer: unknown[] = [];
  private subscribers = 0;
  private changed = false;

  constructor(
    private readonly store: AnyContextStore,
    private readonly changes$: Observable<unknown>,
    private readonly read: () => Snapshot<T>,
  ) {}

  readonly subscribe = (notify: () => void): (() => void) => {
    let replaying = true;
    const subscription = merge(this.changes$, this.store.identity$).subscribe(() => {
      if (replaying) return;
      this.invalidate();
      notify();
    });
    replaying = false;
    // Takes in what happened between rendering and now. React compares right after.
    this.getSnapshot();
    this.subscribers++;

    return () => {
      this.subscribers--;
      subscription.unsubscribe();
    };
  };

  readonly getSnapshot = (): Snapshot<T> => {
    const { activeUser, activeSubject, isEncryptionKeySet } = this.store;
    const viewer = [activeUser, activeSubject, isEncryptionKeySet];
    const changed = this.changed || viewer.some((part, index) => part !== this.viewer[index]);
    if (this.subscribers > 0 && !changed) return this.snapshot;

    this.viewer = viewer;
    this.changed = false;
    const next = this.read();
    const { state, value } = this.snapshot;
    // With no subscription, reads may give new copies, and React needs a result that holds still.
    const same =
      Object.is(value, next.value) ||
      (!changed && Object.is(fingerprint(value), fingerprint(next.value)));
    if (!same || state !== next.state) this.snapshot = next;
    return this.snapshot;
  };

  invalidate(): void {
    this.changed = true;
  }
}

/** A source of a stream that replays its value once that is known, as `select` does. */
export function replayingSource<T>(store: AnyContextStore, values$: Observable<T>): Source<T> {
  return new Source(store, values$, () => {
    let snapshot: Snapshot<T> = LOADING;
    values$
      .subscribe({
        next: (value) => (snapshot = { state: 'loaded', value }),
        // A destroyed store has nothing more to load, and must not suspend for ever.
        complete: () => (snapshot = { ...snapshot, state: 'loaded' }),
      })
      .unsubscribe();
    return snapshot;
  });
}

export function useSource<T>(source: Source<T>): Snapshot<T> {
  // The server cannot know what the browser has saved, so both start from no value.
  return useSyncExternalStore(source.subscribe, source.getSnapshot, () => SERVER);
}
