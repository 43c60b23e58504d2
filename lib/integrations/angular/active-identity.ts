import { DestroyRef, inject, type Signal, signal, untracked } from '@angular/core';
import type { AnyContextStore, Identity } from '../../index';

/** A store's identity as a signal, until the current injection context is destroyed. */
export class ActiveIdentity {
  readonly value: Signal<Identity>;
  /** Catches up with a change that the store has made but not yet announced. */
  readonly refresh: () => void;

  constructor(readonly store: AnyContextStore) {
    const current = (): Identity => ({ user: store.activeUser, subject: store.activeSubject });
    const value = signal(current(), {
      equal: (a, b) => a.user === b.user && a.subject === b.subject,
    });
    this.value = value;
    this.refresh = () => untracked(() => value.set(current()));

    const subscription = store.identity$.subscribe(this.refresh);
    inject(DestroyRef).onDestroy(() => subscription.unsubscribe());
  }
}
