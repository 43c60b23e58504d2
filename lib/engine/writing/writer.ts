import { Subject } from 'rxjs';
import type { Graph } from '../graph/graph';
import type { Scope } from '../graph/scope';
import { grouped } from '../../model/grouped';
import type { EarlyWrites } from './early-writes';
import type { Accepted, Edit } from './edit';
import type { Prepare } from './prepare';
import { isRefusal, type CallWrites, type Step } from './step';

/** Applies all the edits, or none and throws. Returns how many had something to do. */
export type Write = (edits: readonly Edit[]) => number;

/** Runs each call's edits through the write pipeline, and hands what it accepts to the graph. */
export function createWriter(
  prepare: Prepare,
  accept: Step<Edit, Accepted>,
  graph: Pick<Graph, 'commit'>,
  early: Pick<EarlyWrites, 'add'>,
): Write {
  const edits$ = new Subject<readonly Edit[]>();
  // The pipe is synchronous, so its answer is here when `next` returns. The call goes on with it
  // outside the pipe, where a throw reaches the caller.
  let outcome: CallWrites<Accepted> = [];

  edits$.pipe(accept).subscribe((writes) => (outcome = writes));

  const handOver = (scope: Scope, writes: readonly Accepted[]): void => {
    if (scope.loading) early.add(scope, writes);
    else {
      const records = writes.map(({ record }) => record);
      graph.commit(scope, records, writes[0]?.write.edit.signIn ? 'this tab' : 'replay');
    }
  };

  return (edits) => {
    prepare(edits);
    edits$.next(edits);
    const writes = outcome;
    // It would keep the last value in memory after its key is revoked.
    outcome = NONE;
    if (isRefusal(writes)) throw writes.error;
    // Grouping would be a good part of the cost of a single write.
    if (writes.length === 1) handOver(scopeOf(writes[0] as Accepted), writes);
    else for (const [scope, part] of grouped(writes, scopeOf)) handOver(scope, part);
    return writes.length;
  };
}

const NONE: readonly Accepted[] = [];

function scopeOf({ write }: Accepted): Scope {
  return write.edit.slot.scope;
}
