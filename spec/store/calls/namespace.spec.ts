import { collection } from 'rx-context-store';
import { z } from 'zod';
import { collect, SAVED_STORAGES, setUp } from '../../engine/entries/support';

describe('a namespace', () => {
  it('collides with no plain key, other namespace or collection', async () => {
    const { visit } = setUp();
    const places = (store) => [
      [store, 'a:b'],
      [store, 'a/b'],
      [store, 'b'],
      [store.namespace(''), 'b'],
      [store.namespace('a'), 'b'],
      [store.namespace('a/a'), 'b'],
      [store.namespace('a').namespace('a'), 'b'],
    ];
    await visit((store) => {
      places(store).forEach(([api, key], index) => api.setData('user', key, index));
      collection(store, 'user', 'a').add({ id: 'b' });
    });
    const values = await visit((store) =>
      places(store).map(([api, key]) => api.getData('user', key)),
    );
    expect(values).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  it("has its own declarations and ttl, and none of the store's entries", async () => {
    const { store } = await setUp().open({ entries: { user: { a: { default: 'root' } } } });
    const entries = { user: { b: { schema: z.number(), default: 0 } } };
    const chat = store.namespace('chat', { entries, defaultTtl: '1m' });

    expect([chat.getData('user', 'a'), chat.getData('user', 'b')]).toEqual([undefined, 0]);
    expect([chat.setData('user', 'b', 'x'), chat.setData('user', 'b', 1)]).toEqual([false, true]);
    expect(chat.getRemainingTtl('user', 'b')).toBe(60_000);
  });

  it('is cleared and exported apart from the store, but erased with its user', async () => {
    const { store } = await setUp().open();
    const chat = store.namespace('chat');
    chat.setData('user', 'draft', 'Hello');
    store.clearData('user', { storage: 'all' });
    expect([store.exportData('user'), chat.findKeys('user')]).toEqual([{}, ['draft']]);

    await store.eraseUser();
    store.activeUser = 'ann';
    expect(chat.findKeys('user')).toEqual([]);
  });

  it('follows the identity and other tabs, and is named in events', async () => {
    const { open, settle } = setUp();
    const [writer, { store }] = [await open(), await open()];
    const drafts = collect(store.namespace('chat').select('user', 'draft'));
    const events = collect(store.events$);
    writer.store.namespace('chat').setData('user', 'draft', 'Hello');
    await settle();
    store.activeUser = 'bob';

    expect(drafts).toEqual([undefined, 'Hello', undefined]);
    expect(events).toMatchObject([{ namespace: 'chat', key: 'draft', remote: true }]);
  });

  it.each([[7], ['chat', { version: -1 }], ['chat', { defaultTtl: 'soon' }]])(
    'throws a TypeError on the arguments %j',
    async (...args) => {
      const { store } = await setUp().open();
      expect(() => store.namespace(...args)).toThrow(TypeError);
    },
  );
});

describe.each(SAVED_STORAGES)('the version of a namespace in %s', (storage) => {
  const place = { defaultStorage: storage };
  const chat = (store, version) => store.namespace('chat', { version });
  const write = (version) => (store) => chat(store, version).setData('user', 'draft', version);
  const read = (version) => (store) => chat(store, version).getData('user', 'draft');

  it('wipes lower versions and their collections, for every user and without a key', async () => {
    const { visit } = setUp();
    const pins = (store) => collection(chat(store, 1), 'user', 'pins');
    await visit((store) => write(1)(store) && pins(store).add({}), place);
    await visit((store) => chat(store, 2), { ...place, user: 'bob', key: null });

    expect(await visit(read(1), place)).toBeUndefined();
    expect(await visit((store) => pins(store).list(), place)).toEqual([]);
  });

  it('keeps what is written under the new version before loading', async () => {
    const { visit, start, settle } = setUp();
    await visit(write(1), place);
    write(2)(start(place).store);
    await settle();

    expect([await visit(read(1), place), await visit(read(2), place)]).toEqual([undefined, 2]);
  });

  it('never lets older code read, overwrite or wipe newer data', async () => {
    const { visit } = setUp();
    await visit(write(2), place);
    expect(await visit(read(1), place)).toBeUndefined();
    await visit((store) => write(1)(store) && chat(store, 1).clearData('user'), place);
    expect(await visit(read(2), place)).toBe(2);
  });
});
