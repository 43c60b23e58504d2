import { filter, merge, of, switchMap, type Observable } from 'rxjs';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { read, type Source } from './source';

/**
 * What puts a response out of date without a write: an invalidation, or a clear or an erase that
 * finds no value. The entry's streams tell of none of these.
 */
export interface Outdating {
  /** Emits after an invalidation, after this tab has cleared the entry, or once its user is erased and back. */
  readonly happened$: Observable<null>;
  /** Whether there has been any of them in any tab, as far as this one has heard. */
  readonly hasHappened: () => boolean;
}

/** Follows the entry of `owner`, who must be active, from now on. */
export function followOutdating(source: Source, owner: Identity): Outdating {
  const { store, port, entry, invalidations } = source;
  const clears = entry.followClears();
  const account = entry.owner();
  const isErased = (): boolean => entry.owner() !== account;
  const before = invalidations.latest();
  const isInvalidated = (): boolean => (read(source, owner)?.invalidation ?? '') > before;
  // A storage that no other tab shares keeps no record of a clear.
  let wasTold = false;
  return {
    happened$: merge(
      clears.own$,
      store.identity$.pipe(filter(isErased)),
      invalidations.changed$.pipe(filter(isInvalidated)),
    ).pipe(
      switchMap(() => {
        wasTold = true;
        return afterRound(port, () => of(null));
      }),
    ),
    hasHappened: () => wasTold || clears.hasHappened() || isErased() || isInvalidated(),
  };
}
