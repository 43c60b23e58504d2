import fc from 'fast-check';
import { Coverage } from './coverage';
import { histories as arbitraryHistories } from './history';
import { play } from './play';

export interface Run {
  readonly seed: number;
  readonly histories: number;
  /** How many of the seed's histories come before the first one to play. */
  readonly skip?: number;
  /** Goes straight to one history of the seed, as a failure's `REPLAY` gives it. */
  readonly path?: string;
}

export interface Failure {
  readonly message: string;
  /** The variables that make the soak repeat it. */
  readonly replay: string;
}

export interface Result {
  readonly passed: number;
  /** In how many histories each hard case came up. */
  readonly reached: Record<string, number>;
  readonly failure?: Failure;
}

/** Every tenth seed gives long histories. They go deeper, and cost more than twice as much. */
const maxStepsOf = (seed: number) => (seed % 10 === 0 ? 60 : 20);

/** Plays random histories up to the first that fails, and shrinks that one. */
export async function check({ seed, histories, skip = 0, path }: Run): Promise<Result> {
  const coverage = new Coverage();
  let isShrinking = false;
  const property = fc.asyncProperty(arbitraryHistories(maxStepsOf(seed)), (history) =>
    play(history, isShrinking ? new Coverage() : coverage).catch((error: unknown) => {
      isShrinking = true;
      throw error;
    }),
  );
  const result = await fc.check(property, {
    seed,
    path: path ?? String(skip),
    numRuns: histories,
    // Unbiased, or half of the histories would be only a few steps long.
    unbiased: true,
    endOnFailure: path !== undefined,
  });
  const reached = coverage.histories;
  if (!result.failed) return { passed: histories, reached };

  const { setup, steps, entropy } = result.counterexample?.[0] ?? { steps: [], entropy: 0 };
  const error = result.errorInstance as Error;
  const message = [
    `A history of seed ${seed} failed: ${path ? error.stack : error.message}`,
    ...[{ entropy }, setup, ...steps].map((part) => `  ${JSON.stringify(part)}`),
  ].join('\n');
  const replay = `SEED=${seed} REPLAY=${result.counterexamplePath}`;
  return { passed: result.numRuns - 1, reached, failure: { message, replay } };
}
