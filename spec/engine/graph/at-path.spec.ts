import { atPath } from '../../../lib/engine/graph/at-path';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';

const seen = (value: unknown) => ({ known: true, value });

describe('atPath', () => {
  itMirrorsASilentSource(() => atPath([]));

  it(
    'stays quiet while the part at its path is structurally the same',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-c-d-e-|', {
        a: seen({ trip: { at: new Date(1) }, other: 1 }),
        b: seen({ trip: { at: new Date(1) }, other: 2 }),
        c: seen({ trip: { at: new Date(2) } }),
        d: seen({}),
        e: seen(undefined),
      });
      const subs = '       ^----------!';
      const expected = '   -a---c-u---|';

      expectObservable(source.pipe(atPath(['trip']))).toBe(expected, {
        a: { at: new Date(1) },
        c: { at: new Date(2) },
        u: undefined,
      });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it(
    'waits until the value is known, and then emits even undefined',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('l--u--a', {
        l: { known: false, value: 1 },
        u: seen(undefined),
        a: seen(1),
      });
      const subs = '       ^----!';
      const expected = '   ---u-';

      expectObservable(source.pipe(atPath([])), subs).toBe(expected, { u: undefined });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );
});
