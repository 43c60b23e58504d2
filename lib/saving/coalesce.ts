import { buffer, map, pipe, type Observable, type OperatorFunction } from 'rxjs';
import { LARGE_RECORD } from '../backends/layout';
import type { Address } from '../model/address';
import { byScope, type Batch } from '../model/batch';

/** Work on the disk that must keep its place in the queue, such as finishing an erase. */
export type Chore = () => Promise<void>;

export type Job = Batch | Chore;

/** Batches of one scope and generation, to be saved as one string. */
export interface Commit {
  readonly address: Address;
  readonly generation: number;
  readonly batches: Batch[];
}

export interface Turn<C extends Commit = Commit> {
  readonly chores: Chore[];
  readonly commits: C[];
}

/** Reading a much longer string back would hold up the page. */
const MAX_COMMIT_SIZE = 1024 * 1024;

export function isBatch(job: Job): job is Batch {
  return typeof job !== 'function';
}

/** Gathers jobs until `start$` emits, and makes one commit of each scope's batches. */
export function coalesce(start$: Observable<unknown>): OperatorFunction<Job, Turn> {
  return pipe(
    buffer(start$),
    map((jobs) => ({
      chores: jobs.filter((job): job is Chore => !isBatch(job)),
      commits: byScope(jobs.filter(isBatch).filter(({ records }) => records.length > 0)).flatMap(
        cutToSize,
      ),
    })),
  );
}

/**
 * Cuts a scope's batches into commits. A large value gets one of its own, which the later writes to
 * its key join, since encoding then keeps only the last.
 */
function cutToSize(all: [Batch, ...Batch[]]): Commit[] {
  const { address, generation } = all[0];
  const commits: Commit[] = [];
  const homes = new Map<string, Commit>();
  /** How much more the last commit takes. */
  let room = 0;
  for (const batch of all) {
    const large = batch.records.find(
      ({ key, payload }) => payload.length > LARGE_RECORD || homes.has(key),
    );
    let commit = large ? homes.get(large.key) : room > 0 && commits.at(-1);
    if (!commit) {
      commits.push((commit = { address, generation, batches: [] }));
      room = large ? 0 : MAX_COMMIT_SIZE;
    }
    commit.batches.push(batch);
    if (large) homes.set(large.key, commit);
    else for (const { payload } of batch.records) room -= payload.length;
  }
  return commits;
}
