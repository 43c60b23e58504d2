import fc from 'fast-check';
import { decodeValue, encodeValue } from '../../../lib/model/values/codec';
import { Content } from '../../../lib/model/values/content';
import { largeText } from '../../../lib/model/values/large-text';
import { applyPatch } from '../../../lib/model/values/patch';
import { anyValue, SEEDED, spell } from '../support/properties';

const name = fc.constantFrom('a', 'b', '0', '1', '$rx', 'toJSON', 'constructor');
const { small } = fc.letrec((tie) => ({
  small: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, -0, 'x', '"\n', null, undefined, NaN, 7n, new Date(0), new Set([{ a: 1 }])),
    fc.array(tie('small'), { maxLength: 3 }),
    fc.dictionary(name, tie('small'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const patch = fc
  .record({
    operation: fc.constantFrom('set', 'set', 'merge', 'remove'),
    path: fc.array(name, { maxLength: 3 }),
    value: small,
  })
  .filter(({ operation, path }) => operation !== 'remove' || path.length > 0);

const outcomeOf = (work: () => string) => {
  try {
    return work();
  } catch (error) {
    return `refused: ${error.message}`;
  }
};

const isContainer = (value) => Array.isArray(value) || value?.constructor === Object;
const isDeepFrozen = (value) =>
  !isContainer(value) || (Object.isFrozen(value) && Object.values(value).every(isDeepFrozen));

describe('content', () => {
  it('ends, edit by edit, as its text would, within its size, and leaves earlier values alone', () => {
    fc.assert(
      fc.property(fc.array(patch, { maxLength: 10, size: 'max' }), (patches: any[]) => {
        let [content, text, shown] = [new Content('{}'), '{}', undefined];
        const earlier = [];
        for (const one of patches) {
          const expected = outcomeOf(() => encodeValue(applyPatch(decodeValue(text), one)));
          const actual = outcomeOf(() => {
            content = content.edited(one);
            return encodeValue(content.value);
          });
          expect(actual).toBe(expected);
          if (expected.startsWith('refused')) continue;
          text = expected;
          expect(content.size).toBeGreaterThanOrEqual(text.length);
          shown = content.shown(shown);
          expect([isDeepFrozen(shown), encodeValue(shown)]).toEqual([true, text]);
          earlier.push([content, shown, text]);
        }
        for (const [held, value, then] of earlier) {
          expect([held.text, encodeValue(value)]).toEqual([then, then]);
        }
      }),
      { ...SEEDED, numRuns: 1500 },
    );
  });

  it('of any value gives that value back', () => {
    fc.assert(
      fc.property(anyValue, anyValue, (value, before) => {
        const previous = Content.of([before, new Date(0)]);
        const content = Content.of([value, new Date(0)], previous);
        expect(spell(content.copy(['0']))).toBe(spell(value));
        expect(spell(decodeValue(content.text)[0])).toBe(spell(value));
      }),
      SEEDED,
    );
  });

  it('appends to a list without changing it, however often and from whichever version', () => {
    const set = (content, index, value) =>
      content.edited({ operation: 'set', path: ['list', String(index)], value });
    const one = set(new Content('{"list":[]}'), 0, 'a');
    const [two, other] = [set(one, 1, 'b'), set(one, 1, 'c')];
    const changed = set(set(two, 0, 'x'), 2, 'd');
    const versions = [one, two, other, changed, set(two, 2, 'e')];

    expect(versions.map(({ value }) => value.list.join(''))).toEqual([
      'a',
      'ab',
      'ac',
      'xbd',
      'abe',
    ]);
    expect(versions.every(({ value }) => isDeepFrozen(value))).toBe(true);
  });

  it("of a whole table shows each change, and shares the other rows but none of the app's", () => {
    // A field that is named like the tag is saved in another form, which shares nothing.
    const cells = small.filter((cell) => !encodeValue(cell).includes('"Object"'));
    const table = fc.array(fc.record({ id: fc.nat(), cell: cells }), {
      minLength: 32,
      maxLength: 40,
    });
    fc.assert(
      fc.property(table, fc.nat(31), cells, fc.boolean(), (given, at, cell, isReordered) => {
        // A Date keeps the value from being held as text alone.
        const value = { at: new Date(0), rows: given.map((row) => ({ ...row })) };
        const first = Content.of(value);
        const text = encodeValue(value);
        if (isReordered) value.rows[at] = { cell: value.rows[at].cell, id: value.rows[at].id };
        else value.rows[at].cell = cell;
        const second = Content.of(value, first);

        expect([first.text, second.text]).toEqual([text, encodeValue(value)]);
        const [before, after] = [first, second].map((content: any) => content.value.rows);
        expect(after.filter((row, index) => index !== at && row !== before[index])).toEqual([]);
        expect(after.filter((row) => value.rows.includes(row))).toEqual([]);
      }),
      SEEDED,
    );
  });

  it('refuses a small part that would end past the limit of levels', () => {
    const nested = (levels) => (levels === 0 ? 1 : [nested(levels - 1)]);
    const setAt = (depth, levels) => () =>
      new Content('{}').edited({
        operation: 'set',
        path: Array(depth).fill('a'),
        value: nested(levels),
      });

    for (const levels of [1, 31, 32, 33]) {
      expect(setAt(100 - levels, levels)).not.toThrow();
      expect(setAt(101 - levels, levels)).toThrow('limit of 100 levels');
    }
  });

  it('never hands out the Date that it saves', () => {
    const given = new Date(1);
    const content = Content.of({ at: given });
    for (const date of [given, (content.shown(undefined) as any).at, content.copy(['at'])]) {
      date.setTime(99);
    }

    expect(decodeValue(content.text)).toEqual({ at: new Date(1) });
  });

  it('has the same text when it is large and encoded row by row', () => {
    fc.assert(
      fc.property(fc.array(small, { minLength: 30, maxLength: 40 }), small, (rows, other) => {
        const value = decodeValue(encodeValue({ rows, other, byId: { ...rows } }));
        expect([largeText(value), largeText(value)]).toEqual(Array(2).fill(encodeValue(value)));
      }),
      SEEDED,
    );
  });
});
