import { filter, merge, of, switchMap, type Observable } from 'rxjs';
import { afterRound } from '../after-round';
import { accountOf, scopeOf, type Source } from './source';

/** A clear or an erase that finds no value changes none, so the entry's streams do not tell of it. */
export interface Removals {
  /** Emits after this tab has cleared the entry, or its user is erased and back. */
  readonly removed$: Observable<null>;
  /** Whether any tab has cleared or erased the entry, as far as this one has heard. */
  readonly hasHappened: () => boolean;
}

/** Follows the entry of the active identity from now on. */
export function followRemovals(source: Source): Removals {
  const { store, services, key } = source;
  const scope = scopeOf(source);
  const account = accountOf(source);
  const clearedAt = (): string => scope?.records.clearedAt(key) ?? '';
  const before = clearedAt();
  const isErased = (): boolean => scopeOf(source) === scope && accountOf(source) !== account;
  const clears$ = services.graph.batches$.pipe(
    filter(
      (batch) =>
        batch.scope === scope &&
        batch.records.some((record) => record.kind === 'clear' && key.startsWith(record.key)),
    ),
  );
  // A storage that no other tab shares keeps no record of a clear.
  let wasTold = false;
  return {
    removed$: merge(clears$, store.identity$.pipe(filter(isErased))).pipe(
      switchMap(() => {
        wasTold = true;
        return afterRound(services, () => of(null));
      }),
    ),
    hasHappened: () => wasTold || clearedAt() > before || isErased(),
  };
}
