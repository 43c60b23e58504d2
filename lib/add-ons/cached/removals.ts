import { filter, merge, of, switchMap, type Observable } from 'rxjs';
import { afterRound } from '../after-round';
import { type Source } from './source';

/** A clear or an erase that finds no value changes none, so the entry's streams do not tell of it. */
export interface Removals {
  /** Emits after this tab has cleared the entry, or its user is erased and back. */
  readonly removed$: Observable<null>;
  /** Whether any tab has cleared or erased the entry, as far as this one has heard. */
  readonly hasHappened: () => boolean;
}

/** Follows the entry of the active identity from now on. */
export function followRemovals({ store, port, entry }: Source): Removals {
  const clears = entry.followClears();
  const owner = entry.owner();
  const isErased = (): boolean => entry.owner() !== owner;
  // A storage that no other tab shares keeps no record of a clear.
  let wasTold = false;
  return {
    removed$: merge(clears.own$, store.identity$.pipe(filter(isErased))).pipe(
      switchMap(() => {
        wasTold = true;
        return afterRound(port, () => of(null));
      }),
    ),
    hasHappened: () => wasTold || clears.hasHappened() || isErased(),
  };
}
