import fc from 'fast-check';
import { isEqual, shareAndFreeze } from '../../../lib/model/values/equal';
import { anyValue, SEEDED, spell } from '../support/properties';

describe('isEqual', () => {
  it('holds between any value and its twin', () => {
    fc.assert(
      fc.property(fc.clone(anyValue, 2), ([value, twin]) => isEqual(value, twin)),
      SEEDED,
    );
  });

  it('tells different values apart, whichever comes first', () => {
    fc.assert(
      fc.property(anyValue, anyValue, (a, b) => {
        const same = spell(a) === spell(b);
        expect([isEqual(a, b), isEqual(b, a)]).toEqual([same, same]);
      }),
      SEEDED,
    );
  });

  it('ignores the order of fields', () => {
    expect(isEqual({ a: 1, b: 2 }, { b: 2, a: 1 })).toBe(true);
  });

  it.each([
    [0, -0],
    [{}, []],
    [{}, { a: undefined }],
    [{ a: undefined }, { b: undefined }],
    [[1], [1, undefined]],
    [new Date(0), new Date(1)],
    [new Set([1, 2]), new Set([2, 1])],
    [new Map([[1, { a: 1 }]]), new Map([[1, { a: 2 }]])],
    [Uint8Array.of(1, 2), Uint8Array.of(1, 3)],
    [Uint8Array.of(1), Uint8Array.of(1, 0)],
    [Uint8Array.of(1).buffer, Uint8Array.of(2).buffer],
    [Uint8Array.of(1), Uint8Array.of(1).buffer],
  ])('tells %p from %p', (a, b) => {
    expect([isEqual(a, b), isEqual(b, a)]).toEqual([false, false]);
  });

  it('does not call instances equal whose state it cannot see', () => {
    class Box {
      #held;
      constructor(held: number) {
        this.#held = held;
      }
      get held() {
        return this.#held;
      }
    }

    expect(isEqual(new Box(1), new Box(2))).toBe(false);
  });
});

describe('shareAndFreeze', () => {
  it('gives the next value, whatever came before', () => {
    fc.assert(
      fc.property(anyValue, fc.clone(anyValue, 2), (previous, [next, twin]) =>
        isEqual(shareAndFreeze(previous, next), twin),
      ),
      SEEDED,
    );
  });

  it('gives the previous value itself where nothing differs', () => {
    fc.assert(
      fc.property(fc.clone(anyValue, 2), ([previous, next]) =>
        Object.is(shareAndFreeze(previous, next), previous),
      ),
      SEEDED,
    );
  });

  it("keeps the order of the next value's fields", () => {
    const previous: any = shareAndFreeze(undefined, { a: {}, b: 1 });
    const next: any = shareAndFreeze(previous, { b: 1, a: {} });

    expect(Object.keys(next)).toEqual(['b', 'a']);
    expect(next.a).toBe(previous.a);
  });

  it('keeps the branches that did not change, and freezes those that did', () => {
    const previous: any = shareAndFreeze(undefined, {
      kept: [{}],
      at: new Date(0),
      list: [{ n: 1 }],
    });
    const next: any = shareAndFreeze(previous, { kept: [{}], at: new Date(0), list: [{ n: 2 }] });

    expect(next.kept).toBe(previous.kept);
    expect(next.at).toBe(previous.at);
    expect([next, next.list, next.list[0], next.kept[0]].every(Object.isFrozen)).toBe(true);
    expect([previous.list, next.list]).toEqual([[{ n: 1 }], [{ n: 2 }]]);
  });
});
