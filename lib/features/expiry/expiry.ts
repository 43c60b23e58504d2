import { BehaviorSubject, skip, type Observable } from 'rxjs';
import type { Clock } from '../../platform/clock/clock';
import { Deadlines } from '../../platform/clock/deadlines';
import { whenDue } from '../../platform/clock/when-due';
import { isTimed, type Graph } from '../../engine/graph/graph';
import { expiryOf, lifeOf } from '../../engine/graph/life';
import type { Rounds } from '../../engine/graph/rounds';
import type { Scope } from '../../engine/graph/scope';
import type { After } from '../../platform/device/device';
import { grouped } from '../../model/grouped';
import { MAX_TIME } from '../../model/limits';
import type { StoredRecord } from '../../model/format/record';
import type { Stamps } from '../../model/format/stamp';
import type { Remove } from '../../engine/writing/removals';

const AT_ONCE = -MAX_TIME;

export interface Expiry {
  /** The timer. It emits when `runDue` has work. */
  readonly due$: Observable<unknown>;
  /** A read has found a value expired before the timer did, as after sleep. */
  readonly notice: (place: { scope: Scope; key: string }) => void;
  /** Ends what is overdue. If nothing is, it costs next to nothing. */
  readonly runDue: () => void;
  /** Sets the timer anew, which looks at the clock more often once somebody listens. */
  readonly arm: () => void;
  /** Removes those of the values that have expired for good, and returns how many that was. */
  readonly review: (scope: Scope, values: readonly { key: string }[]) => number;
}

/** Ends values on time, with one timer for them all, and makes estimated times final. */
export function startExpiry(
  graph: Pick<Graph, 'timed$' | 'changes$' | 'scopes' | 'touch' | 'touchAll' | 'commit' | 'cells'>,
  rounds: Rounds,
  clock: Clock,
  /** Replays, and emits whenever expiries must be judged anew. */
  clock$: Observable<unknown>,
  after: After,
  stamps: Pick<Stamps, 'after'>,
  remove: Remove,
  /** Applies a key's patches, where that can be done, since they decide its lifetime. */
  fold: (scope: Scope, key: string) => void,
): Expiry {
  const deadlines = new Deadlines<Scope>();
  const next$ = new BehaviorSubject(Infinity);
  const boundaries = Object.values(graph.cells);
  let isArming = false;

  /** Sets the timer once, after the change that may be adding many deadlines. */
  function arm(): void {
    if (isArming) return;
    isArming = true;
    rounds.defer(() => {
      isArming = false;
      next$.next(deadlines.next);
    });
  }

  /** A draft, or a value with estimated times that are known by now. Neither takes a key to mend. */
  function needsRewrite({ kind, meta }: StoredRecord): boolean {
    return kind === 'draft' || (kind === 'value' && clock.correct(meta) !== meta);
  }

  function review(scope: Scope, values: readonly { key: string }[]): number {
    const gone: StoredRecord[] = [];
    const rewritten: StoredRecord[] = [];
    for (const { key } of values) {
      const found = scope.valueAt(key);
      if (found?.kind === 'patch' && lifeOf(found, clock) === 'gone') fold(scope, key);
      const record = scope.valueAt(key);
      if (!record) continue;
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
        deadlines.add(scope, key, expiryOf(record.meta, clock) ?? Infinity);
      }
    }
    arm();
    if (scope.loading) return 0;
    graph.commit(scope, rewritten);
    remove(scope, gone, 'expire');
    return gone.length;
  }

  function isDue(): boolean {
    return deadlines.next < Infinity && deadlines.next <= clock.now();
  }

  function runDue(): void {
    if (!isDue()) return;
    rounds.change(() => {
      const due = grouped(deadlines.takeDue(clock.now()), ({ owner }) => owner);
      for (const [scope, values] of due) review(scope, values);
      arm();
    });
  }

  function reviewAll(): void {
    deadlines.clear();
    for (const scope of graph.scopes.values()) {
      if (scope.parsed.winners.size > 0) review(scope, scope.values().filter(isTimed));
    }
    graph.touchAll();
    arm();
  }

  graph.timed$.subscribe(({ scope, record }) => {
    const at = needsRewrite(record) ? AT_ONCE : (expiryOf(record.meta, clock) ?? Infinity);
    deadlines.add(scope, record.key, at);
    if (at < next$.value) arm();
  });
  // The timer looks at the clock more often while somebody is watching.
  for (const { started$ } of boundaries) started$.subscribe(arm);
  clock$.pipe(skip(1)).subscribe(() => rounds.change(reviewAll));
  const isWatched = (): boolean =>
    graph.changes$.observed || boundaries.some((cells) => cells.isWatched);

  return {
    due$: next$.pipe(whenDue(() => clock.now(), after, isWatched)),
    runDue,
    arm,
    review,
    notice({ scope, key }) {
      // On an unconfirmed clock nothing is removed, and the clock's own change wakes the graph.
      if (clock.isConfirmed && !scope.loading) deadlines.add(scope, key, AT_ONCE);
      if (isDue()) rounds.defer(runDue);
    },
  };
}
