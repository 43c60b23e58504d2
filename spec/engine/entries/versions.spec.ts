import { versions } from '../../../lib/engine/entries/versions';

const first = versions().add(() => ({ name: 'Ann Lee' }));
const second = first.add(({ name }) => ({ names: name.split(' ') }));
const third = second.add(({ names }) => ({ names, count: names.length }));

describe('versions', () => {
  it('counts its steps, and leaves the shorter chain as it was', () => {
    expect([first.version, second.version, third.version]).toEqual([1, 2, 3]);
    expect(first.default).toEqual({ name: 'Ann Lee' });
  });

  it('makes the default by running every step', () => {
    expect(third.default).toEqual({ names: ['Ann', 'Lee'], count: 2 });
  });

  it('runs only the steps after the saved version', () => {
    expect(third.migrate({ name: 'Bo' }, 1)).toEqual({ names: ['Bo'], count: 1 });
    expect(third.migrate({ names: [] }, 2)).toEqual({ names: [], count: 0 });
    expect(third.migrate({ count: 9 }, 3)).toEqual({ count: 9 });
  });

  it('takes data without a version as the first shape, never replacing it', () => {
    expect(first.migrate({ name: 'Bo' }, 0)).toEqual({ name: 'Bo' });
    expect(second.migrate({ name: 'Bo' }, 0)).toEqual({ names: ['Bo'] });
  });

  it.each([4, -1, 1.5, NaN, '1', 'beta'])('refuses to migrate from version %p', (from) => {
    expect(() => third.migrate({ name: 'Bo' }, from)).toThrow('knows the versions 0 to 3');
  });

  it('spreads into the fields of a declaration and no more', () => {
    const { migrate, ...rest } = { ...second };

    expect(rest).toEqual({ default: { names: ['Ann', 'Lee'] }, version: 2 });
    expect(migrate({ name: 'Bo' }, 1)).toEqual({ names: ['Bo'] });
  });

  it('keeps its default apart from a later step that changes its argument', () => {
    const list = versions().add(() => [1]);
    list.add((items) => items.push(2));

    expect(list.default).toEqual([1]);
  });

  it('names a step that is not a function', () => {
    expect(() => first.add({} as any)).toThrow('Step 2 of versions() must be a function');
  });
});
