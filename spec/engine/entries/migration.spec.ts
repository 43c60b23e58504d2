import { versions } from 'rx-context-store';
import { z } from 'zod';
import { collect, SAVED_STORAGES, setUp } from './support';

const code = (fields) => ({ entries: { user: { score: fields } } });
const double = (old) => ({ ...old, points: old.points * 2 });
const v1 = code({ version: 1 });
const v2 = code({ version: 2, migrate: double });
const write = (store) => store.setData('user', 'score', { points: 21 }, { ttl: '1h' });
const read = (store) => store.getData('user', 'score');
const saved = (store) => {
  const { data, version } = store.getDataMetadata('user', 'score');
  return [data, version];
};

describe.each(SAVED_STORAGES)('a migration in %s', (storage) => {
  const place = { defaultStorage: storage };

  it('runs once, on the first read, and keeps the times', async () => {
    const { visit, advance } = setUp();
    const migrate = jest.fn(double);
    const newer = { ...code({ version: 2, migrate }), ...place };
    const envelope = (store) => store.getDataMetadata('user', 'score');
    const before = await visit((store) => write(store) && envelope(store), { ...v1, ...place });
    await advance(5000);

    const after = { ...before, data: { points: 42 }, version: 2 };
    expect([await visit(envelope, newer), await visit(envelope, newer)]).toEqual([after, after]);
    expect(migrate.mock.calls).toEqual([[{ points: 21 }, 1]]);
  });

  it('applies once when two new tabs open beside an old one', async () => {
    const { open, visit, settle } = setUp();
    const old = await open({ ...v1, ...place, onInvalid: 'clear' });
    write(old.store);
    const seenByOld = collect(old.store.select('user', 'score', 'points'));
    await settle();

    const tabs = [await open({ ...v2, ...place }), await open({ ...v2, ...place })];
    const seen = tabs.map(({ store }) => collect(store.select('user', 'score', 'points')));
    await settle();

    expect(seen).toEqual([[42], [42]]);
    expect(seenByOld).toEqual([21, undefined]);
    expect(await visit(saved, place)).toEqual([{ points: 42 }, 2]);
  });

  it('loses to a write that the migrating tab has not heard of', async () => {
    const { open, visit, settle } = setUp();
    await visit(write, { ...v1, ...place });
    const stale = await open({ ...v2, ...place, sync: false });
    await visit((store) => store.setData('user', 'score', { points: 7 }), { ...v2, ...place });
    read(stale.store);
    await settle();

    expect(await visit(saved, place)).toEqual([{ points: 7 }, 2]);
  });
});

describe('a migration', () => {
  it('takes data without a version as version 0, for each user in turn', async () => {
    const { visit, open } = setUp();
    await visit(write);
    await visit(write, { user: 'bob', ...v1 });
    const { store } = await open(code({ version: 2, migrate: (_, from) => `from ${from}` }));
    const values = collect(store.select('user', 'score'));
    store.activeUser = 'bob';
    expect(values).toEqual(['from 0', 'from 1']);
  });

  it('runs only the missing steps of a versions() chain', async () => {
    const { visit } = setUp();
    const second = versions()
      .add(() => ({ points: 0 }))
      .add(double);
    await visit(write, code(second));
    expect(await visit(saved, code(second.add(({ points }) => [points])))).toEqual([[21], 3]);
  });

  const throwing = () => {
    throw new Error('broken');
  };
  it.each([
    ['throws', { version: 2, migrate: throwing }, 'migration-failed'],
    ['returns nothing', { version: 2, migrate: () => undefined }, 'migration-failed'],
    ['returns a promise', { version: 2, migrate: async () => 1 }, 'migration-failed'],
    ['is missing', { version: 2 }, 'migration-failed'],
    ['breaks the schema', { version: 2, migrate: double, schema: z.string() }, 'validation-failed'],
    ['would go back to older code', { version: 0, migrate: double }, 'migration-failed'],
    ['would go back to code without versions', {}, 'migration-failed'],
  ])('that %s hides the entry, keeps it and refuses path writes', async (_, fields, error) => {
    const { visit, open, settle } = setUp();
    await visit(write, v1);
    const { store, codes } = await open(code(fields));

    expect([read(store), read(store), codes]).toEqual([undefined, undefined, [error]]);
    expect(store.setData('user', 'score', 1, { dataPath: 'points' })).toBe(false);
    expect(store.mergeData('user', 'score', { points: 1 })).toBe(false);
    await settle();
    expect(await visit(read, v2)).toEqual({ points: 42 });
  });

  it('upgrades again what older code has replaced after a rollback', async () => {
    const { visit } = setUp();
    await visit((store) => store.setData('user', 'score', { points: 1 }), v2);
    await visit(write, v1);
    expect(await visit(saved, v2)).toEqual([{ points: 42 }, 2]);
  });

  it('keeps newer data whole when older code writes by path before loading', async () => {
    const { visit, start, settle } = setUp();
    await visit(write, v2);
    const { store, tab } = start(v1);
    store.setData('user', 'score', 1, { dataPath: 'points' });
    await settle();
    expect(read(store)).toBeUndefined();
    tab.close();

    expect(await visit(saved, v2)).toEqual([{ points: 21 }, 2]);
  });

  it.each(['stays', 'leaves'])('runs below an early path write, if the page %s', async (page) => {
    const { visit, start, settle } = setUp();
    await visit(write, v1);
    const { store, tab } = start(v2);
    store.setData('user', 'score', 5, { dataPath: 'bonus' });
    if (page === 'leaves') tab.close();
    await settle();

    expect(await visit(saved, v2)).toEqual([{ points: 42, bonus: 5 }, 2]);
  });

  it('upgrades an old backup, and skips a newer one', async () => {
    const { store } = await setUp().open(v2);
    const take = (version) =>
      store.importData('user', { score: { data: { points: 21 }, version } });

    expect(take(3).skipped).toEqual([{ key: 'score', reason: expect.stringContaining('newer') }]);
    expect(take(1).imported).toEqual(['score']);
    expect(saved(store)).toEqual([{ points: 42 }, 2]);
  });
});

describe('versions that are strings', () => {
  it('go to migrate whenever they differ, and the result is saved', async () => {
    const { visit } = setUp();
    await visit(write, code({ version: 'b' }));
    await visit(read, code({ version: 'a', migrate: (_, from) => `from ${from}` }));
    expect(await visit(saved)).toEqual(['from b', 'a']);
  });

  it('do not make two open tabs migrate back and forth', async () => {
    const { open, visit, settle } = setUp();
    let runs = 0;
    // Giving up ends the exchange, so that the test fails rather than hangs.
    const migrate = (old) => (++runs < 20 ? double(old) : undefined);
    const old = await open(code({ version: 'a', migrate }));
    write(old.store);
    collect(old.store.select('user', 'score'));
    await settle();
    const { store } = await open(code({ version: 'b', migrate }));
    const seen = collect(store.select('user', 'score', 'points'));
    await settle();

    expect(seen).toEqual([42]);
    expect(await visit(saved)).toEqual([{ points: 42 }, 'b']);
  });
});
