/** @jest-environment node */
import fc from 'fast-check';
import { serialize } from '../../../lib';
import { createTestStore } from '../../../lib/testing';
import { SEEDED } from '../../model/support/properties';

const name = fc.constantFrom('a', 'b', '0', '1', '$rx', 'toJSON');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(1, 'x', null),
    fc.constantFrom(-0, undefined, new Date(0), new Set([1])),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(name, tie('value'), { maxKeys: 3, noNullPrototype: true }),
    fc.dictionary(fc.constantFrom('a', 'b'), fc.constant(1), { noNullPrototype: true }),
  ),
}));
const edit = fc.record({
  call: fc.constantFrom('setData', 'mergeData', 'updateData', 'deleteData', 'batch', 'refused'),
  dataPath: fc.array(name, { maxLength: 2 }),
  value,
});

function apply(store, { call, dataPath, value }) {
  const row = { boundary: 'device', key: 'k', dataPath, value };
  if (call === 'deleteData') return store.deleteData('device', 'k', { dataPath });
  if (call === 'updateData') return store.updateData('device', 'k', () => value, { dataPath });
  if (call === 'batch') return store.batchSet([row, { ...row, dataPath: 'b' }]);
  if (call === 'refused') return store.batchSet([row, { ...row, value: Symbol() }]);
  return store[call]('device', 'k', value, { dataPath });
}

function watched(options = {}) {
  const store: any = createTestStore({ onLog: () => undefined, ...options });
  const seen: any[] = [];
  store.select('device', 'k').subscribe((one) => seen.push(one));
  return { store, seen };
}

describe('a write to a watched key', () => {
  it('saves what it would save unwatched, and leaves delivered values as they were', () => {
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 12, size: 'max' }), (edits) => {
        const { store } = watched();
        const unwatched = createTestStore({ onLog: () => undefined });
        const delivered: [unknown, string][] = [];
        store.select('device', 'k').subscribe((one) => delivered.push([one, serialize(one)]));

        for (const one of edits) {
          expect(apply(store, one)).toBe(apply(unwatched, one));
          const saved = unwatched.getData('device', 'k');
          expect(serialize(store.getData('device', 'k'))).toBe(serialize(saved));
          expect(delivered.at(-1)?.[0]).toStrictEqual(saved);
        }
        for (const [one, text] of delivered) expect(serialize(one)).toBe(text);
      }),
      { ...SEEDED, numRuns: 500 },
    );
  });

  it('decodes nothing if it sets a plain field', () => {
    const { store, seen } = watched();
    store.setData('device', 'k', { list: [{ n: 1 }], other: {} });
    const parse = jest.spyOn(JSON, 'parse');

    store.setData('device', 'k', 2, { dataPath: 'list.0.n' });
    const calls = parse.mock.calls.length;
    parse.mockRestore();

    expect(calls).toBe(0);
    expect(seen[2]).toEqual({ list: [{ n: 2 }], other: {} });
    expect(seen[2].other).toBe(seen[1].other);
    expect([seen[2], seen[2].list, seen[2].list[0]].every(Object.isFrozen)).toBe(true);
  });

  it("neither freezes nor keeps the caller's object", () => {
    const { store, seen } = watched();
    const address = { lines: ['Quay 1'] };

    store.setData('device', 'k', address, { dataPath: 'address' });
    address.lines.push('changed');

    expect(seen.at(-1)).toEqual({ address: { lines: ['Quay 1'] } });
  });

  it('does not save what a subscriber changed in a Date', () => {
    const { store, seen } = watched();
    store.setData('device', 'k', { at: new Date(0), n: 1 });

    seen[1].at.setTime(99);
    store.setData('device', 'k', 2, { dataPath: 'n' });

    expect(store.getData('device', 'k')).toEqual({ at: new Date(0), n: 2 });
  });

  it('gives a schema a value that it may change', () => {
    const validate = (value) => ({ value: Object.assign(value.inner, { seen: true }) && value });
    const schema = { '~standard': { version: 1, vendor: 'test', validate } };
    const { store } = watched({ entries: { device: { k: { schema } } } });
    store.setData('device', 'k', { inner: {}, n: 1 });

    expect(store.setData('device', 'k', 2, { dataPath: 'n' })).toBe(true);
  });

  it("does not build on what another declaration's codec made of the value", () => {
    const { store } = watched();
    const codec = { encode: ({ wrapped }) => wrapped, decode: (wrapped) => ({ wrapped }) };
    const coded = store.namespace('n', { entries: { device: { k: { codec } } } });
    const plain = store.namespace('n');
    plain.setData('device', 'k', { n: 1 });
    coded.select('device', 'k').subscribe();

    plain.setData('device', 'k', 2, { dataPath: 'n' });

    expect(plain.getData('device', 'k')).toEqual({ n: 2 });
  });
});

describe('a branch of a watched value', () => {
  const row = (dataPath, value) => ({ boundary: 'device', key: 'k', dataPath, value });

  it.each([
    ['a write that is too large', [row('list', 'x'.repeat(5000))]],
    ['a refused batch', [row('list', []), row('n', Symbol())]],
    ['a batch that empties and refills it', [row('list', []), row('list.0', { id: 1 })]],
  ])('keeps its identity through %s', (_, rows) => {
    const { store, seen } = watched({ maxSize: 2000 });
    store.setData('device', 'k', { list: [{ id: 1 }], n: 1 });

    store.batchSet(rows);
    store.setData('device', 'k', 2, { dataPath: 'n' });

    expect(seen[2].n).toBe(2);
    expect(seen[2].list).toBe(seen[1].list);
  });
});
