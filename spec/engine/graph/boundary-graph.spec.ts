import { map, tap } from 'rxjs';
import { BoundaryGraph } from '../../../lib/engine/graph/boundary-graph';
import { Rounds } from '../../../lib/engine/graph/rounds';
import { Scope } from '../../../lib/engine/graph/scope';
import { marbles } from '../../model/support/marbles';
import { DEVICE, USER } from '../../model/support/records';

/** A graph over a plain map, in which every key starts as `'0'`. */
function setUp() {
  const rounds = new Rounds((deliver) => deliver());
  const graph = new BoundaryGraph(rounds);
  const [scope, elsewhere] = [DEVICE, USER].map(
    (address) => new Scope(address, false, () => undefined),
  );
  const values = new Map<string, string>();
  const reads: string[] = [];

  const watch = (key: string) => {
    const read = () => {
      reads.push(key);
      return { known: true, value: values.get(key) ?? '0' };
    };
    const source = { key, owner: null, variant: null, scope: () => scope, read };
    return graph.watch(source).pipe(map(({ value }) => value));
  };
  const set = (key: string, value: string, written = true, where = scope) =>
    rounds.change(() => {
      values.set(key, value);
      graph.touch(where, key, written);
    });
  return { rounds, graph, elsewhere, reads, watch, set };
}

describe('a boundary graph', () => {
  it(
    'gives each subscriber the current value, and then each write',
    marbles(({ cold, expectObservable }) => {
      const { watch, set } = setUp();
      cold('            --1-1---2-3').subscribe((value) => set('k', value));
      const early = '   ^--------!';
      const toEarly = ' 0-1-1---2-';
      const late = '    ------^';
      const toLate = '  ------1-2-3';

      expectObservable(watch('k'), early).toBe(toEarly);
      expectObservable(watch('k'), late).toBe(toLate);
    }),
  );

  it(
    'passes on a change that is no write only if the value differs',
    marbles(({ cold, expectObservable }) => {
      const { watch, set } = setUp();
      cold('            --0-1-1-0').subscribe((value) => set('k', value, false));
      const expected = '0---1---0';

      expectObservable(watch('k')).toBe(expected);
    }),
  );

  it(
    'shows every subscriber the same order when one of them writes',
    marbles(({ cold, expectObservable }) => {
      const { watch, set } = setUp();
      cold('            --1').subscribe((value) => set('k', value));
      const expected = '0-(12)';

      expectObservable(watch('k').pipe(tap((value) => value === '1' && set('k', '2')))).toBe(
        expected,
      );
      expectObservable(watch('k')).toBe(expected);
    }),
  );

  it(
    'completes its subscribers, and those that come later',
    marbles(({ cold, expectObservable }) => {
      const { graph, watch } = setUp();
      cold('            ---x').subscribe(() => graph.complete());
      const toEarly = ' 0--|';
      const late = '    -----^';
      const toLate = '  -----|';

      expectObservable(watch('k')).toBe(toEarly);
      expectObservable(watch('k'), late).toBe(toLate);
    }),
  );

  it('does not show a new subscriber an older value that is still on its way', () => {
    const { rounds, watch, set } = setUp();
    const seen: unknown[] = [];
    watch('k').subscribe();

    rounds.deliver(() => {
      set('k', "the last user's");
      set('k', 'current');
      watch('k').subscribe((value) => seen.push(value));
    });

    expect(seen).toEqual(['current']);
  });

  it('reads a written key once for all its subscribers, and no other key', () => {
    const { reads, watch, set, elsewhere } = setUp();
    for (const key of 'aabc') watch(key).subscribe();
    reads.length = 0;

    set('a', '1');
    set('b', '1', true, elsewhere);

    expect(reads).toEqual(['a']);
  });

  it('drops a cell with its last subscriber', () => {
    const { rounds, graph, reads, watch } = setUp();
    const [a, , b] = [...'aab'].map((key) => watch(key).subscribe());
    a.unsubscribe();
    b.unsubscribe();
    reads.length = 0;

    rounds.change(() => graph.touchAll());

    expect(reads).toEqual(['a']);
  });
});
