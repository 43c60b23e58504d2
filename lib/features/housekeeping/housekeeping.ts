import { exhaustMap, filter, take } from 'rxjs';
import type { Declared } from '../../engine/entries/declared';
import { declarationOf } from '../../engine/entries/entry';
import { isOutdatedBy, type Space } from '../../engine/entries/spaces';
import type { Scope } from '../../engine/graph/scope';
import { givingWay } from '../../engine/saving/give-way';
import type { StoredRecord } from '../../model/format/record';
import type { Engine, Feature } from '../feature';

const SWEEP_DELAY = 3000;

/** Removes what nobody should find again, for every identity. */
export function startHousekeeping({ platform, memory, disks, writer }: Engine): Feature {
  const { clock } = platform;
  const { time } = platform.device;
  const { rounds, graph, spaces } = memory;
  const confirmed$ = memory.clock$.pipe(
    filter(() => clock.isConfirmed),
    take(1),
  );

  /** Removes a space's retired entries, and the data of its lower versions. */
  function prune(space: Space): void {
    for (const scope of graph.loadedScopes()) {
      const { address } = scope;
      if (isOutdatedBy(address.space, space.path)) {
        if (scope.values().length > 0) writer.clear(scope, '');
      } else if (spaces.at(address) === space) {
        writer.remove(scope, retiredIn(scope, space.entries[address.boundary]), 'delete');
      }
    }
  }

  /**
   * Parses what no call has asked for, in slices so that the page stays responsive. That shows the
   * other features each value that is due to expire or be folded.
   */
  async function sweep(): Promise<void> {
    const pause = givingWay(time);
    for (const scope of graph.loadedScopes()) {
      while (!scope.isParsed) {
        rounds.change(() => scope.parseSlice());
        await pause();
      }
      if (platform.isDestroyed) return;
    }
    disks.tidy();
    // Old tombstones go by a confirmed time, and the time server may not have answered yet.
    if (!clock.isConfirmed) confirmed$.subscribe(() => disks.tidy());
  }

  spaces.opened$.subscribe(prune);
  const idle$ = disks.loaded$.pipe(
    filter((arrivals) => arrivals.length > 0),
    exhaustMap(() => time.after(SWEEP_DELAY)),
  );
  platform.running.add(idle$.subscribe(() => void sweep()));

  return { afterLoad: () => spaces.all().forEach(prune) };
}

function retiredIn(scope: Scope, declared: Declared): StoredRecord[] {
  return declared.all.flatMap((entry) => {
    if (!entry.retired) return [];
    if (!entry.prefix) return scope.valueAt(entry.key) ?? [];
    // An exact name or a longer prefix may keep some of the keys.
    const isItsOwn = ({ key }: StoredRecord): boolean => declarationOf(declared.get(key)) === entry;
    return scope.values(entry.key).filter(isItsOwn);
  });
}
