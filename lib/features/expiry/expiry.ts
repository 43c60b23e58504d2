import { BehaviorSubject, merge, skip } from 'rxjs';
import { isTimed } from '../../engine/graph/graph';
import { lifeOf } from '../../engine/graph/life';
import type { Scope } from '../../engine/graph/scope';
import type { StoredRecord } from '../../model/format/record';
import { grouped } from '../../model/grouped';
import { MAX_TIME } from '../../model/limits';
import { Deadlines } from '../../platform/clock/deadlines';
import { whenDue } from '../../platform/clock/when-due';
import type { Engine, FeatureWith } from '../feature';

const AT_ONCE = -MAX_TIME;

export interface ExpiryCalls {
  /** Removes what has expired or, if `isForced`, all that would. Returns how many. */
  readonly cleanup: (scope: Scope, isForced: boolean) => number;
}

/** Ends values on time, with one timer for them all, and makes estimated times final. */
export function startExpiry({ platform, memory, disks, writer }: Engine): FeatureWith<ExpiryCalls> {
  const { clock, stamps, device } = platform;
  const { rounds, graph, reader, slotAt } = memory;
  const deadlines = new Deadlines<Scope>();
  const nextDeadline$ = new BehaviorSubject(Infinity);
  /** Expired values whose removal waits for a read of the disk. */
  const awaitingRead = new Set<StoredRecord>();
  let isResetting = false;

  /** Sets the timer once, after the change that may be adding many deadlines. */
  function resetTimer(): void {
    if (isResetting) return;
    isResetting = true;
    rounds.defer(() => {
      isResetting = false;
      nextDeadline$.next(deadlines.next);
    });
  }

  /** A draft, or a value with estimated times that are known by now. Neither takes a key to mend. */
  function needsRewrite({ kind, meta }: StoredRecord): boolean {
    return kind === 'draft' || (kind === 'value' && clock.correct(meta) !== meta);
  }

  /** Removes those of the values that have expired for good, and returns how many that was. */
  function review(scope: Scope, values: readonly { key: string }[]): number {
    const gone: StoredRecord[] = [];
    const rewritten: StoredRecord[] = [];
    for (const { key } of values) {
      const found = scope.valueAt(key);
      if (found && lifeOf(found, clock) === 'gone') reader.settleLifetime(slotAt(scope, key));
      const record = scope.valueAt(key);
      if (!record || awaitingRead.has(record)) continue;
      const life = lifeOf(record, clock);
      if (life !== 'live') graph.touch(scope, key);
      if (life === 'gone') {
        gone.push(record);
      } else if (needsRewrite(record) && !scope.loading) {
        const meta = { ...clock.correct(record.meta), keepsExpiry: undefined };
        rewritten.push({
          kind: 'value',
          key,
          stamp: stamps.after(record.stamp),
          meta,
          payload: record.payload,
        });
      } else if (life === 'live') {
        deadlines.add(scope, key, clock.expiryOf(record.meta) ?? Infinity);
      }
    }
    resetTimer();
    if (scope.loading) return 0;
    graph.commit(scope, rewritten);
    if (gone.length > 0 && disks.mayHoldNews(scope.address)) void removeAfterReading(scope, gone);
    else writer.remove(scope, gone, 'expire');
    return gone.length;
  }

  /** Another tab may have renewed a value by an edit, and the removal would take that edit's value away. */
  async function removeAfterReading(scope: Scope, gone: readonly StoredRecord[]): Promise<void> {
    for (const record of gone) awaitingRead.add(record);
    const unheard = await disks.readUnheard(scope.address);
    for (const record of gone) awaitingRead.delete(record);
    if (!unheard || platform.isDestroyed) return;
    const edited = new Set(unheard.flatMap(({ kind, key }) => (kind === 'patch' ? key : [])));
    const unchanged = gone.filter((record) => scope.valueAt(record.key) === record);
    rounds.change(() => {
      const inMemoryOnly = writer.tombstonesFor(
        unchanged.filter(({ key }) => edited.has(key)),
        'expire',
      );
      graph.merge(scope, inMemoryOnly, 'this tab');
      writer.remove(
        scope,
        unchanged.filter(({ key }) => !edited.has(key)),
        'expire',
      );
    });
  }

  function isDue(): boolean {
    return deadlines.next < Infinity && deadlines.next <= clock.now();
  }

  function removeDue(): void {
    if (!isDue()) return;
    rounds.change(() => {
      const due = grouped(deadlines.takeDue(clock.now()), ({ owner }) => owner);
      for (const [scope, values] of due) review(scope, values);
      resetTimer();
    });
  }

  function reviewAll(): void {
    deadlines.clear();
    for (const scope of graph.scopes.values()) {
      if (scope.parsed.winners.size > 0) review(scope, scope.values().filter(isTimed));
    }
    graph.touchAll();
    resetTimer();
  }

  graph.timed$.subscribe(({ scope, record }) => {
    const at = needsRewrite(record) ? AT_ONCE : (clock.expiryOf(record.meta) ?? Infinity);
    deadlines.add(scope, record.key, at);
    if (at < nextDeadline$.value) resetTimer();
  });
  // A read may find a value expired before the timer does, as after sleep.
  reader.expired$.subscribe(({ scope, key }) => {
    // On an unconfirmed clock nothing is removed, and the clock's own change wakes the graph.
    if (clock.isConfirmed && !scope.loading) deadlines.add(scope, key, AT_ONCE);
    if (isDue()) rounds.defer(removeDue);
  });
  memory.clock$.pipe(skip(1)).subscribe(() => rounds.change(reviewAll));
  // The timer looks at the clock more often while somebody is watching.
  merge(graph.watched$, disks.tab.wake$).subscribe(resetTimer);
  const timer$ = nextDeadline$.pipe(
    whenDue(
      () => clock.now(),
      device.time.after,
      () => graph.isWatched,
    ),
  );
  platform.running.add(merge(timer$, disks.arrived$, disks.tab.wake$).subscribe(removeDue));

  function cleanup(scope: Scope, isForced: boolean): number {
    const timed = scope.values().filter(({ meta }) => meta.expiry !== null);
    if (!isForced) return review(scope, timed);
    writer.remove(scope, timed, 'expire');
    return timed.length;
  }

  return { calls: { cleanup }, beforeWrite: removeDue, afterLoad: removeDue };
}
