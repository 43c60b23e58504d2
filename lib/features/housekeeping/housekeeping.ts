import { exhaustMap, filter } from 'rxjs';
import { isOutdatedBy, type Space } from '../../engine/entries/spaces';
import { givingWay } from '../../engine/saving/give-way';
import type { Engine, Feature } from '../feature';

const SWEEP_DELAY = 3000;

/** Removes what nobody should find again, for every identity. */
export function startHousekeeping({ platform, memory, disks, writer }: Engine): Feature {
  const { time } = platform.device;
  const { rounds, graph, spaces } = memory;

  /** Removes a space's retired entries, and the data of its lower versions. */
  function prune(space: Space): void {
    for (const scope of graph.loadedScopes()) {
      const { address } = scope;
      if (isOutdatedBy(address.space, space.path)) {
        if (scope.values().length > 0) writer.clear(scope, '');
      } else if (spaces.at(address) === space) {
        const entries = [...space.entries[address.boundary].values()];
        const values = entries.flatMap(({ key, retired }) => (retired && scope.valueAt(key)) || []);
        writer.remove(scope, values, 'delete');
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
  }

  spaces.opened$.subscribe(prune);
  const idle$ = disks.loaded$.pipe(
    filter((arrivals) => arrivals.length > 0),
    exhaustMap(() => time.after(SWEEP_DELAY)),
  );
  platform.running.add(idle$.subscribe(() => void sweep()));

  return { afterLoad: () => spaces.all().forEach(prune) };
}
