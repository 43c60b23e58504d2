import type { Subject } from 'rxjs';
import type { Graph } from '../engine/graph/graph';
import type { Rounds } from '../engine/graph/rounds';
import type { Savers } from '../engine/saving/disks';

/** Saves what it can, and then ends the store and its streams. */
export async function destroy(
  graph: Pick<Graph, 'cells' | 'scopes'>,
  savers: Pick<Savers, 'isIdle' | 'flush' | 'all'>,
  rounds: Rounds,
  spill: () => void,
  /** Frees timers, channels and handlers, and drops the keys. */
  stop: () => void,
  streams: readonly Pick<Subject<unknown>, 'complete'>[],
): Promise<void> {
  for (const cells of Object.values(graph.cells)) cells.complete();
  // With nothing to save it ends in the same frame, as marble tests expect.
  if (!savers.isIdle && !(await savers.flush())) spill();
  rounds.change(() => {
    stop();
    for (const saver of savers.all) {
      saver.queue?.close();
      saver.close?.();
    }
    for (const scope of graph.scopes.values()) scope.reset();
    for (const stream$ of streams) rounds.defer(() => stream$.complete());
  });
}
