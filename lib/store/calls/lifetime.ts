import { ignoreElements, merge, Observable, share, tap } from 'rxjs';
import type { AnyContextStore } from '../../api';
import { changeEvents } from './change-events';
import type { Context } from './context';

type LifetimeCalls = Pick<
  AnyContextStore,
  'events$' | 'status$' | 'clock$' | 'getServerTime' | 'ready' | 'flush' | 'destroy'
>;

/** The calls that are about the store as a whole, from loading until it is destroyed. */
export function lifetimeCalls({ platform, memory, disks }: Context): LifetimeCalls {
  const { rounds, graph, events } = memory;

  // These cost copies of the values, so they are made only while somebody listens.
  const changes$ = new Observable<never>((subscriber) => {
    graph.changes$
      .pipe(changeEvents(memory, platform.clock), tap(events.emit), ignoreElements())
      .subscribe(subscriber);
    graph.watched$.next();
  }).pipe(share());

  async function destroy(): Promise<void> {
    platform.isDestroyed = true;
    for (const cells of Object.values(graph.cells)) cells.complete();
    // With nothing to save it ends in the same frame, as marble tests expect.
    if (!disks.isIdle && !(await disks.flush())) disks.safeguard.spill();
    rounds.change(() => platform.running.unsubscribe());
  }
  let destroyed: Promise<void> | undefined;

  return {
    events$: merge(events.all$, changes$),
    status$: disks.status.status$.asObservable(),
    clock$: memory.clock$.asObservable(),
    getServerTime: () => platform.clock.serverTime(),
    ready: () => disks.status.ready,
    flush: () => disks.flush(),
    destroy: () => (destroyed ??= destroy()),
  };
}
