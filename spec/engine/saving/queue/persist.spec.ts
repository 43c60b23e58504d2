import { firstValueFrom, of, Subject } from 'rxjs';
import { timeoutError } from '../../../../lib/platform/backends/with-deadlines';
import { coalesce, type Job } from '../../../../lib/engine/saving/queue/coalesce';
import { encode, type EncodedCommit } from '../../../../lib/engine/saving/queue/encode';
import { persist, type Outcome } from '../../../../lib/engine/saving/queue/persist';
import { itMirrorsASilentSource, settle } from '../../../model/support/marbles';
import { batch, recordsIn, USER } from '../../../model/support/records';

const keysOf = (commit: EncodedCommit) =>
  recordsIn(commit.text())
    .map(({ key }) => key)
    .join('');

function saveAll(jobs: Job[], write: (commit: EncodedCommit) => Promise<void>): Promise<Outcome> {
  return firstValueFrom(of(...jobs).pipe(coalesce(new Subject()), encode(), persist(write)));
}

// Writes are promises, which virtual time cannot drive, so only the shared cases are marbles.
describe('persist', () => {
  const error = new Error('Full');

  itMirrorsASilentSource(() => persist(() => Promise.resolve()));

  it('starts a turn only when the one before it has ended', async () => {
    const [jobs$, start$] = [new Subject<Job>(), new Subject<void>()];
    const [a, b] = [batch('a'), batch('b')];
    const finish: (() => void)[] = [];
    const saved: Job[][] = [];
    const write = () => new Promise<void>((resolve) => finish.push(resolve));
    jobs$
      .pipe(coalesce(start$), encode(), persist(write))
      .subscribe((one) => saved.push(one.saved));

    for (const job of [a, b]) {
      jobs$.next(job);
      start$.next();
    }
    await settle();
    expect([finish.length, saved]).toEqual([1, []]);

    finish[0]();
    await settle();
    expect([finish.length, saved]).toEqual([2, [[a]]]);
  });

  it('runs chores before commits, and a failed one holds nothing up', async () => {
    const log: string[] = [];
    const failing = () => Promise.reject(error);
    const chore = () => settle().then(() => void log.push('chore'));
    const a = batch('a');

    const outcome = await saveAll([a, failing, chore], async (one) => void log.push(keysOf(one)));

    expect(log).toEqual(['chore', 'a']);
    expect(outcome).toMatchObject({ saved: [chore, a], failures: [{ jobs: [failing], error }] });
  });

  it('singles out the one batch among a thousand that cannot be saved, and keeps it whole', async () => {
    const jobs = Array.from({ length: 1000 }, (_, index) =>
      batch(index === 617 ? 'y!' : 'x', index),
    );

    const { saved, failures } = await saveAll(jobs, async (commit) => {
      if (keysOf(commit).includes('!')) throw error;
    });

    expect(saved).toHaveLength(999);
    expect(failures).toMatchObject([{ jobs: [jobs[617]], error }]);
  });

  it('saves one scope though another fails', async () => {
    const [device, user] = [batch('a'), batch('u', 1, { address: USER })];

    const outcome = await saveAll([user, device], async ({ address }) => {
      if (address === USER) throw error;
    });

    expect(outcome).toMatchObject({
      saved: [device],
      failures: [{ jobs: [user], error, address: USER }],
    });
  });

  it.each([
    ['is down', error, 40],
    ['does not answer', timeoutError(), 1],
  ])('does not hammer a disk that %s', async (_, reason, mostTries) => {
    const jobs = Array.from({ length: 500 }, (_, index) => batch('x', index));
    const write = jest.fn(() => Promise.reject(reason));

    const { failures } = await saveAll(jobs, write);

    expect(failures.flatMap((failure) => failure.jobs)).toEqual(jobs);
    expect(write.mock.calls.length).toBeLessThanOrEqual(mostTries);
  });
});
