import { map, of } from 'rxjs';
import type { Estimate } from '../../../lib/model/format/estimate';
import { Stamps } from '../../../lib/model/format/stamp';
import { envelope } from '../../../lib/engine/writing/envelope';
import { itMirrorsASilentSource, marbles } from '../../model/support/marbles';
import { edit, meta, ORIGIN, resolved as write, stampAt } from '../../model/support/records';

function envelopeOn(now: () => number, estimate: Estimate | null = null) {
  return envelope({ now, estimate }, new Stamps(now, 'writer01'), ORIGIN);
}

/** The writes of one call, made at time 100. */
function recordsOf(writes, estimate?: Estimate) {
  let stamped;
  of(writes)
    .pipe(envelopeOn(() => 100, estimate))
    .subscribe((result) => (stamped = result));
  return stamped;
}

describe('envelope', () => {
  const previous = meta({ createdAt: 10, updatedAt: 20, expiry: 500, appName: 'older' });

  itMirrorsASilentSource(({ now }) => envelopeOn(now));

  it(
    'dates and stamps each write as it passes',
    marbles(({ cold, expectObservable, expectSubscriptions, now }) => {
      const a = [write('1')];
      const b = [write('2', { lifetime: { ttl: 30 }, version: 2 })];
      const source = cold('-a---b-|', { a, b });
      const subs = '       ^------!';
      const expected = '   -a---b-|';

      const records$ = source.pipe(
        envelopeOn(now),
        map(([{ stamp, meta }]: any) => [stamp, meta]),
      );

      expectObservable(records$).toBe(expected, {
        a: [stampAt(1), meta({ createdAt: 1, updatedAt: 1 })],
        b: [stampAt(5), meta({ createdAt: 5, updatedAt: 5, expiry: 35, version: 2 })],
      });
      expectSubscriptions(source.subscriptions).toBe(subs);
    }),
  );

  it.each([
    ['no lifetime', undefined, 500],
    ['a ttl', { ttl: 5 }, 105],
    ['a fraction of a millisecond', { ttl: 0.1 }, 101],
    ['a ttl past the last date', { ttl: 1e300 }, 8.64e15],
    ['a ttl of null', { ttl: null }, null],
    ['a time', { at: 7000 }, 7000],
  ])('keeps createdAt in an overwrite with %s', (_, lifetime, expiry) => {
    const [record] = recordsOf([write('1', { previous, lifetime })]);

    expect(record.meta).toEqual(meta({ createdAt: 10, updatedAt: 100, expiry }));
  });

  it("keeps an import's metadata, and stamps a default below every write", () => {
    const imported = { createdAt: 1, appName: 'backup' };
    const [record] = recordsOf([
      write('1', { request: edit({ imported, ifAbsent: true }), previous }),
    ]);

    expect(record.meta).toMatchObject({ ...imported, updatedAt: 100, expiry: null });
    expect(record.stamp < stampAt(0)).toBe(true);
  });

  it('marks the times that rest on an unconfirmed clock, and only those', () => {
    const writes = [{ lifetime: { ttl: 5 } }, { lifetime: { at: 900 } }, { previous }];
    const estimate = { kind: 'assumed', offset: 7 } as const;
    const records = recordsOf(
      writes.map((fields) => write('1', fields)),
      estimate,
    );

    expect(records.map((record) => record.meta.estimates)).toEqual([
      { createdAt: estimate, updatedAt: estimate, expiry: estimate },
      { createdAt: estimate, updatedAt: estimate, expiry: null },
      { createdAt: null, updatedAt: estimate, expiry: null },
    ]);
  });
});
