import {
  coverageFor,
  EVERYTHING,
  type Coverage,
  type Keyring,
  type Secret,
} from '../../platform/crypto/keyring';
import { isSealedWith, type Sealer } from '../../platform/crypto/sealer';
import type { Graph } from '../../engine/graph/graph';
import type { Rounds } from '../../engine/graph/rounds';
import type { Scope } from '../../engine/graph/scope';
import { isEncrypted } from '../../model/format/address';
import { fail, noKey } from '../../model/errors';
import { isTombstone, type StoredRecord } from '../../model/format/record';
import { layersOf, type CurrentRecord } from '../../model/format/record-set';
import type { Stamps } from '../../model/format/stamp';
import type { Reader } from '../../engine/reading/reader';
import type { SlotAt } from '../../engine/reading/slot';
import type { Savers } from '../../engine/saving/disks';

/** Re-seals, for every identity, all that the key in force opens. Then `next` takes its place. */
export type Rotate = (wanted: Coverage, next: Secret) => Promise<boolean>;

/**
 * Takes hold of the key that was set for all entries, if there is one. The result re-seals what
 * that key opens, even after it has been revoked.
 */
export type Resealer = () => ((next: Secret) => void) | undefined;

export function keyRotator(
  keyring: Keyring,
  sealer: Sealer,
  graph: Pick<Graph, 'loadedScopes' | 'commit'>,
  savers: Pick<Savers, 'catchUp' | 'flush'>,
  reader: Pick<Reader, 'read'>,
  stamps: Pick<Stamps, 'after'>,
  change: Rounds['change'],
  slotAt: SlotAt,
  keysChanged: (how: 'rotated' | 'set') => void,
): [Rotate, Resealer] {
  const covered = (
    coverage: Coverage,
    keys = keyring.current,
  ): { scope: Scope; record: CurrentRecord }[] =>
    graph
      .loadedScopes()
      .flatMap((scope) =>
        (isEncrypted(scope.address) ? scope.values() : [])
          .filter(({ key }) => coverageFor(keys, scope.address.boundary, key) === coverage)
          .map((record) => ({ scope, record })),
      );

  function reseal(scope: Scope, found: CurrentRecord, old: Secret, next: Secret): StoredRecord[] {
    const { address } = scope;
    const { key } = found;
    if (!layersOf(found).some(({ payload }) => isSealedWith(payload, old))) return [];
    if (found.kind === 'patch') reader.read(slotAt(scope, key));
    const record = scope.valueAt(key);
    if (!record || record.kind === 'patch') return [];
    let plaintext: Uint8Array;
    try {
      plaintext = sealer.open(record.payload.toString(), old, address, key);
    } catch {
      // The key does not open it. Whoever reads it is told why.
      return [];
    }
    const payload = sealer.seal(plaintext, next, address, key);
    return [
      {
        kind: 'value',
        key,
        stamp: stamps.after(record.stamp, 'reseal'),
        meta: record.meta,
        payload,
      },
    ];
  }

  /** All is sealed before any is committed, so a cipher that throws leaves the old key whole. */
  function prepare(found: ReturnType<typeof covered>, old: Secret, next: Secret): () => void {
    const resealed = (old.id === next.id ? [] : found).map(
      ({ scope, record }) => [scope, reseal(scope, record, old, next)] as const,
    );
    return () => {
      for (const [scope, records] of resealed) graph.commit(scope, records);
    };
  }

  const resealer: Resealer = () => {
    const keys = keyring.current;
    const coverage = keyring.find(EVERYTHING);
    const old = keyring.general;
    return coverage && old && ((next) => change(prepare(covered(coverage, keys), old, next)));
  };

  const rotate: Rotate = async (wanted, next) => {
    const coverage = keyring.find(wanted) ?? noKey();
    if (!(await savers.catchUp())) {
      fail('not-loaded', 'Saved data could not be read. Nothing was changed.');
    }
    const old = keyring.secretFor([coverage], coverage.boundary ?? 'device', coverage.prefix);
    if (!old || keyring.find(wanted) !== coverage) {
      fail('no-key', 'The key changed meanwhile. Nothing was re-sealed.');
    }

    change(() => {
      const commit = prepare(covered(coverage), old, next);
      keyring.rotate(coverage, next);
      commit();
      keysChanged(keyring.general?.id === next.id ? 'rotated' : 'set');
    });
    const saved = await savers.flush();
    // Patches are re-sealed by folding them, which data from newer code does not allow.
    if (
      old.id !== next.id &&
      covered(coverage).some(({ record }) => record.kind === 'patch' && opensWith(record, old))
    ) {
      fail(
        'migration-failed',
        'An entry holds a path write that this code cannot apply. Keep the old key.',
      );
    }
    return saved;
  };
  return [rotate, resealer];
}

/** The value under the patches decides: a patch that is sealed with another key is dropped. */
function opensWith(record: CurrentRecord, secret: Secret): boolean {
  const values = layersOf(record).filter((layer) => !isTombstone(layer) && layer.kind !== 'patch');
  return isSealedWith((values.at(-1) ?? record).payload, secret);
}
