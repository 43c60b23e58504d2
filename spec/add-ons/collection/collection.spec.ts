import { collection } from 'rx-context-store';
import { collect, SAVED_STORAGES, SEALED, setUp } from '../../engine/entries/support';

const todosOf = (store, options?) => collection<any>(store, 'user', 'todos', options);
const titles = (items) => items.map(({ title }) => title).join();

describe('a collection', () => {
  it('adds, gets, updates, filters, removes and clears', async () => {
    const { store } = await setUp().open();
    const todos = todosOf(store);
    const lists = collect(todos.list$);
    const id = todos.add({ title: 'a', done: false });

    expect(todos.add({ id: 'mine', title: 'b' })).toBe('mine');
    expect(todos.update(id, { done: true, id: 'ignored' })).toBe(true);
    expect(todos.update('mine', ({ title }) => ({ title: `${title}!` }))).toBe(true);
    expect(todos.get(id)).toEqual({ id, title: 'a', done: true });
    expect(titles(todos.list(({ done }) => done))).toBe('a');
    expect([todos.remove(id), todos.clear()]).toEqual([true, true]);
    expect(lists.map(titles)).toEqual(['', 'a', 'a,b', 'a,b', 'a,b!', 'b!', '']);
    expect(store.findKeys('user')).toEqual([]);
  });

  it('decodes only the new item for a live list, and keeps the others as they are', async () => {
    const todos = todosOf((await setUp().open()).store);
    const lists: any[] = collect(todos.list$);
    for (const id of ['a', 'b', 'c']) todos.add({ id, title: id });
    const parse = jest.spyOn(JSON, 'parse');
    todos.add({ id: 'd', title: 'd' });
    const parsed = parse.mock.calls.filter(([text]) => text.includes('title'));
    parse.mockRestore();
    todos.remove('a');

    expect(parsed).toHaveLength(1);
    expect(lists.at(-1)[0]).toBe(lists.at(-2)[1]);
    expect(Object.isFrozen(todos.list()[0])).toBe(false);
  });

  it('replaces an item that is added again, and does not update a missing one', async () => {
    const todos = todosOf((await setUp().open()).store);
    todos.add({ id: 'x', old: true });
    todos.add({ id: 'x', title: 'new' });

    expect(todos.update('none', { title: 'a' })).toBe(false);
    expect(todos.list()).toEqual([{ id: 'x', title: 'new' }]);
  });

  it.each([['text'], [null], [[1]], [{ id: 7 }]])('refuses the item %j', async (item) => {
    const { store, codes } = await setUp().open();
    const todos = todosOf(store);
    expect([todos.add(item as any), todos.list(), codes.length]).toEqual([undefined, [], 1]);
  });

  it('throws a TypeError without a store or a name', async () => {
    const { store } = await setUp().open();
    expect(() => todosOf({})).toThrow(TypeError);
    expect(() => collection(store, 'user', undefined)).toThrow(TypeError);
  });

  it('follows the key, the identity and expiry', async () => {
    const { open, advance } = setUp();
    const { store } = await open();
    const todos = todosOf(store, { ...SEALED, ttl: '1m' });
    todos.add({ title: 'a' });
    const lists = collect(todos.list$);

    store.revokeEncryptionKey();
    expect(todos.add({ title: 'b' })).toBeUndefined();
    store.setEncryptionKey('secret');
    store.activeUser = 'bob';
    store.activeUser = 'ann';
    await advance(60_000);
    expect(lists.map(titles)).toEqual(['a', '', 'a', '', 'a', '']);
  });

  it('adds and updates before loading, on top of what is saved', async () => {
    const { visit, start, advance } = setUp();
    await visit((store) => todosOf(store).add({ id: 'saved', title: 'a' }));
    await advance(1);
    const { store } = start();
    const todos = todosOf(store);
    const lists = collect(todos.list$);
    todos.add({ id: 'early', title: 'b' });
    todos.update('saved', { done: true });
    todos.update('none', { done: true });
    await store.ready();

    expect(lists).toEqual([
      [
        { id: 'saved', title: 'a', done: true },
        { id: 'early', title: 'b' },
      ],
    ]);
  });
});

describe.each(SAVED_STORAGES)('a collection in %s', (storage) => {
  it('keeps what two tabs add in the same millisecond, in the same order in both', async () => {
    const { open, settle } = setUp();
    const tabs = [await open(), await open()].map(({ store }) => todosOf(store, { storage }));
    tabs.forEach((todos, index) => todos.add({ title: index }));
    await settle();

    expect(tabs[0].list()).toHaveLength(2);
    expect(tabs[0].list()).toEqual(tabs[1].list());
  });

  it('keeps the order of adding through updates and a reload', async () => {
    const { visit, advance } = setUp();
    const list = (store) => titles(todosOf(store, { storage }).list());
    for (const id of ['z', 'a', 'm']) {
      await visit((store) => todosOf(store, { storage }).add({ id, title: id }));
      await advance(1);
    }
    await visit((store) => todosOf(store, { storage }).update('z', { done: true }));
    expect(await visit(list)).toBe('z,a,m');
  });
});
