import fc from 'fast-check';
import { decodePatch, encodePatch } from '../../../lib/model/format/edit-text';
import { applyPatch } from '../../../lib/model/values/patch';
import { parsePath, readPath, removePath, writePath } from '../../../lib/model/values/path';
import {
  anyText,
  anyValue,
  nested,
  prototypeFields,
  refusal,
  SEEDED,
  spell,
} from '../support/properties';

const segment = fc.oneof(
  anyText.filter((text) => text !== '__proto__'),
  fc.constantFrom('0', 'a', 'constructor', 'prototype', 'toString'),
);
const anyPath = fc.array(segment, { minLength: 1, maxLength: 5 });

describe('parsePath', () => {
  it.each([
    ['items.0.price', ['items', '0', 'price']],
    [
      ['a.b', 0, ''],
      ['a.b', '0', ''],
    ],
    ['', []],
    [undefined, []],
  ])('reads %j', (path, segments) => {
    expect(parsePath(path)).toEqual(segments);
  });

  it.each([
    ['a..b'],
    ['a.'],
    ['a.__proto__'],
    [['__proto__']],
    [[['__proto__']]],
    [[-1]],
    [[0.5]],
    [7],
  ])('refuses %j', (path) => {
    expect(() => parsePath(path)).toThrow(refusal('invalid-path'));
  });

  it('takes 100 segments, and no more', () => {
    expect(parsePath(`${'a.'.repeat(99)}a`)).toHaveLength(100);
    expect(() => parsePath(`${'a.'.repeat(100)}a`)).toThrow(refusal('limit-exceeded'));
  });
});

describe('a path', () => {
  it('reads what was written to it, and changes no prototype on the way', () => {
    const before = prototypeFields();
    fc.assert(
      fc.property(anyPath, anyValue, (path, value) => {
        expect(readPath(writePath(undefined, path, value), path)).toBe(value);
      }),
      SEEDED,
    );
    expect(prototypeFields()).toEqual(before);
  });

  it('leaves its siblings alone when written or removed', () => {
    fc.assert(
      fc.property(anyPath, segment, segment, (parent, one, other) => {
        fc.pre(one !== other);
        const [mine, sibling] = [one, other].map((last) => [...parent, last]);
        const root = writePath(writePath(null, sibling, 'kept'), mine, 'new');
        expect(readPath(root, sibling)).toBe('kept');
        expect(removePath(root, mine)).toEqual(writePath(null, sibling, 'kept'));
      }),
      SEEDED,
    );
  });

  it('closes the gap that it leaves in an array', () => {
    fc.assert(
      fc.property(fc.array(fc.nat()), fc.nat(12), (list, gone) => {
        expect(removePath({ list: [...list] }, ['list', String(gone)])).toEqual({
          list: list.filter((_, index) => index !== gone),
        });
      }),
      SEEDED,
    );
  });

  it.each([
    [{}, 'constructor'],
    [[], 'map'],
    ['text', 'length'],
    [new Map([['a', 1]]), 'size'],
    [null, 'a'],
  ])('finds nothing in %p at %s', (value, name) => {
    expect(readPath(value, [name])).toBeUndefined();
  });

  it('may append to an array', () => {
    expect(writePath([1], ['1', 'a'], 2)).toEqual([1, { a: 2 }]);
  });

  it.each([
    ['text', '0', 'not an object'],
    [7, 'a', 'not an object'],
    [new Date(0), 'a', 'not an object'],
    [[1], '2', 'hole'],
    [[1], 'length', 'only indexes'],
    [[1], '01', 'only indexes'],
  ])('cannot be written through %p at %s', (parent, name, reason) => {
    expect(() => writePath({ parent }, ['parent', name], 0)).toThrow(
      refusal('invalid-path', reason),
    );
  });
});

describe('a patch', () => {
  it('comes back from its text', () => {
    const operation = fc.constantFrom('set' as const, 'merge' as const, 'remove' as const);
    fc.assert(
      fc.property(operation, anyPath, anyValue, (operation, path, value) => {
        const { patch } = decodePatch(encodePatch({ patch: { operation, path, value } }));
        expect(patch).toMatchObject({ operation, path });
        expect(spell(patch.value)).toEqual(spell(value));
      }),
      { ...SEEDED, examples: [['merge', [], nested(100)]] },
    );
  });

  it('merges plain objects deeply, and replaces all else', () => {
    const current = { a: { kept: 1, list: [1, 2] }, at: { b: 1 } };
    const value = { a: { list: [3] }, at: new Date(0) };

    expect(applyPatch(current, { operation: 'merge', path: [], value })).toEqual({
      a: { kept: 1, list: [3] },
      at: new Date(0),
    });
  });

  it('merges __proto__ as a field like any other', () => {
    const value = JSON.parse('{"__proto__":{"polluted":1}}');
    const merged: any = applyPatch({}, { operation: 'merge', path: [], value });

    expect(Object.keys(merged)).toEqual(['__proto__']);
    expect(merged.polluted).toBeUndefined();
  });

  it.each([
    ['["set",["__proto__","a"],1]', 'invalid-path'],
    ['["drop",[],1]', 'damaged'],
    ['{}', 'damaged'],
    ['["set",[],1,{"seen":[],"operations":[{"type":"set","path":["__proto__"]}]}]', 'damaged'],
  ])('is not read from %s', (text, code) => {
    expect(() => decodePatch(text)).toThrow(refusal(code));
  });
});
