import { buffer, map, pipe, type Observable, type OperatorFunction } from 'rxjs';
import type { Address } from '../../../model/format/address';
import { byScope, holdsEdits, type Batch } from '../../../model/format/batch';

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

interface Part {
  readonly batches: Batch[];
  size: number;
}

const TOLERATED_WASTE = 1 / 16;

/** A second copy of a smaller payload costs less than looking for it. */
const SMALL = 1024;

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
 * Cuts a scope's batches into commits, from the newest back. A large value that is written again and
 * again stays in one part, however full, since encoding then keeps only its last copy.
 */
function cutToSize(all: [Batch, ...Batch[]]): Commit[] {
  const { address, generation } = all[0];
  // Commits are written side by side, and an edit must not get ahead of its value.
  if (all.some(holdsEdits)) return [{ address, generation, batches: all }];
  let open: Part = { batches: [], size: 0 };
  const parts = [open];
  const homes = new Map<string, Part>();
  for (const batch of all.reverse()) {
    let part = homeFor(batch, homes);
    if (!part && open.size > MAX_COMMIT_SIZE) parts.push((open = { batches: [], size: 0 }));
    part ??= open;
    part.batches.push(batch);
    for (const { key, payload } of batch.records) {
      const isLarge = payload.length > SMALL;
      if (!isLarge || homes.get(key) !== part) part.size += payload.length;
      if (isLarge) homes.set(key, part);
    }
  }
  return parts
    .reverse()
    .map(({ batches }) => ({ address, generation, batches: batches.reverse() }));
}

/** The part that replaces a record of this batch, if a second copy of that would matter. */
function homeFor({ records }: Batch, homes: ReadonlyMap<string, Part>): Part | undefined {
  for (const { key, payload } of records) {
    const home = homes.get(key);
    if (home && payload.length > home.size * TOLERATED_WASTE) return home;
  }
  return undefined;
}
