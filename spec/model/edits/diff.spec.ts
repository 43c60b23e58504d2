/** @jest-environment node */
import fc from 'fast-check';
import { applyOperations, withChange } from '../../../lib/model/edits/apply';
import { diff } from '../../../lib/model/edits/diff';
import { toOperation } from '../../../lib/model/edits/operation';
import { Content } from '../../../lib/model/values/content';
import { SEEDED } from '../support/properties';

const leaf = fc.constantFrom(0, 1, 'a', null);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.record({ id: fc.nat(4), v: tie('value') }, { noNullPrototype: true }), {
      maxLength: 5,
    }),
    fc.dictionary(fc.constantFrom('a', 'b', 'ids'), tie('value'), { noNullPrototype: true }),
  ),
}));

const rows = (...ids) => ids.map((id) => ({ id }));
const told = (last, next, saved = last) =>
  diff(last, next, saved).map(({ type, path }) => `${type} ${path.join('.')}`);

describe('the difference between two values', () => {
  it('leads from the first to the second, as changes and as saved operations', () => {
    fc.assert(
      fc.property(value, value, (last, next) => {
        const start = Content.of(last);
        let content = start;
        const operations = diff(last, next).map((change) => {
          const operation = toOperation(content.value, change);
          content = withChange(content, change);
          return operation;
        });

        expect(content.value).toEqual(next);
        expect(applyOperations(start, operations, [], false).content.value).toEqual(next);
      }),
      { ...SEEDED, numRuns: 1000 },
    );
  });

  it.each([
    ['a field', { a: 1, b: 1 }, { a: 2, b: 1 }, ['set a']],
    ['a removed field', { a: 1, b: 1 }, { b: 1 }, ['remove a']],
    ['rows with ids', rows(1, 2, 3), rows(3, 4, 1), ['remove 1', 'order ', 'insert 1']],
    ['a list of ids', { ids: [1, 2] }, { ids: [1, 3] }, ['remove ids.1', 'insert ids.1']],
    ['any other list of numbers', { at: [1, 2] }, { at: [1, 3] }, ['set at.1']],
    ['a removed row without an id', [{ n: 1 }, { n: 2 }], [{ n: 2 }], ['remove 0']],
    ['sorted rows without ids', [{ n: 1 }, { n: 2 }], [{ n: 2 }, { n: 1 }], ['set ']],
  ])('names %s', (_, last, next, changes) => {
    expect(told(last, next)).toEqual(changes);
  });

  it('only fills in a field that the saved value lacks and that has not changed', () => {
    expect(told({ a: 1, b: 1 }, { a: 1, b: 2 }, { b: 1 })).toEqual(['fill a', 'set b']);
  });

  it('replaces an object in which over 500 fields have changed', () => {
    const all = (n) => ({
      all: Object.fromEntries(Array.from({ length: 501 }, (_, at) => [at, n])),
    });

    expect(told(all(1), all(2))).toEqual(['set all']);
  });
});
