import { load } from '../../../../lib/engine/saving/queue/load';
import { marbles } from '../../../model/support/marbles';

describe('load', () => {
  it(
    'answers all who asked before the start with one read',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const askers = cold('-a-b--------');
      const start = cold(' ----s-------');
      const read = cold('      ---(f|)');
      const readSubs = '   ----^--!';
      const expected = '   -------x';

      expectObservable(askers.pipe(load(start, () => read))).toBe(expected, {
        x: { askers: ['a', 'b'], found: 'f' },
      });
      expectSubscriptions(read.subscriptions).toBe(readSubs);
    }),
  );

  it(
    'makes one who asks during a read wait for a later read',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const askers = cold('a-b--------');
      const start = cold(' -s-s-------');
      const read = cold('   ----(f|)');
      const readSubs = [
        '                  -^---!', //
        '                  -----^---!',
      ];
      const expected = '   -----x---y';

      expectObservable(askers.pipe(load(start, () => read))).toBe(expected, {
        x: { askers: ['a'], found: 'f' },
        y: { askers: ['b'], found: 'f' },
      });
      expectSubscriptions(read.subscriptions).toBe(readSubs);
    }),
  );

  it(
    'emits a read that fails or throws as a result, and goes on',
    marbles(({ cold, expectObservable }) => {
      const reads = [
        () => cold('-#', {}, 'failed'),
        () => {
          throw 'threw';
        },
        () => cold('-(f|)'),
      ];
      const askers = cold('a---b---c---');
      const start = cold(' -s---s---s--');
      const expected = '   --x--y----z-';

      expectObservable(askers.pipe(load(start, () => reads.splice(0, 1)[0]()))).toBe(expected, {
        x: { askers: ['a'], error: 'failed' },
        y: { askers: ['b'], error: 'threw' },
        z: { askers: ['c'], found: 'f' },
      });
    }),
  );

  it(
    'gives up a read that never answers on unsubscribing',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const askers = cold('a-----');
      const start = cold(' -s----');
      const read = cold('   -----');
      const subs = '       ^---!';
      const readSubs = '   -^--!';

      expectObservable(askers.pipe(load(start, () => read)), subs).toBe('-');
      expectSubscriptions(askers.subscriptions).toBe(subs);
      expectSubscriptions(read.subscriptions).toBe(readSubs);
    }),
  );

  it(
    'passes an error of its source on',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const askers = cold('a-#');
      const start = cold(' ----s');
      const read = cold('      (f|)');

      expectObservable(askers.pipe(load(start, () => read))).toBe('--#');
      expectSubscriptions(read.subscriptions).toBe([]);
    }),
  );
});
