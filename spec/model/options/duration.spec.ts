import fc from 'fast-check';
import { parseTtl } from '../../../lib/model/options/duration';
import { StoreError } from '../../../lib/model/errors';
import { parseSize } from '../../../lib/model/options/size';
import { mutated, refusal, SEEDED } from '../support/properties';

const SECOND = 1000;
const HOUR = 3600 * SECOND;
const UNITS = { ms: 1, s: SECOND, m: 60 * SECOND, h: HOUR, d: 24 * HOUR, w: 168 * HOUR };

describe('parseTtl', () => {
  it('adds up the parts, however they are spaced and cased', () => {
    const space = fc.constantFrom('', ' ', '  ', '\t');
    const part = fc.tuple(
      fc.nat(9999),
      fc.constantFrom(...Object.keys(UNITS)),
      space,
      fc.boolean(),
    );
    fc.assert(
      fc.property(space, fc.array(part, { minLength: 1, maxLength: 6 }), (lead, parts) => {
        const words = parts.map(
          ([amount, unit, gap, upper]) =>
            `${amount}${gap}${upper && unit !== 'm' ? unit.toUpperCase() : unit}${gap}`,
        );
        const total = parts.reduce((sum, [amount, unit]) => sum + amount * UNITS[unit], 0);
        expect(parseTtl(lead + words.join(''))).toBe(total);
      }),
      SEEDED,
    );
  });

  it.each([
    ['1.5h', 5_400_000],
    ['1.1s', 1100],
    ['.5s', 500],
    ['-1m 30s', -90_000],
    ['15 min', 900_000],
    ['1min', 60_000],
    ['15 MINS', 900_000],
    ['2 days', 48 * HOUR],
    ['1 hour 30 minutes', 1.5 * HOUR],
    ['1 Week, 2 hrs and 1 sec', 170 * HOUR + SECOND],
    ['250 milliseconds', 250],
    ['PT15M', 900_000],
    ['pt0.5s', 500],
    ['P1W2DT3H4M5S', 219 * HOUR + 245 * SECOND],
    ['-PT1H', -HOUR],
    ['0s', 0],
    [-5, -5],
    [null, null],
  ])('reads %p as %p', (ttl, ms) => {
    expect(parseTtl(ttl)).toBe(ms);
  });

  it.each([
    '',
    ' ',
    '-',
    '15',
    'm',
    '1y',
    '900',
    '1 month',
    '2 mo',
    '1 year',
    '1 ds',
    '1 hour and',
    '1,500 ms',
    'P',
    'PT',
    'P1M',
    'p1m',
    'P1Y',
    'P1MT5M',
    'PT15',
    'P1T5M',
    '1h 30',
    '1,5h',
    '1e3s',
    '1h-5m',
    NaN,
    Infinity,
    {},
  ])('refuses %p', (ttl) => {
    expect(() => parseTtl(ttl)).toThrow(refusal('invalid-argument'));
  });

  it('refuses M, which could mean months', () => {
    expect(() => parseTtl('1h 3M')).toThrow(refusal('invalid-argument', 'months'));
  });

  it('gives whole milliseconds or a refusal for mutated text, and never "never"', () => {
    fc.assert(
      fc.property(mutated(fc.constantFrom('1w 2d 3h 4m 5s 600ms', '1.5h')), (text) => {
        try {
          return Number.isInteger(parseTtl(text));
        } catch (error) {
          return error instanceof StoreError;
        }
      }),
      SEEDED,
    );
  });
});

describe('parseSize', () => {
  it.each([
    ['10MB', 10_485_760],
    [' 1.5 kb ', 1536],
    ['2GB', 2_147_483_648],
    ['7B', 7],
    [100, 100],
    [null, null],
  ])('reads %p as %p', (size, bytes) => {
    expect(parseSize(size)).toBe(bytes);
  });

  it.each(['10', 'MB', '1TB', '0KB', 0, -1, NaN, Infinity])('refuses %p', (size) => {
    expect(() => parseSize(size)).toThrow(refusal('invalid-argument'));
  });
});
