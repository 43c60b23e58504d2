import { computed, DestroyRef, inject, type Signal, signal, untracked } from '@angular/core';
import { type Observable, Subscription } from 'rxjs';

interface Source<T> {
  values$: Observable<T>;
  /** Stands in for the first value, if that does not come at once. */
  meanwhile: () => T;
}

/**
 * The latest value of the stream that `choose` picks, until the current injection context is
 * destroyed. It switches streams during the read that follows a change in what `choose` read.
 * An effect would switch later, and show the former stream's value until then.
 */
export function switchSignal<T>(choose: () => Source<T>): Signal<T> {
  const lifetime = new Subscription();
  inject(DestroyRef).onDestroy(() => lifetime.unsubscribe());
  let subscription = Subscription.EMPTY;

  function switchTo({ values$, meanwhile }: Source<T>): Signal<{ value: T }> {
    const latest = signal<{ value: T } | undefined>(undefined);
    const former = subscription;
    // The store may emit while a template or a `computed` runs, where Angular forbids a bare write.
    subscription = values$.subscribe((value) => untracked(() => latest.set({ value })));
    lifetime.add(subscription);
    former.unsubscribe();
    const first = latest() ?? { value: meanwhile() };
    return computed(() => latest() ?? first);
  }

  const current = computed(() => {
    const source = choose();
    return untracked(() => switchTo(source));
  });
  return computed(() => current()().value);
}
