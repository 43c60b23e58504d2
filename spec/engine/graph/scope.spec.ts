import fc from 'fast-check';
import { Scope } from '../../../lib/engine/graph/scope';
import { wasLive } from '../../../lib/model/format/record';
import { SEEDED } from '../../model/support/properties';
import { deliveredHistory, DEVICE, record, setOf, summary } from '../../model/support/records';

const emptyScope = (loading = false) => new Scope(DEVICE, loading, () => undefined);
const merge = (scope, records) => records.forEach((one) => scope.records.add(one));

/** A record's payload, and for a patch those of the live records that it builds on. */
function payloadsOf({ kind, payload, below, own }) {
  const builds = kind === 'patch' && below && wasLive(below, own.meta);
  return payload + (builds ? payloadsOf(below) : '');
}

describe('a scope', () => {
  it('holds the same records however its parsing is sliced', () => {
    fc.assert(
      fc.property(deliveredHistory, fc.nat(48), fc.nat(48), ([records, delivered], cut, limit) => {
        const scope = emptyScope();
        const slices = delivered.slice(0, cut).map((one) => [one]);
        scope.addLater(slices.values());
        for (let done = 0; done < limit; done++) scope.parseSlice();
        merge(scope, delivered.slice(cut));
        expect(summary(scope.records.records())).toEqual(summary(setOf(records).records()));
      }),
      SEEDED,
    );
  });

  it('keeps its usage equal to a fresh count', () => {
    fc.assert(
      fc.property(deliveredHistory, ([, delivered]) => {
        const scope = emptyScope();
        expect(scope.usage).toEqual({ bytes: 0, count: 0 });
        merge(scope, delivered);
        const texts = [...scope.values()].map((winner) => winner.key + payloadsOf(winner));
        expect(scope.usage).toEqual({ bytes: texts.join('').length, count: texts.length });
      }),
      SEEDED,
    );
  });

  it('is certain, while loading, only of what was written whole, deleted or cleared', () => {
    const scope = emptyScope(true);
    merge(scope, [record('value', 'whole', 1), record('delete', 'deleted', 2)]);
    merge(scope, [record('clear', 'cleared/', 3), record('value', 'part', 4, { isGuess: true })]);
    const keys = ['whole', 'deleted', 'cleared/a', 'part', 'other'];

    expect(keys.filter((key) => scope.isCertain(key))).toEqual(['whole', 'deleted', 'cleared/a']);
  });
});
