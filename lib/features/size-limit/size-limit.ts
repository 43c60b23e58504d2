import type { Usage } from '../../api/calls';
import { bytesOf, placeOf, type Scope } from '../../engine/graph/scope';
import { belongsTo } from '../../model/format/address';
import { fail } from '../../model/errors';
import { grouped } from '../../model/grouped';
import type { Storage } from '../../model/places';
import type { StoredRecord } from '../../model/format/record';
import { isSameWrite } from '../../model/format/stamp';
import type { Identity, StoreEvent } from '../../model/types';
import type { Accepted } from '../../engine/writing/edit';
import type { Remove } from '../../engine/writing/removals';
import { step, type Step } from '../../engine/writing/step';

const WARNING_LEVEL = 0.8;

type Written = Pick<StoredRecord, 'key' | 'stamp' | 'meta'>;
type Candidate = Written & { readonly scope: Scope };

/** What a call writes to one storage. */
interface Demand {
  readonly storage: Storage;
  readonly identity: Identity;
  readonly slots: readonly { readonly scope: Scope; readonly key: string }[];
  /** What the written keys will take. */
  readonly bytes: number;
}

export interface SizeLimitOptions {
  readonly maxSize: number | null;
  readonly onFull: 'refuse' | 'evict';
  readonly scopes: ReadonlyMap<string, Scope>;
  readonly removeExpired: () => void;
  readonly remove: Remove;
  readonly emit: (event: StoreEvent) => void;
}

/** Holds each storage of an identity to `maxSize`, from running totals rather than a scan. */
export class SizeLimit {
  maxBytes: number | null;
  readonly #options: SizeLimitOptions;
  /** For each scope, its keys from the newest to the oldest, sorted once and then used up. */
  readonly #candidates = new WeakMap<Scope, Candidate[]>();

  constructor(options: SizeLimitOptions) {
    this.#options = options;
    this.maxBytes = options.maxSize;
  }

  /** The write pipeline's step. It evicts until the writes fit, or refuses having evicted nothing. */
  step(): Step<Accepted, Accepted> {
    return step((writes) => {
      if (this.maxBytes !== null) this.#makeRoom(writes, this.maxBytes);
      return writes;
    });
  }

  usage(identity: Identity, storage: Storage): Omit<Usage, 'backend'> {
    const total = { usedBytes: 0, itemCount: 0 };
    for (const { usage } of this.#scopes(identity, storage)) {
      total.usedBytes += usage.bytes;
      total.itemCount += usage.count;
    }
    const { maxBytes } = this;
    const freeBytes = maxBytes === null ? null : Math.max(0, maxBytes - total.usedBytes);
    return { ...total, freeBytes, maxBytes };
  }

  #makeRoom(writes: readonly Accepted[], max: number): void {
    const demands = demandsOf(writes).filter((demand) => this.#growth(demand) > 0);
    if (demands.some((demand) => this.#needed(demand) > max)) this.#options.removeExpired();
    const evicts = this.#options.onFull === 'evict';
    for (const demand of demands) {
      if ((evicts ? demand.bytes : this.#needed(demand)) <= max) continue;
      this.announce('full', demand.identity, demand.storage);
      fail('storage-full', `It would take ${demand.storage} past its maxSize of ${max} bytes.`);
    }
    for (const demand of demands) {
      const { identity, storage } = demand;
      const needed = this.#needed(demand);
      if (needed > max) {
        this.announce('full', identity, storage);
        this.#evict(demand, max);
      } else if (
        needed >= WARNING_LEVEL * max &&
        needed - this.#growth(demand) < WARNING_LEVEL * max
      ) {
        this.announce('warning', identity, storage, needed);
      }
    }
  }

  announce(
    level: 'warning' | 'full',
    identity: Identity,
    storage: Storage,
    usedBytes = this.usage(identity, storage).usedBytes,
  ): void {
    this.#options.emit({
      type: 'capacity',
      level,
      storage,
      usedBytes,
      maxBytes: this.maxBytes,
    });
  }

  #scopes(identity: Identity, storage: Storage): Scope[] {
    const scopes = [...this.#options.scopes.values()];
    return scopes.filter(
      (scope) => scope.address.storage === storage && belongsTo(scope.address, identity),
    );
  }

  #growth({ slots, bytes }: Demand): number {
    return slots.reduce((sum, { scope, key }) => sum - bytesOf(scope.valueAt(key)), bytes);
  }

  #needed(demand: Demand): number {
    return this.usage(demand.identity, demand.storage).usedBytes + this.#growth(demand);
  }

  /** The written keys are spared, so what they add stays the same throughout. */
  #evict(demand: Demand, max: number): void {
    const { identity, storage, slots } = demand;
    const room = max - this.#growth(demand);
    const spared = new Set(slots.map((slot) => placeOf(slot.scope, slot)));
    const scopes = this.#scopes(identity, storage).filter((scope) => !scope.loading);
    while (this.usage(identity, storage).usedBytes > room) {
      const oldest = scopes
        .flatMap((scope) => this.#oldestIn(scope, spared) ?? [])
        .sort(newestFirst)
        .pop();
      if (!oldest) return;
      this.#options.remove(oldest.scope, [oldest], 'evict');
    }
  }

  #oldestIn(scope: Scope, spared: ReadonlySet<string>): Candidate | undefined {
    const takeFrom = (candidates: Candidate[] = []): Candidate | undefined => {
      for (let last; (last = candidates.at(-1)); candidates.pop()) {
        const record = scope.valueAt(last.key);
        // With the stamp that it has now, which the eviction must beat.
        if (record && isUnwrittenSince(last, record) && !spared.has(placeOf(scope, last))) {
          return { ...last, stamp: record.stamp };
        }
      }
      return undefined;
    };
    const known = takeFrom(this.#candidates.get(scope));
    if (known || scope.usage.count === 0) return known;
    const candidates = scope.values().map(({ key, stamp, meta }) => ({ scope, key, stamp, meta }));
    this.#candidates.set(scope, candidates.sort(newestFirst));
    return takeFrom(candidates);
  }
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

function demandsOf(all: readonly Accepted[]): Demand[] {
  const identity = all[0]?.write.edit.signIn;
  if (!identity) return [];
  const rows = all.map(({ write, record }) => ({ ...write.edit.slot, record }));
  const last = new Map(rows.map((row) => [placeOf(row.scope, row), row])).values();
  return [...grouped(last, ({ scope }) => scope.address.storage)].map(([storage, slots]) => {
    const bytes = slots.reduce((sum, { record }) => sum + bytesOf(record), 0);
    return { storage, identity, slots, bytes };
  });
}
