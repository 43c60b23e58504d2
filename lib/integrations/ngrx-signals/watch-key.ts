import { DestroyRef, inject, untracked } from '@angular/core';
import { take, type Observable, type Subscription } from 'rxjs';
import { injectStore } from '../angular/inject-store';
import type { AnyDataApi } from '../../api/data-api';
import { isEqual } from '../../model/values/equal';
import type { Boundary } from '../../model/places';
import type { Snapshot } from '../../add-ons/persist/entry';
import type { Settings } from '../../add-ons/persist/options';

export interface KeyWatch {
  /** Gives the key to the binding, which moves to that entry at once. */
  readonly read: () => string;
  /** Whether the reset under way has no cause but a new key. Ask once for each reset. */
  readonly takeMove: () => boolean;
}

/** Tells a binding's move to another key from its other resets. Needs an injection context. */
export function watchKey(
  boundary: Boundary,
  readKey: () => string,
  storage: Settings['storage'],
): KeyWatch {
  const api = injectStore('withContextStore') as AnyDataApi;
  let key: string | undefined;
  let entry$: Observable<Snapshot> | undefined;
  let watching: Subscription | undefined;
  let heard: Snapshot;
  let isMove = false;
  inject(DestroyRef).onDestroy(() => watching?.unsubscribe());

  function moveTo(next: string): void {
    // Inside a subscriber, a switch or a lock may have happened that is yet to be delivered.
    entry$?.pipe(take(1)).subscribe(({ owner, needsKey }) => {
      isMove = isEqual(owner, heard.owner) && (heard.needsKey || !needsKey);
    });
    watching?.unsubscribe();
    entry$ = api.selectEntry(boundary, next, { storage });
    watching = entry$.subscribe((now) => (heard = now));
    key = next;
  }

  return {
    read() {
      const next = readKey();
      if (next !== key) untracked(() => moveTo(next));
      return next;
    },
    takeMove() {
      const wasMove = isMove;
      isMove = false;
      return wasMove;
    },
  };
}
