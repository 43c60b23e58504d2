import fc from 'fast-check';
import { deserialize, serialize, StoreError } from '../../../lib';
import {
  anyValue,
  mutated,
  nested,
  prototypeFields,
  refusal,
  SEEDED,
  spell,
} from '../support/properties';

describe('serialize and deserialize', () => {
  it('give any value back, also after an editor has reformatted the text', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        const text = serialize(value);
        const edited = `\ufeff${JSON.stringify(JSON.parse(text), null, 2)}\n`.replace(
          /\n/g,
          '\r\n',
        );
        expect(spell(deserialize(text))).toEqual(spell(value));
        expect(spell(deserialize(edited))).toEqual(spell(value));
      }),
      SEEDED,
    );
  });

  it('read plain JSON as it is, even where it looks like a tag', () => {
    expect(deserialize('{"a":{"$rx":"undefined"}}')).toEqual({ a: { $rx: 'undefined' } });
  });

  it('take the deepest value inside its envelope', () => {
    const backup = { k: { data: nested(100, (inner) => new Map([[0, inner]])) } };

    expect(spell(deserialize(serialize(backup)))).toEqual(spell(backup));
  });

  it('do not count brackets inside a string as nesting', () => {
    const text = `\\"${'['.repeat(1000)}`;

    expect(deserialize(serialize(text))).toBe(text);
  });

  it.each([
    ['what is not text', 7, 'invalid-argument', 'text'],
    ['an empty file', '\ufeff\r\n', 'invalid-value', 'It is empty'],
    ['a stray comma', '\n{\n"a": 1,\n}', 'invalid-value', 'See line 4'],
    ['text that was cut short', '{"a":', 'invalid-value', 'not complete JSON'],
    ['UTF-16 that was read as UTF-8', '{\0}\0', 'invalid-value', 'UTF-16'],
    ['an unknown tag', '{"$rx":1,"value":{"$rx":"RegExp"}}', 'invalid-value', 'tag'],
    ['a newer format', '{"$rx":2,"value":1}', 'newer-format', 'newer'],
    ['endless nesting', '['.repeat(1000), 'limit-exceeded', 'nested'],
  ])('refuse %s', (_, text: any, code, message) => {
    expect(() => deserialize(text)).toThrow(refusal(code, message));
  });

  it('throw nothing but a StoreError on mutated text, and touch no prototype', () => {
    const before = prototypeFields();
    fc.assert(
      fc.property(mutated(anyValue.map(serialize)), (text) => {
        try {
          return deserialize<any>(text)?.polluted === undefined;
        } catch (error) {
          return error instanceof StoreError;
        }
      }),
      { ...SEEDED, numRuns: 1000 },
    );
    expect(prototypeFields()).toEqual(before);
  });
});
