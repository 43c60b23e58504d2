import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';
import { collect, SAVED_STORAGES, setUp } from './support';

const libraries = {
  Zod: {
    person: z.object({ name: z.string(), age: z.number().min(0) }),
    length: z.string().transform((text) => text.length),
    doubled: z.number().transform((number) => number * 2),
    trimmed: z.string().trim(),
  },
  Valibot: {
    person: v.object({ name: v.string(), age: v.pipe(v.number(), v.minValue(0)) }),
    length: v.pipe(
      v.string(),
      v.transform((text) => text.length),
    ),
    doubled: v.pipe(
      v.number(),
      v.transform((number) => number * 2),
    ),
    trimmed: v.pipe(v.string(), v.trim()),
  },
  ArkType: {
    person: type({ name: 'string', age: 'number >= 0' }),
    length: type('string').pipe((text) => text.length),
    doubled: type('number').pipe((number) => number * 2),
    trimmed: type('string.trim'),
  },
};
const ann = { name: 'Ann', age: 30 };

describe.each(Object.entries(libraries))('a schema from %s', (_, schemas) => {
  const user = Object.fromEntries(
    Object.entries(schemas).map(([key, schema]) => [key, { schema }]),
  );
  const entries = { user };

  it.each(SAVED_STORAGES)(
    'lets a valid value through to the next visit, in %s',
    async (storage) => {
      const { visit, open } = setUp();
      const options = { entries, defaultStorage: storage };
      await visit((store) => store.setData('user', 'person', ann), options);

      const { store, codes } = await open(options);
      expect(store.getData('user', 'person')).toEqual(ann);
      expect(codes).toEqual([]);
    },
  );

  it.each([
    ['a whole value', (store) => store.setData('user', 'person', { name: 'Ann' })],
    ['a path write', (store) => store.setData('user', 'person', -1, { dataPath: 'age' })],
    ['a path delete', (store) => store.deleteData('user', 'person', { dataPath: 'age' })],
    ['an update', (store) => store.updateData('user', 'person', () => ({ ...ann, age: -1 }))],
    ['a merge', (store) => store.mergeData('user', 'person', { age: -1 })],
  ])('refuses %s that breaks it, and keeps the old value', async (_, write) => {
    const { store, codes } = await setUp().open({ entries });
    store.setData('user', 'person', ann);

    expect(write(store)).toBe(false);
    expect(store.getData('user', 'person')).toEqual(ann);
    expect(codes).toEqual(['validation-failed']);
  });

  it('refuses a whole batch for one bad row', async () => {
    const { store } = await setUp().open({ entries });
    const accepted = store.batchSet([
      { boundary: 'user', key: 'free', value: 1 },
      { boundary: 'user', key: 'person', value: 'nobody' },
    ]);
    expect([accepted, store.findKeys('user')]).toEqual([false, []]);
  });

  it('names the path in the log, and gives the value only to onValidationError', async () => {
    const onValidationError = jest.fn();
    const { store, messages } = await setUp().open({ entries, onValidationError });
    const value = { name: 'Ann', age: 'hunter2' };
    store.setData('user', 'person', value);

    expect(messages).toEqual([expect.stringContaining('"age"')]);
    expect(messages[0]).not.toContain('hunter2');
    const [[key, issues, given]] = onValidationError.mock.calls;
    expect([key, issues.length, given]).toEqual(['person', 1, value]);
  });

  it('applies a transform once, also after a reload and a round trip through a backup', async () => {
    const { visit, open } = setUp();
    const read = (store) =>
      ['length', 'doubled', 'trimmed'].map((key) => store.getData('user', key));
    const first = await visit(
      (store) => {
        store.setData('user', 'length', 'four');
        store.setData('user', 'doubled', 21);
        store.setData('user', 'trimmed', ' x ');
        return read(store);
      },
      { entries },
    );
    const { store } = await open({ entries });
    const second = read(store);
    const backup = store.exportData('user');
    store.activeUser = 'bob';
    store.importData('user', backup);

    expect([first, second, read(store)]).toEqual(Array(3).fill([4, 42, 'x']));
  });

  it('hides what another tab writes against it, until that is put right', async () => {
    const { open, settle } = setUp();
    const [checked, loose] = [await open({ entries }), await open()];
    const names = collect(checked.store.select('user', 'person', 'name'));

    for (const value of [ann, { name: 'Bad' }, { name: 'Bea', age: 1 }]) {
      loose.store.setData('user', 'person', value);
      await settle();
    }
    expect(names).toEqual([undefined, 'Ann', undefined, 'Bea']);
    expect(checked.codes).toEqual(['validation-failed']);
  });

  it('skips the rows of an import that break it', async () => {
    const { store } = await setUp().open({ entries });
    expect(store.importData('user', { person: { data: 7 }, trimmed: { data: 'x' } })).toEqual({
      imported: ['trimmed'],
      skipped: [{ key: 'person', reason: expect.stringContaining('schema') }],
    });
  });

  it('checks only the written part before loading, and lands it on the saved rest', async () => {
    const { visit, start } = setUp();
    await visit((store) => store.setData('user', 'person', ann));
    const { store } = start({ entries });

    expect(store.setData('user', 'person', -1, { dataPath: 'age' })).toBe(false);
    expect(store.setData('user', 'person', 31, { dataPath: 'age' })).toBe(true);
    await store.ready();
    expect(store.getData('user', 'person')).toEqual({ name: 'Ann', age: 31 });
  });

  it('drops and reports an early path write that leaves the value incomplete', async () => {
    const { store, codes } = setUp().start({ entries });
    store.setData('user', 'person', 31, { dataPath: 'age' });
    await store.ready();

    expect(store.getData('user', 'person')).toBeUndefined();
    expect(codes).toEqual(['validation-failed']);
  });
});

describe('a schema', () => {
  it('keeps the fields that it strips off the disk', async () => {
    const { visit, disk } = setUp();
    const entries = { user: { person: { schema: libraries.Zod.person } } };
    await visit((store) => store.setData('user', 'person', { ...ann, pin: 'hunter2' }), {
      entries,
    });

    expect(disk()).toContain('Ann');
    expect(disk()).not.toContain('hunter2');
  });

  it('refuses the write if it is asynchronous, and says so', async () => {
    const schema = z.string().refine(async () => true);
    const { store, messages } = await setUp().open({ entries: { user: { name: { schema } } } });

    expect(store.setData('user', 'name', 'Ann')).toBe(false);
    expect(messages).toEqual([expect.stringContaining('asynchronous')]);
  });

  it('sees rich values as they were written', async () => {
    const { visit, open } = setUp();
    const schema = z.object({ at: z.date(), tags: z.set(z.bigint()) });
    const entries = { user: { rich: { schema } } };
    const value = { at: new Date(5), tags: new Set([1n]) };
    await visit((store) => store.setData('user', 'rich', value), { entries });

    expect((await open({ entries })).store.getData('user', 'rich')).toEqual(value);
  });
});
