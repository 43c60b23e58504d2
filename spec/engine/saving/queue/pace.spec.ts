import { NEVER, race, take } from 'rxjs';
import { pace, whileSpillable } from '../../../../lib/engine/saving/queue/pace';
import { itMirrorsASilentSource, marbles } from '../../../model/support/marbles';
import { batch, record } from '../../../model/support/records';

const KB = 1024;
const go = { g: undefined };

describe('pace', () => {
  itMirrorsASilentSource(({ after }) => pace(after));

  it(
    'lets the next save start at once after a small one, and else after a millisecond for each KB',
    marbles(({ cold, expectObservable, expectSubscriptions, after }) => {
      const saves = { s: { size: 32 * KB }, m: { size: 40 * KB }, l: { size: 9000 * KB } };
      const source = cold('s m 99ms l|', saves);
      const subs = '       ^ 101ms !';
      const expected = '   g 40ms g 1059ms (g|)';

      expectObservable(source.pipe(pace(after))).toBe(expected, go);
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it(
    'ends a wait when told to',
    marbles(({ cold, hot, expectObservable, after }) => {
      const source = cold('-l', { l: { size: 500 * KB } });
      const hurry$ = hot(' ----h-h');
      const expected = '   ----g';

      expectObservable(source.pipe(pace((ms) => race(after(ms), hurry$)))).toBe(expected, go);
    }),
  );
});

describe('jobs that wait', () => {
  const notes = (used = 0) => ({
    exists: true,
    set: () => true,
    remove: () => undefined,
    names: () => ['x'],
    get: () => ({ length: used }) as string,
  });
  const write = (key: string, length: number) =>
    batch('', 0, { records: [record('value', key, 1, { payload: { length } as string })] });
  const jobs = {
    a: write('a', 7e5),
    b: write('b', 7e5),
    c: write('c', 7e5),
    h: () => Promise.resolve(),
  };

  it.each([
    ['may while they fit, however often a value is written', notes(), false, 'aaaab', '-'],
    ['go when they no longer fit', notes(), false, 'aab-c', '----(g|)'],
    ['go if localStorage has little room', notes(12e5), false, '-a', '-(g|)'],
    ['go if localStorage refuses as much', { ...notes(), set: () => false }, false, '-a', '-(g|)'],
    ['go with a chore, such as an erase', notes(), false, 'a-h', '--(g|)'],
    ['go at once on a hidden page', notes(), true, '-', '(g|)'],
    ['go at once without localStorage', { ...notes(), exists: false }, false, '-', '(g|)'],
  ])('%s', (_, storage, isHidden, waiting, expected) =>
    marbles(({ cold, expectObservable }) => {
      const mustGo$ = whileSpillable(
        storage,
        'probe',
        () => isHidden,
        NEVER,
      )(7e5, cold(waiting, jobs));
      const ends$ = cold('s', { s: { size: 7e5 } }).pipe(
        pace(() => mustGo$),
        take(1),
      );

      expectObservable(ends$).toBe(expected, go);
    })(),
  );
});
