// Shares the histories out over worker threads, in rounds that each have a seed of their own.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { check, type Failure, type Result, type Run } from './check';

const ROUND = 1000;

/** Shrinking is slow, and a fault that is met this often needs no more examples. */
const MAX_FAILURES = 10;

class Tally {
  passed = 0;
  readonly failures: Failure[] = [];
  readonly #reached: Record<string, number> = {};
  readonly #start = Date.now();

  add({ passed, reached, failure }: Result): void {
    this.passed += passed;
    for (const name in reached) this.#reached[name] = (this.#reached[name] ?? 0) + reached[name];
    if (failure) {
      this.failures.push(failure);
      console.error(`${failure.message}\nReplay it: ${commandFor(failure)}`);
    }
    console.log(`${this.passed} passed in ${Math.round((Date.now() - this.#start) / 1000)} s`);
  }

  summarize(histories: number): void {
    console.log('Histories that reached each case:');
    for (const name of Object.keys(this.#reached).sort()) {
      console.log(`${String(this.#reached[name]).padStart(8)}  ${name}`);
    }
    const failed = this.failures.length;
    if (failed === 0) return;
    const left = histories - this.passed - failed;
    console.error(`${this.passed} passed, ${failed} failed, ${left} not judged. To replay:`);
    for (const failure of this.failures) console.error(`  ${commandFor(failure)}`);
  }
}

const commandFor = ({ replay }: Failure) => `${replay} npm run test:soak`;

async function soak(): Promise<void> {
  const path = process.env.REPLAY || undefined;
  const seed = Number(process.env.SEED ?? Math.floor(Math.random() * 1e9));
  if (!Number.isSafeInteger(seed)) throw new Error('SEED must be a whole number.');
  const histories = path ? 1 : countFromEnvironment('HISTORIES', 100_000);
  const workers = countFromEnvironment('WORKERS', availableParallelism());
  const rounds = Array.from({ length: Math.ceil(histories / ROUND) }, (_, index) => ({
    seed: seed + index,
    histories: Math.min(ROUND, histories - index * ROUND),
    path,
  }));

  console.log(`Playing ${histories} histories from SEED=${seed}.`);
  const tally = new Tally();
  const threads = Math.min(workers, rounds.length);
  await Promise.all(Array.from({ length: threads }, () => work(rounds, tally)));
  tally.summarize(histories);
  if (tally.failures.length > 0) process.exitCode = 1;
}

function countFromEnvironment(name: string, otherwise: number): number {
  const count = Number(process.env[name] ?? otherwise);
  if (Number.isSafeInteger(count) && count > 0) return count;
  throw new Error(`${name} must be a whole number above 0.`);
}

/** Plays rounds in one thread. What a failure leaves of a round goes back into the queue. */
async function work(rounds: Run[], tally: Tally): Promise<void> {
  let worker = new Worker(__filename);
  for (
    let run = rounds.shift();
    run && tally.failures.length < MAX_FAILURES;
    run = rounds.shift()
  ) {
    try {
      worker.postMessage(run);
      const [result] = (await once(worker, 'message')) as [Result];
      tally.add(result);
      const played = result.passed + 1;
      if (played < run.histories) {
        rounds.unshift({
          ...run,
          skip: (run.skip ?? 0) + played,
          histories: run.histories - played,
        });
      }
    } catch (error) {
      tally.add({ passed: 0, reached: {}, failure: uncaught(run, error) });
      worker = new Worker(__filename);
    }
  }
  await worker.terminate();
}

/** An uncaught error ends the thread, which cannot tell any more which history caused it. */
function uncaught({ seed, histories, skip = 0, path }: Run, error: unknown): Failure {
  return {
    message: `An uncaught error ended the round of seed ${seed}: ${(error as Error)?.stack ?? error}`,
    replay: `SEED=${seed} ${path ? `REPLAY=${path}` : `HISTORIES=${skip + histories}`}`,
  };
}

if (isMainThread) {
  soak().catch((error: Error) => {
    console.error(error.message);
    process.exit(1);
  });
} else {
  parentPort?.on('message', async (run: Run) => parentPort?.postMessage(await check(run)));
}
