import { placeOf, type Scope } from '../../engine/graph/scope';
import type { StoredRecord } from '../../model/format/record';
import { isSameWrite } from '../../model/format/stamp';

type Written = Pick<StoredRecord, 'key' | 'stamp' | 'meta'>;
export type Candidate = Written & { readonly scope: Scope };

/** Finds the value that was written longest ago, without sorting for each eviction. */
export class EvictionOrder {
  /** For each scope, its keys from the newest to the oldest, sorted once and then used up. */
  readonly #candidates = new WeakMap<Scope, Candidate[]>();

  /** `spared` names keys as `placeOf` does. */
  oldestIn(scopes: readonly Scope[], spared: ReadonlySet<string>): Candidate | undefined {
    return scopes
      .flatMap((scope) => this.#oldestOf(scope, spared) ?? [])
      .sort(newestFirst)
      .pop();
  }

  #oldestOf(scope: Scope, spared: ReadonlySet<string>): Candidate | undefined {
    const known = takeOldest(this.#candidates.get(scope) ?? [], spared);
    if (known || scope.usage.count === 0) return known;
    const candidates = scope.values().map(({ key, stamp, meta }) => ({ scope, key, stamp, meta }));
    this.#candidates.set(scope, candidates.sort(newestFirst));
    return takeOldest(candidates, spared);
  }
}

/** Drops candidates from the end of the list until one is still good. */
function takeOldest(candidates: Candidate[], spared: ReadonlySet<string>): Candidate | undefined {
  for (let last = candidates.at(-1); last; last = candidates.at(-1)) {
    const record = last.scope.valueAt(last.key);
    if (record && isUnwrittenSince(last, record) && !spared.has(placeOf(last.scope, last))) {
      // With the stamp that it has now, which the eviction must beat.
      return { ...last, stamp: record.stamp };
    }
    candidates.pop();
  }
  return undefined;
}

/** Stamps only break ties, since a default takes the lowest there is. */
function newestFirst(a: Candidate, b: Candidate): number {
  return b.meta.updatedAt - a.meta.updatedAt || (a.stamp < b.stamp ? 1 : -1);
}

/** Migrating or re-sealing a value does not make it newer. */
function isUnwrittenSince(then: Written, now: Written): boolean {
  return (
    now.stamp === then.stamp ||
    (isSameWrite(then.stamp, now.stamp) && now.meta.updatedAt === then.meta.updatedAt)
  );
}
