import { Subject } from 'rxjs';
import type { Graph } from '../../engine/graph/graph';
import type { Rounds } from '../../engine/graph/rounds';
import { isEncrypted } from '../../model/format/address';
import type { StoredRecord } from '../../model/format/record';
import type { Reader } from '../../engine/reading/reader';

/** `'rotated'` is said only of the key for all entries. */
export type KeyChange = 'set' | 'revoked' | 'rotated';

export interface KeyChanges {
  readonly keyChanges$: Subject<KeyChange>;
  /** Seals all that is pending, and drops every opened value. `how` is the app's call, if any. */
  readonly keysChanged: (how?: KeyChange) => void;
}

export function followKeys(
  graph: Pick<Graph, 'scopes' | 'touchAll'>,
  reader: Pick<Reader, 'forget'>,
  rounds: Rounds,
  /** The records that wait for a disk to load, or to save them. */
  pending: () => StoredRecord[],
): KeyChanges {
  const keyChanges$ = new Subject<KeyChange>();
  return {
    keyChanges$,
    keysChanged: (how) =>
      rounds.change(() => {
        reader.forget();
        graph.touchAll();
        const encrypted = [...graph.scopes.values()].filter(({ address }) => isEncrypted(address));
        for (const { payload } of [
          ...pending(),
          ...encrypted.flatMap(({ parsed }) => parsed.records()),
        ]) {
          if (typeof payload === 'object') payload.lock();
        }
        if (how) rounds.defer(() => keyChanges$.next(how));
      }),
  };
}
