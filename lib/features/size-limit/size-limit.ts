import type { Usage } from '../../api/calls';
import { bytesOf, placeOf, type Scope } from '../../engine/graph/scope';
import type { Pack } from '../../engine/saving/payload';
import type { Accepted } from '../../engine/writing/request';
import { fail } from '../../model/errors';
import { belongsTo } from '../../model/format/address';
import { grouped } from '../../model/grouped';
import type { Storage } from '../../model/places';
import type { Identity } from '../../model/types';
import type { Engine, FeatureWith } from '../feature';
import { EvictionOrder } from './eviction-order';

const WARNING_LEVEL = 0.8;

export interface SizeSettings {
  readonly maxSize: number | null;
  readonly onFull: 'refuse' | 'evict';
}

export interface SizeLimitCalls {
  readonly usage: (identity: Identity, storage: Storage) => Usage;
  readonly setMax: (bytes: number | null) => void;
}

/** What a call writes to one storage. */
interface Demand {
  readonly storage: Storage;
  readonly identity: Identity;
  readonly slots: readonly { readonly scope: Scope; readonly key: string }[];
  /** What the written keys will take. */
  readonly bytes: number;
}

/** Holds each storage of an identity to `maxSize`, from running totals rather than a scan. */
export function startSizeLimit(
  { platform, memory, disks, writer }: Engine,
  { maxSize, onFull }: SizeSettings,
): FeatureWith<SizeLimitCalls> {
  const { rounds, graph, events, identities } = memory;
  const order = new EvictionOrder();
  let maxBytes = maxSize;

  const scopesOf = (identity: Identity, storage: Storage): Scope[] =>
    [...graph.scopes.values()].filter(
      (scope) =>
        scope.address.storage === storage && belongsTo(scope.address, identity) && isCounted(scope),
    );

  function usage(identity: Identity, storage: Storage): Usage {
    let usedBytes = 0;
    let itemCount = 0;
    for (const scope of scopesOf(identity, storage)) {
      usedBytes += scope.usage.bytes;
      itemCount += scope.usage.count;
    }
    const freeBytes = maxBytes === null ? null : Math.max(0, maxBytes - usedBytes);
    return { backend: platform.diskOf[storage].label, usedBytes, itemCount, freeBytes, maxBytes };
  }

  const used = ({ identity, storage }: Demand): number => usage(identity, storage).usedBytes;
  const growth = ({ slots, bytes }: Demand): number =>
    slots.reduce((sum, { scope, key }) => sum - scope.bytesOf(scope.valueAt(key)), bytes);

  function announce(level: 'warning' | 'full', storage: Storage, usedBytes: number): void {
    events.emit({ type: 'capacity', level, storage, usedBytes, maxBytes });
  }

  /** Evicts until the writes fit, or refuses them having evicted nothing. */
  function makeRoom(writes: readonly Accepted[], max: number): void {
    const demands = demandsOf(writes, memory.pack).filter((demand) => growth(demand) > 0);
    for (const demand of demands) {
      const least = onFull === 'evict' ? demand.bytes : used(demand) + growth(demand);
      if (least <= max) continue;
      announce('full', demand.storage, used(demand));
      fail('storage-full', `It would take ${demand.storage} past its maxSize of ${max} bytes.`);
    }
    for (const demand of demands) {
      const before = used(demand);
      const after = before + growth(demand);
      if (after > max) {
        announce('full', demand.storage, before);
        evict(demand, max - growth(demand));
      } else if (after >= WARNING_LEVEL * max && before < WARNING_LEVEL * max) {
        announce('warning', demand.storage, after);
      }
    }
  }

  function evict(demand: Demand, room: number): void {
    const spared = new Set(demand.slots.map((slot) => placeOf(slot.scope, slot)));
    const scopes = scopesOf(demand.identity, demand.storage).filter((scope) => !scope.loading);
    while (used(demand) > room) {
      const oldest = order.oldestIn(scopes, spared);
      if (!oldest) return;
      const tombstones = writer.tombstonesFor([oldest], 'evict');
      graph.merge(oldest.scope, tombstones, 'this tab');
      // Saved after the write that needs the room, so that a crash in that write costs no value.
      rounds.whenWhole(() => graph.save(oldest.scope, tombstones));
    }
  }

  disks.full$.subscribe((storage) =>
    announce('full', storage, usage(identities.active, storage).usedBytes),
  );

  return {
    calls: { usage, setMax: (bytes) => (maxBytes = bytes) },
    beforeWrite(requests) {
      if (maxBytes === null) return;
      for (const { signIn, slot } of requests) {
        for (const scope of scopesOf(signIn, slot.scope.address.storage)) scope.parse();
      }
    },
    beforeCommit(writes) {
      if (maxBytes !== null) makeRoom(writes, maxBytes);
    },
  };
}

/** The library's own records lie outside the limit: an evicted or refused lock would let anyone in. */
function isCounted({ address }: Scope): boolean {
  return !address.space.some(([name, version]) => version !== null && name.startsWith('rxcs:'));
}

function demandsOf(all: readonly Accepted[], pack: Pack): Demand[] {
  const first = all[0]?.write.request;
  if (!first || first.isRerun) return [];
  const identity = first.signIn;
  const rows = all
    .map(({ write: { request, edit, content }, record }) => {
      // An edit counts as the value that it leads to.
      const payload = edit && content ? pack(content, request.slot) : record.payload;
      return { ...request.slot, record: { ...record, payload } };
    })
    .filter(({ scope }) => isCounted(scope));
  const last = new Map(rows.map((row) => [placeOf(row.scope, row), row])).values();
  return [...grouped(last, ({ scope }) => scope.address.storage)].map(([storage, slots]) => {
    const bytes = slots.reduce((sum, { record }) => sum + bytesOf(record), 0);
    return { storage, identity, slots, bytes };
  });
}
