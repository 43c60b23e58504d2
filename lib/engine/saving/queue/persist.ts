import { concatMap, type ObservableInput, type OperatorFunction } from 'rxjs';
import type { Address } from '../../../model/format/address';
import { holdsEdits, isRemoval } from '../../../model/format/batch';
import { errorName, isQuotaError } from '../../../model/errors';
import { grouped } from '../../../model/grouped';
import type { Chore, Job, Turn } from './coalesce';
import { encoded, type EncodedCommit } from './encode';

export interface Failure {
  readonly jobs: readonly Job[];
  readonly error: unknown;
  readonly address?: Address;
}

export interface Outcome {
  readonly saved: Job[];
  readonly failures: Failure[];
  /** How many characters were written. */
  size: number;
}

/** Enough to single out one bad batch among thousands, yet few when the whole disk is down. */
const MAX_SPLITS = 16;

/** Saves one turn at a time, and emits what became of each job. It never errors. */
export function persist(
  write: (commit: EncodedCommit) => Promise<number>,
): OperatorFunction<Turn<EncodedCommit>, Outcome> {
  return concatMap((turn): ObservableInput<Outcome> => saveTurn(turn, write));
}

async function saveTurn(
  { chores, commits }: Turn<EncodedCommit>,
  write: (commit: EncodedCommit) => Promise<number>,
): Promise<Outcome> {
  const outcome: Outcome = { saved: [], failures: [], size: 0 };
  let splits = 0;

  const run = async (chore: Chore): Promise<void> => {
    try {
      await chore();
      outcome.saved.push(chore);
    } catch (error) {
      outcome.failures.push({ jobs: [chore], error });
    }
  };

  // A failed commit is tried again in halves, so one value cannot hold up the others.
  const save = async (commit: EncodedCommit): Promise<void> => {
    const { address, batches } = commit;
    try {
      // Added after the wait, since the commits of a turn are written side by side.
      const size = await write(commit);
      outcome.size += size;
      for (const batch of batches) outcome.saved.push(batch);
    } catch (error) {
      if (batches.length < 2 || errorName(error) === 'TimeoutError' || ++splits > MAX_SPLITS) {
        outcome.failures.push({ jobs: batches, error, address });
        return;
      }
      // On a full disk the removals go first, since they make the room that the others need.
      if (isQuotaError(error)) batches.sort((a, b) => +isRemoval(b) - +isRemoval(a));
      const half = batches.length >> 1;
      await save(encoded({ ...commit, batches: batches.slice(0, half) }));
      await save(encoded({ ...commit, batches: batches.slice(half) }));
    }
  };

  // An edit must not get ahead of its value, which may have been written under a stand-in generation.
  const saveScope = async (own: EncodedCommit[]): Promise<void> => {
    if (own.some(({ batches }) => batches.some(holdsEdits))) for (const one of own) await save(one);
    else await Promise.all(own.map(save));
  };

  for (const chore of chores) await run(chore);
  await Promise.all([...grouped(commits, ({ address }) => address.id).values()].map(saveScope));
  return outcome;
}
