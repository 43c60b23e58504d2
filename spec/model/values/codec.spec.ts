import fc from 'fast-check';
import { decodeValue, encodeValue } from '../../../lib/model/values/codec';
import { StoreError } from '../../../lib/model/errors';
import {
  anyValue,
  mutated,
  nested,
  prototypeFields,
  refusal,
  SEEDED,
  spell,
} from '../support/properties';

const copy = (value: unknown): any => decodeValue(encodeValue(value));

describe('the codec', () => {
  it('gives any value back as it went in', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        expect(spell(copy(value))).toEqual(spell(value));
      }),
      { ...SEEDED, numRuns: 1000 },
    );
  });

  it('leaves the value that it is given as it was', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        const before = spell(value);
        encodeValue(value);
        expect(spell(value)).toEqual(before);
      }),
      SEEDED,
    );
  });

  it('writes JSON without a tab, a line end or a lone surrogate', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        const text = encodeValue(value);
        expect(text).not.toMatch(/[\t\n\r\p{Surrogate}]/u);
        expect(() => JSON.parse(text)).not.toThrow();
      }),
      SEEDED,
    );
  });

  it.each([
    [{ a: [1, 'b', null] }, '{"a":[1,"b",null]}'],
    [undefined, '{"$rx":"undefined"}'],
    [-0, '{"$rx":"number","value":"-0"}'],
    [NaN, '{"$rx":"number","value":"NaN"}'],
    [new Date(0), '{"$rx":"Date","value":"1970-01-01T00:00:00.000Z"}'],
    [new Date(NaN), '{"$rx":"Date","value":null}'],
    [new Set([1]), '{"$rx":"Set","value":[1]}'],
    [new Map([[1, 2]]), '{"$rx":"Map","value":[[1,2]]}'],
    [Uint8Array.of(9, 1, 2, 9).subarray(1, 3), '{"$rx":"Uint8Array","value":"AQI="}'],
    [{ $rx: 'Date' }, '{"$rx":"Object","value":[["$rx","Date"]]}'],
  ])('writes %p as %s', (value, text) => {
    expect(encodeValue(value)).toBe(text);
    expect(spell(decodeValue(text))).toEqual(spell(value));
  });

  it('turns an instance into its toJSON(), or else into its own fields', () => {
    class Point {
      x = 1n;
    }
    class Money {
      toJSON = () => ({ at: new Date(5) });
    }

    expect(copy([new Point(), new Money()])).toStrictEqual([{ x: 1n }, { at: new Date(5) }]);
  });

  it('is not led astray by a hidden toJSON() on a plain object', () => {
    const value = Object.defineProperty({ a: 1 }, 'toJSON', { value: () => undefined });

    expect(copy(value)).toEqual({ a: 1 });
  });

  it('gives each use of a shared part its own copy', () => {
    const shared = { text: 'x'.repeat(5000), at: new Date(0) };
    const [first, second] = copy([shared, shared]);

    expect(second).toEqual(shared);
    expect(second).not.toBe(first);
  });

  it.each([
    ['function', () => 1],
    ['symbol', Symbol()],
    ['Promise', Promise.resolve()],
    ['Blob', new Blob([])],
  ])('refuses a %s, and names its path', (kind, value) => {
    expect(() => encodeValue({ a: [0, { b: value }] })).toThrow(
      refusal('invalid-value', `"a.1.b" is a ${kind}`),
    );
  });

  it('refuses a cycle, and names where it closes', () => {
    const root = { list: [] as unknown[] };
    root.list.push(root);

    expect(() => encodeValue(root)).toThrow(refusal('invalid-value', '"list.0" is a cycle'));
  });

  it.each([
    ['arrays', (inner) => [inner]],
    ['objects', (inner) => ({ inner })],
    ['sets', (inner) => new Set([inner])],
    ['maps', (inner) => new Map([[0, inner]])],
  ])('takes %s 100 deep, and no deeper', (_, wrap) => {
    expect(spell(copy(nested(100, wrap)))).toEqual(spell(nested(100, wrap)));
    expect(() => encodeValue(nested(101, wrap))).toThrow(refusal('limit-exceeded', '100 levels'));
  });

  it('counts the depth of a shared part at its deepest use', () => {
    const shared = ['x'.repeat(5000), nested(98)];

    expect(() => encodeValue([shared, shared])).not.toThrow();
    expect(() => encodeValue([shared, [shared]])).toThrow(refusal('limit-exceeded'));
  });

  it('holds the size limit to the byte', () => {
    fc.assert(
      fc.property(anyValue, (inner) => {
        // Small plain JSON is never measured, as it cannot come near the real limit.
        const value = [inner, 1n];
        const bytes = Buffer.byteLength(encodeValue(value));
        expect(() => encodeValue(value, { depth: 100, bytes })).not.toThrow();
        expect(() => encodeValue(value, { depth: 100, bytes: bytes - 1 })).toThrow(
          refusal('limit-exceeded'),
        );
      }),
      SEEDED,
    );
  });

  it('reads mutated text or calls it damaged, and touches no prototype', () => {
    const before = prototypeFields();
    fc.assert(
      fc.property(mutated(anyValue.map((value) => encodeValue({ value }))), (text) => {
        let value: any;
        try {
          value = decodeValue(text);
        } catch (error) {
          return error instanceof StoreError && error.code === 'damaged';
        }
        return value?.polluted === undefined;
      }),
      { ...SEEDED, numRuns: 1000 },
    );
    expect(prototypeFields()).toEqual(before);
  });

  it('does not quote damaged text, which may be secret', () => {
    expect(() => decodeValue('{"pin":hunter2')).toThrow(refusal('damaged', /^(?!.*hunter2)/));
  });
});
