import { buffer, map, pipe, type Observable, type OperatorFunction } from 'rxjs';
import type { Address } from '../model/address';
import type { Batch } from '../model/batch';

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
      commits: toCommits(jobs.filter(isBatch)),
    })),
  );
}

export function toCommits(batches: readonly Batch[]): Commit[] {
  const commits: Commit[] = [];
  const open = new Map<string, { commit: Commit; size: number }>();
  for (const batch of batches) {
    const { address, generation, records } = batch;
    if (records.length === 0) continue;
    let last = open.get(address.id);
    if (last?.commit.generation !== generation || last.size > MAX_COMMIT_SIZE) {
      last = { commit: { address, generation, batches: [] }, size: 0 };
      open.set(address.id, last);
      commits.push(last.commit);
    }
    last.commit.batches.push(batch);
    for (const { payload } of records) last.size += payload.length;
  }
  return commits;
}
