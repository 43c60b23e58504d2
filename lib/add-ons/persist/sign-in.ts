import { take, type Observable, type Subscription } from 'rxjs';
import type { AnyDataApi } from '../../api/data-api';
import type { Boundary } from '../../model/places';
import type { Snapshot } from './entry';

/** Notices an erase of the host's owner, though the same user may have signed in again since. */
export interface SignInWatch {
  wasErased(): boolean;
  /** Moves on to the owner that the entry has now. */
  follow(key: string, now: Snapshot): void;
}

export function watchSignIn(
  api: AnyDataApi,
  boundary: Boundary,
  lifetime: Subscription,
  onErased: () => void,
): SignInWatch {
  /** The entry in a view that is pinned to the sign-in. It loses its owner if the user is erased. */
  let pinned$: Observable<Snapshot> | undefined;
  let watching: Subscription | undefined;
  return {
    wasErased() {
      let isGone = false;
      pinned$?.pipe(take(1)).subscribe(({ owner }) => (isGone = !owner));
      return isGone;
    },
    follow(key, { owner }) {
      watching?.unsubscribe();
      pinned$ = undefined;
      if (typeof owner?.user !== 'string') return;
      // Only the owner matters, and `memory` spares reading the value.
      pinned$ = api.forIdentity().selectEntry(boundary, key, { storage: 'memory' });
      watching = pinned$.subscribe(({ owner }) => {
        if (!owner) onErased();
      });
      lifetime.add(watching);
    },
  };
}
