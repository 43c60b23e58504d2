import { map, NEVER } from 'rxjs';
import { coalesce, type Job } from '../../../../lib/engine/saving/queue/coalesce';
import { marbles } from '../../../model/support/marbles';
import { batch, DEVICE, record, USER } from '../../../model/support/records';

const commit = (...batches: ReturnType<typeof batch>[]) => {
  const { address, generation } = batches[0];
  return expect.objectContaining({ address, generation, batches });
};

describe('coalesce', () => {
  const [a, b, c] = [batch('a'), batch('b'), batch('c')];

  it(
    'makes one commit of all that arrives before each start, and of what is left at the end',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const jobs = cold(' -a-b---c-|', { a, b, c });
      const start = cold('-----s------s');
      const subs = '      ^--------!';
      const expected = '  -----x---(y|)';

      expectObservable(jobs.pipe(coalesce(start))).toBe(expected, {
        x: { chores: [], commits: [commit(a, b)] },
        y: { chores: [], commits: [commit(c)] },
      });
      expectSubscriptions(jobs.subscriptions).toBe(subs);
      expectSubscriptions(start.subscriptions).toBe(subs);
    }),
  );

  it(
    'keeps scopes, generations and chores apart, and drops a batch that was emptied',
    marbles(({ cold, expectObservable }) => {
      const [u, g] = [0, 7].map((generation) => batch('u', 1, { address: USER, generation }));
      const h = () => Promise.resolve();
      const jobs = cold<Job>('auhgeb-', { a, b, u, g, h, e: batch('') });
      const start = cold('    ------s');
      const expected = '      ------x';

      expectObservable(jobs.pipe(coalesce(start))).toBe(expected, {
        x: { chores: [h], commits: [commit(a, b), commit(u), commit(g)] },
      });
    }),
  );

  it(
    'starts a new commit once one is large, but never splits a batch',
    marbles(({ cold, expectObservable }) => {
      const payload = 'x'.repeat(4_000_000);
      const records = [...'xyz'].map((key) => record('value', key, 1, { payload }));
      const jobs = cold(' alb-', { a, b, l: { address: DEVICE, generation: 0, records } });
      const start = cold('---s');
      const expected = '  ---x';

      const sizes$ = jobs.pipe(
        coalesce(start),
        map(({ commits }) =>
          commits.map(({ batches }) => batches.map((one) => one.records.length)),
        ),
      );

      expectObservable(sizes$).toBe(expected, { x: [[1], [3, 1]] });
    }),
  );

  it(
    'keeps the writes to a large value in one commit, which then holds it once',
    marbles(({ cold, expectObservable }) => {
      const payload = 'x'.repeat(2_000_000);
      const [p, q, r, s] = [...'xyxy'].map((key, stamp) => {
        return {
          address: DEVICE,
          generation: 0,
          records: [record('value', key, stamp, { payload })],
        };
      });
      const jobs = cold(' pqrs-', { p, q, r, s });
      const start = cold('----s');
      const expected = '  ----x';

      const keys$ = jobs.pipe(
        coalesce(start),
        map(({ commits }) =>
          commits.map(({ batches }) => batches.map((one) => one.records[0].key)),
        ),
      );

      expectObservable(keys$).toBe(expected, {
        x: [
          ['x', 'x'],
          ['y', 'y'],
        ],
      });
    }),
  );

  it(
    'emits nothing until it is told to start, and lets go on unsubscribing',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const jobs = cold('-a-b---c', { a, b, c });
      const subs = '     ^----!';

      expectObservable(jobs.pipe(coalesce(NEVER)), subs).toBe('-');
      expectSubscriptions(jobs.subscriptions).toBe(subs);
    }),
  );

  it(
    'passes an error of its source on',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const jobs = cold(' -a-#', { a });
      const start = cold('-----s');
      const subs = '      ^--!';
      const expected = '  ---#';

      expectObservable(jobs.pipe(coalesce(start))).toBe(expected);
      expectSubscriptions(start.subscriptions).toBe(subs);
    }),
  );
});
