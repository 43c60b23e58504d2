import { Subject, type Observable } from 'rxjs';
import { isEncrypted } from '../../model/format/address';
import type { Coverage, Secret } from '../../platform/crypto/keyring';
import type { Engine, FeatureWith } from '../feature';
import { createRotation, type Rotation } from './rotation';

/** `'rotated'` is said only of the key for all entries. */
export type KeyChange = 'set' | 'revoked' | 'rotated';

export interface KeyCalls extends Rotation {
  readonly set: (coverage: Coverage, secret: Secret) => void;
  readonly revoke: () => void;
  /** Emits after the round of each of these calls. */
  readonly changes$: Observable<KeyChange>;
}

/** Sets, rotates and revokes encryption keys, so that no plaintext outlasts its key in memory. */
export function startKeys(engine: Engine): FeatureWith<KeyCalls> {
  const { platform, memory, disks, writer } = engine;
  const { keyring } = platform;
  const { rounds, graph, reader, identities } = memory;
  const changes$ = new Subject<KeyChange>();
  const tell = (change: KeyChange): void => rounds.defer(() => changes$.next(change));

  /** Seals what has yet to be, so that it can still be saved, and drops every opened value. */
  function lockAll(): void {
    reader.forget();
    graph.touchAll();
    const encrypted = [...graph.scopes.values()].filter(({ address }) => isEncrypted(address));
    for (const scope of encrypted) scope.forgetUsage();
    const records = [
      ...disks.unsaved().flatMap((batch) => batch.records),
      ...writer.early.records(),
      ...encrypted.flatMap(({ parsed }) => parsed.records()),
    ];
    for (const { payload } of records) if (typeof payload === 'object') payload.lock();
  }

  keyring.changed$.subscribe(() => rounds.change(lockAll));
  platform.running.add(() => {
    keyring.revoke();
    rounds.defer(() => changes$.complete());
  });

  return {
    calls: {
      ...createRotation(engine, tell),
      changes$,
      set(coverage, secret) {
        keyring.set(coverage, secret, identities.active.user);
        tell('set');
      },
      revoke: () =>
        rounds.change(() => {
          keyring.revoke();
          tell('revoked');
        }),
    },
    afterLoad() {
      // A replayed write may have been made with a key that has been revoked since.
      if (keyring.current.length === 0) lockAll();
    },
  };
}
