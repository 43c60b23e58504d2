import fc from 'fast-check';
import type { StoredRecord } from '../../../lib/model/format/record';
import type { RecordSet } from '../../../lib/model/format/record-set';
import { SEEDED } from '../support/properties';
import {
  deliveredHistory,
  history,
  meta,
  record,
  setOf,
  stampAt,
  summary,
} from '../support/records';

/** The merge rule, the slow way: a record stays unless a later one replaces or clears it. */
function survivors(records: StoredRecord[]): StoredRecord[] {
  const beats = (later: StoredRecord, one: StoredRecord) =>
    later.kind === 'clear'
      ? one.key.startsWith(later.key)
      : one.kind !== 'clear' && later.key === one.key && !['draft', 'patch'].includes(later.kind);
  return records.filter(
    (one) => !records.some((other) => other.stamp > one.stamp && beats(other, one)),
  );
}

function metaByKey({ winners }: RecordSet) {
  return new Map([...winners].map(([key, winner]) => [key, winner.meta]));
}

describe('a record set', () => {
  it('keeps just the records that nothing beats, in any order and twice over', () => {
    fc.assert(
      fc.property(deliveredHistory, ([records, delivered]) => {
        expect(summary(setOf(delivered).records())).toEqual(summary(survivors(records)));
      }),
      { ...SEEDED, numRuns: 500 },
    );
  });

  it('ends with the same envelopes and the same size in any order', () => {
    fc.assert(
      fc.property(deliveredHistory, ([records, delivered]) => {
        const [inOrder, shuffled] = [setOf(records), setOf(delivered)];
        expect(metaByKey(shuffled)).toEqual(metaByKey(inOrder));
        expect(shuffled.size).toBe(inOrder.size);
      }),
      { ...SEEDED, numRuns: 500 },
    );
  });

  it('loses nothing when parts are merged on their own first', () => {
    fc.assert(
      fc.property(deliveredHistory, fc.nat(48), ([records, delivered], cut) => {
        const parts = [delivered.slice(0, cut), delivered.slice(cut)];
        const merged = setOf(parts.flatMap((part) => setOf(part).records()));
        expect(summary(merged.records())).toEqual(summary(survivors(records)));
        expect(metaByKey(merged)).toEqual(metaByKey(setOf(records)));
      }),
      SEEDED,
    );
  });

  it('calls a record superseded only if adding it would change nothing', () => {
    fc.assert(
      fc.property(history, fc.nat(), (records, pick) => {
        fc.pre(records.length > 0);
        const one = records[pick % records.length];
        const others = setOf(records.filter((other) => other !== one));
        expect(others.supersedes(one)).toBe(!survivors(records).includes(one));
      }),
      SEEDED,
    );
  });

  it('keeps an edit that only the losing one of two folds holds, in any order', () => {
    const edit = record('patch', 'a', 2);
    const fold = (time: number, holds: string[]) =>
      record('value', 'a', time, { meta: meta({ holds }) });
    const [loser, winner] = [fold(3, [stampAt(1), edit.stamp]), fold(4, [stampAt(1)])];
    fc.assert(
      fc.property(fc.shuffledSubarray([edit, loser, winner], { minLength: 3 }), (records) => {
        expect(setOf(records).records()).toEqual([winner, edit]);
      }),
      SEEDED,
    );
  });

  describe('gives a write made before loading', () => {
    const saved = record('value', 'k', 1, { meta: meta({ createdAt: 1, expiry: 50 }) });
    const draftAt = (time: number) =>
      record('draft', 'k', time, {
        meta: meta({ createdAt: time, updatedAt: time, keepsExpiry: true }),
      });

    it('the creation time and the expiry of the live value below it', () => {
      const { winners } = setOf([draftAt(49), saved]);

      expect(winners.get('k')?.meta).toMatchObject({ createdAt: 1, updatedAt: 49, expiry: 50 });
    });

    it('nothing of a value that had expired by then', () => {
      const { winners } = setOf([draftAt(50), saved]);

      expect(winners.get('k')?.meta).toMatchObject({ createdAt: 50, expiry: null });
    });
  });

  it.each([
    ['delete', true],
    ['expire', true],
    ['clear', true],
    ['value', false],
  ] as const)('knows whether a later %s calls for prompt compaction', (kind, buried) => {
    const records = [record('value', 'k', 1), record(kind, 'k', 2)];

    expect(setOf(records).buried).toBe(buried);
    expect(setOf(records.reverse()).buried).toBe(buried);
  });
});
