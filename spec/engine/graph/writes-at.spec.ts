import { writesAt } from '../../../lib/engine/graph/writes-at';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';

const snapshot = (value: unknown, written: boolean) => ({ known: true, order: 0, value, written });

describe('writesAt', () => {
  const values = {
    a: snapshot({ city: 'Oslo' }, true),
    o: snapshot({ city: 'Oslo', other: 1 }, false),
    c: snapshot({ city: 'Bern' }, false),
  };

  itMirrorsASilentSource(() => writesAt([]));

  it(
    'drops the current snapshot, and passes each write, even of an equal value',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a-a-a-|', values);
      const subs = '       ^-----!';
      const expected = '   --a-a-|';

      expectObservable(source.pipe(writesAt(['city']))).toBe(expected, values);
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it(
    'passes any other change only if it concerns the path',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a-o-c-c-o-|', values);
      const subs = '       ^---------!';
      const expected = '   ----c---o-|';

      expectObservable(source.pipe(writesAt(['city']))).toBe(expected, values);
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});
