import type { Scope } from '../../engine/graph/scope';
import { foldOf } from '../../engine/reading/fold';
import { fail, noKey } from '../../model/errors';
import { isEncrypted } from '../../model/format/address';
import { hasEdits, layersOf, type CurrentRecord } from '../../model/format/layers';
import { isTombstone, type StoredRecord } from '../../model/format/record';
import { coverageFor, EVERYTHING, type Coverage, type Secret } from '../../platform/crypto/keyring';
import { isSealedWith } from '../../platform/crypto/sealer';
import type { Engine } from '../feature';

export interface Rotation {
  /** Re-seals, for every identity, all that the key in force opens. Then `next` takes its place. */
  readonly rotate: (wanted: Coverage, next: Secret) => Promise<boolean>;
  /**
   * Takes hold of the key that was set for all entries, if there is one. The result re-seals what
   * that key opens, even after it has been revoked.
   */
  readonly hold: () => ((next: Secret) => void) | undefined;
}

export function createRotation(
  { platform, memory, disks, writer }: Engine,
  tell: (change: 'rotated' | 'set') => void,
): Rotation {
  const { keyring, sealer, stamps } = platform;
  const { graph, reader, slotAt } = memory;
  const { change } = memory.rounds;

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

  /** A value with edits is re-sealed by folding them. */
  function foldAnew(scope: Scope, top: CurrentRecord, old: Secret, next: Secret): StoredRecord[] {
    const slot = { ...slotAt(scope, top.key), secret: next, formerSecret: old };
    const isReadable = reader.open(slot, top).state !== 'unreadable';
    const outcome = isReadable ? reader.outcomeAt(slot, top) : undefined;
    if (!outcome?.isFinal) return [];
    const record = writer.foldRecord(foldOf(slot, top, outcome), 'reseal');
    return [{ ...record, payload: record.payload.toString() }];
  }

  function reseal(scope: Scope, record: CurrentRecord, old: Secret, next: Secret): StoredRecord[] {
    const { address } = scope;
    const { key } = record;
    if (!layersOf(record).some(({ payload }) => isSealedWith(payload, old))) return [];
    if (hasEdits(record)) return foldAnew(scope, record, old, next);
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

  const hold: Rotation['hold'] = () => {
    const keys = keyring.current;
    const coverage = keyring.find(EVERYTHING);
    const old = keyring.general;
    return coverage && old && ((next) => change(prepare(covered(coverage, keys), old, next)));
  };

  /** The id of the key that this page last moved the entries to. */
  let rotatedTo: string | undefined;

  /** A rotation to the key in force re-seals nothing, so it cannot finish one that was cut short. */
  function requireFinished(coverage: Coverage, key: Secret): void {
    if (rotatedTo === key.id || covered(coverage).every(({ record }) => opensWith(record, key))) {
      return;
    }
    fail(
      'wrong-key',
      'This key is set already, and some entries need another. To finish a rotation, set the old key and rotate again.',
    );
  }

  const rotate: Rotation['rotate'] = async (wanted, next) => {
    const coverage = keyring.find(wanted) ?? noKey();
    if (!(await disks.catchUp())) {
      fail('not-loaded', 'Saved data could not be read. Nothing was changed.');
    }
    const old = keyring.secretFor([coverage], coverage.boundary ?? 'device', coverage.prefix);
    if (!old || keyring.find(wanted) !== coverage) {
      fail('no-key', 'The key changed meanwhile. Nothing was re-sealed.');
    }
    if (old.id === next.id) requireFinished(coverage, next);

    change(() => {
      const commit = prepare(covered(coverage), old, next);
      commit();
      rotatedTo = next.id;
      keyring.rotate(coverage, next);
      tell(keyring.general?.id === next.id ? 'rotated' : 'set');
    });
    const saved = await disks.flush();
    // Edits are re-sealed by folding them, which takes their declaration, in their version.
    if (
      old.id !== next.id &&
      covered(coverage).some(({ record }) => hasEdits(record) && opensWith(record, old))
    ) {
      fail(
        'migration-failed',
        'An entry holds an edit that this code cannot apply. Keep the old key.',
      );
    }
    return saved;
  };
  return { rotate, hold };
}

/** The value under the edits decides: one that is sealed with another key is not applied. */
function opensWith(record: CurrentRecord, secret: Secret): boolean {
  const values = layersOf(record).filter((layer) => !isTombstone(layer) && layer.kind !== 'patch');
  return isSealedWith((values.at(-1) ?? record).payload, secret);
}
