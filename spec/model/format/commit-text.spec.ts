import fc from 'fast-check';
import { encodeValue } from '../../../lib/model/values/codec';
import { decodeHeader, decodeSlices, encodeCommit } from '../../../lib/model/format/commit-text';
import { UNCHECKED, type Estimate } from '../../../lib/model/format/estimate';
import { RECORD_KINDS } from '../../../lib/model/format/record';
import { anyText, anyValue, mutated, prototypeFields, SEEDED } from '../support/properties';
import { meta, record, recordsIn, stampAt, summary } from '../support/records';

const time = fc.integer({ min: -8.64e15, max: 8.64e15 });
const estimate = fc.oneof(
  fc.constantFrom(null, UNCHECKED),
  fc.record({ kind: fc.constant('assumed' as const), offset: time }),
  // Beyond 140,000 years a number has no room for the half that marks this kind.
  fc.record({
    kind: fc.constant('doubted' as const),
    offset: fc.integer({ min: -4e15, max: 4e15 }),
  }),
);
const estimates = fc.record({ createdAt: estimate, updatedAt: estimate, expiry: estimate });
const anyRecord = fc.record({
  kind: fc.constantFrom(...RECORD_KINDS),
  key: anyText,
  stamp: fc.nat().map(stampAt),
  payload: anyValue.map((value) => encodeValue(value)),
  meta: fc.oneof(
    fc.constant(meta()),
    fc.record({
      createdAt: time,
      updatedAt: time,
      expiry: fc.option(time),
      appName: anyText,
      appVersion: anyText,
      sdkVersion: anyText,
      version: fc.oneof(fc.constant(undefined), fc.nat(2), anyText),
      estimates: fc.option(estimates, { nil: undefined }),
      keepsExpiry: fc.constantFrom(undefined, true as const),
    }),
  ),
});
const anyRecords = fc.array(anyRecord, { maxLength: 5 });
const THREE = [...'abc'].map((key) => record('value', key, 1));

describe('the text of a commit', () => {
  it('gives its header and its records back', () => {
    fc.assert(
      fc.property(anyRecords, fc.maxSafeNat(), (records, generation) => {
        const text = encodeCommit(records, generation);
        expect(decodeHeader(text)).toEqual({ format: 1, generation, count: records.length });
        expect(recordsIn(text)).toEqual(records);
      }),
      SEEDED,
    );
  });

  it.each([
    ['unchecked', 0, '0'],
    ['assumed', 0, '5e-324'],
    ['assumed', -7, '-7'],
    ['doubted', 0, '0.5'],
    ['doubted', -7, '-6.5'],
  ])('holds an estimate that is %s, with an offset of %d, as %s', (kind, offset, stored) => {
    const updatedAt = { kind, offset } as Estimate;
    const estimated = meta({ estimates: { createdAt: null, updatedAt, expiry: null } });
    const records = [record('value', 'a', 1, { meta: estimated })];
    const text = encodeCommit(records, 0);

    expect(text).toContain(`{"guesses":[null,${stored},null]}`);
    expect(recordsIn(text)).toEqual(records);
  });

  it('gives each record of a long commit once, in slices', () => {
    const records = Array.from({ length: 60 }, (_, n) =>
      record('value', `k${n}`, n, { payload: '1'.repeat(n === 30 ? 600_000 : 20_000) }),
    );
    const text = encodeCommit(records, 0);
    const keysIn = (part: string) => [...decodeSlices(part)].flat().map(({ key }) => key);

    expect([...decodeSlices(text)].length).toBeGreaterThan(3);
    expect(keysIn(text)).toEqual(records.map(({ key }) => key));
    expect(keysIn(text.slice(0, -1))).toEqual(records.slice(0, -1).map(({ key }) => key));
  });

  it('gives only whole records, wherever it is cut short', () => {
    const text = encodeCommit(THREE, 0);
    for (let length = 0; length < text.length; length++) {
      const cut = text.slice(0, length);
      const wholeLines = Math.max(0, cut.split('\n').length - 2);
      expect(recordsIn(cut)).toEqual(THREE.slice(0, wholeLines));
    }
  });

  it.each([
    ['stamp', 0, 'soon'],
    ['stamp, which no later write could then beat', 0, 'z'.repeat(21)],
    ['kind', 1, 'constructor'],
    ['key', 2, '7'],
    ['metadata', 3, '[0,0,"never","a","b","c"]'],
    ['metadata, by a time out of range', 3, '[0,1e300,null,"a","b","c"]'],
    ['metadata, by a bad version', 3, '[0,0,null,"a","b","c",{"version":{}}]'],
  ])('loses only the line that is damaged in its %s', (_, column, damage) => {
    const lines = encodeCommit(THREE, 0)
      .split('\n')
      .map((line) => line.split('\t'));
    lines[2][column] = damage;
    const text = lines.map((line) => line.join('\t')).join('\n');

    expect(summary(recordsIn(text))).toEqual(['value a@1', 'value c@1']);
  });

  it.each(['', 'plain text', 'null', '[]', '{"format":0}', '{"format":"1"}'])(
    'is not found in %p',
    (text) => {
      expect(decodeHeader(text)).toBeUndefined();
    },
  );

  it('shows the format and the generation of a newer commit, whatever else that holds', () => {
    expect(decodeHeader('{"format":2,"generation":7,"more":1}\n???')).toMatchObject({
      format: 2,
      generation: 7,
    });
  });

  it('yields only records that can be saved again, however it is mutated', () => {
    const before = prototypeFields();
    fc.assert(
      fc.property(mutated(anyRecords.map((records) => encodeCommit(records, 0))), (text) => {
        expect(decodeHeader(text)?.generation ?? 0).toBeGreaterThanOrEqual(0);
        const saved = encodeCommit(recordsIn(text), 0);
        expect(recordsIn(saved)).toHaveLength(recordsIn(text).length);
        expect(encodeCommit(recordsIn(saved), 0)).toBe(saved);
      }),
      { ...SEEDED, numRuns: 1000 },
    );
    expect(prototypeFields()).toEqual(before);
  });
});
