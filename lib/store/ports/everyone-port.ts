import type { Scope } from '../../engine/graph/scope';
import { isTombstone } from '../../model/format/record';
import { isDerived, madeAt } from '../../model/format/stamp';
import type { Context } from '../calls/context';
import type { EveryonePort, StoredEntry } from '../port';

export function everyonePort({ platform, memory, disks }: Context): EveryonePort {
  const { clock } = platform;
  const { rounds, graph, spaces } = memory;

  function entriesIn(scope: Scope): StoredEntry[] {
    const { address, records } = scope;
    return [...records.winners.values(), ...records.clears.values()].flatMap((record) => {
      const { key, stamp, meta } = record;
      const isRemoved = isTombstone(record);
      // The store's own removals, as of an expired value, are nobody's writes.
      if (isRemoved && isDerived(stamp)) return [];
      const { updatedAt, expiry } = clock.correct(meta);
      const bytes = (): number => rounds.change(() => scope.bytesOf(record));
      return { address, key, isRemoved, stamp: madeAt(stamp), updatedAt, expiry, bytes };
    });
  }

  return {
    catchUp: () => disks.catchUp(),
    isLoaded: () => disks.isLoaded,
    isDestroyed: () => platform.isDestroyed,
    isDeclared: (address, key) => !!spaces.entryAt(address, key),
    list: (isChosen) =>
      rounds.change(() =>
        [...graph.scopes.values()].filter(({ address }) => isChosen(address)).flatMap(entriesIn),
      ),
  };
}
