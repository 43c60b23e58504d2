import { collect, SAVED_STORAGES, SEALED, setUp } from '../../engine/entries/support';

const values = (store) =>
  Object.fromEntries(store.findKeys('user').map((key) => [key, store.getData('user', key)]));

describe.each(SAVED_STORAGES)('in %s', (storage) => {
  const place = { defaultStorage: storage };

  describe.each(['stays', 'leaves at once'])('on a page that is loading and %s', (page) => {
    async function writeEarly(saved, write) {
      const { visit, start, settle } = setUp();
      await visit((store) => {
        for (const key in saved) store.setData('user', key, saved[key]);
      }, place);
      const { store, tab } = start(place);
      expect(write(store)).toBe(true);
      if (page !== 'stays') tab.close();
      await settle();
      return visit(values, place);
    }

    it('setDefaults fills only the gaps', async () => {
      const write = (store) => store.setDefaults('user', { a: 0, b: 0, c: 0 });
      expect(await writeEarly({ a: 1, b: null }, write)).toEqual({ a: 1, b: null, c: 0 });
    });

    it.each([
      ['a path delete', (store) => store.deleteData('user', 'a', { dataPath: 'x' })],
      ['an update', (store) => store.updateData('user', 'a', (a) => a && { y: a.y })],
    ])('setDefaults leaves a saved value under %s', async (_, remove) => {
      const write = (store) => remove(store) && store.setDefaults('user', { a: 0 });
      expect(await writeEarly({ a: { x: 1, y: 2 } }, write)).toMatchObject({ a: { y: 2 } });
    });

    it('mergeData keeps the saved fields', async () => {
      const write = (store) => store.mergeData('user', 'a', { x: { z: 2 } });
      expect(await writeEarly({ a: { x: { y: 1 } } }, write)).toEqual({ a: { x: { y: 1, z: 2 } } });
    });

    it('batchDelete removes saved keys', async () => {
      const write = (store) =>
        store.batchDelete(['a', 'b'].map((key) => ({ boundary: 'user', key })));
      expect(await writeEarly({ a: 1, b: 2, c: 3 }, write)).toEqual({ c: 3 });
    });
  });

  it('setDefaults never beats a write that its tab has not heard of', async () => {
    const { open, visit, settle, advance } = setUp();
    const stale = await open({ ...place, sync: false });
    await visit((store) => store.setData('user', 'a', 1), place);
    await advance(1000);
    stale.store.setDefaults('user', { a: 0 });
    await settle();
    expect(await visit(values, place)).toEqual({ a: 1 });
  });

  it('setDefaults fills a key that was deleted, cleared or has expired', async () => {
    const { visit, advance } = setUp();
    await visit((store) => {
      store.setDefaults('user', { deleted: 1, cleared: 1 });
      store.setData('user', 'expired', 1, { ttl: 10 });
      store.deleteData('user', 'deleted');
      store.clearData('user', { partialKey: 'cleared' });
    }, place);
    await advance(10);
    const defaults = { deleted: 0, cleared: 0, expired: 0 };
    await visit((store) => store.setDefaults('user', defaults), place);
    expect(await visit(values, place)).toEqual(defaults);
  });
});

describe('setDefaults', () => {
  it('does not replace a value that is sealed with another key', async () => {
    const { visit } = setUp();
    await visit((store) => store.setData('user', 'a', 1, SEALED));
    await visit((store) => store.setDefaults('user', { a: 0 }, SEALED), { key: 'wrong' });
    expect(await visit((store) => store.getData('user', 'a', SEALED))).toBe(1);
  });

  it.each(['before loading', 'after loading', 'on the next visit'])(
    'fills a key %s, when a path was deleted from nothing',
    async (when) => {
      const { start, visit, settle } = setUp();
      const fill = (store) => store.setDefaults('user', { a: { x: 0 } });
      const { store, tab } = start();
      store.deleteData('user', 'a', { dataPath: 'x' });
      if (when === 'before loading') fill(store);
      await settle();
      if (when === 'after loading') fill(store);
      tab.close();
      if (when === 'on the next visit') await visit(fill);

      expect(await visit(values)).toEqual({ a: { x: 0 } });
    },
  );

  it('saves all of its values or none', async () => {
    const { store } = await setUp().open();
    expect(store.setDefaults('user', { a: 1, b: () => 1 })).toBe(false);
    expect(values(store)).toEqual({});
  });
});

describe('mergeData', () => {
  it('merges plain objects deeply, replaces all else, and keeps the expiry', async () => {
    const { store } = await setUp().open();
    const before = { deep: { a: 1 }, list: [1, 2], at: new Date(1), gone: { a: 1 } };
    store.setData('user', 'k', before, { ttl: 500 });
    store.mergeData('user', 'k', { deep: { b: 2 }, list: [3], at: { a: 1 }, gone: null });

    expect(values(store)).toEqual({
      k: { deep: { a: 1, b: 2 }, list: [3], at: { a: 1 }, gone: null },
    });
    expect(store.getRemainingTtl('user', 'k')).toBe(500);
  });

  it('is what merge: true does in a batch, row upon row', async () => {
    const { store } = await setUp().open();
    const seen = collect(store.select('user', 'k'));
    store.batchSet(
      [{ a: 1 }, { b: 2 }].map((value) => ({ boundary: 'user', key: 'k', value, merge: true })),
    );
    expect(seen).toEqual([undefined, { a: 1, b: 2 }]);
  });

  it('treats __proto__ and constructor as plain fields', async () => {
    const { store } = await setUp().open();
    const text = '{"__proto__":{"bad":1},"constructor":{"prototype":{"bad":1}}}';
    store.setData('user', 'k', {});
    store.mergeData('user', 'k', JSON.parse(text));

    expect(JSON.stringify(store.getData('user', 'k'))).toBe(text);
    expect({}).not.toHaveProperty('bad');
  });

  it.each([[[1]], ['text'], [null]])('refuses %j, which is no plain object', async (partial) => {
    const { store, codes } = await setUp().open();
    expect([store.mergeData('user', 'k', partial), codes]).toEqual([false, ['invalid-value']]);
  });
});

describe('batchDelete', () => {
  const rows = [
    { boundary: 'device', key: 'a' },
    { boundary: 'user', key: 'b', ...SEALED },
  ];

  it('deletes all rows before anyone is told, and needs no key', async () => {
    const { store } = await setUp().open();
    store.batchSet(rows.map((row) => ({ ...row, value: 1 })));
    store.revokeEncryptionKey();
    const others = [];
    store
      .observeData('device', 'a')
      .subscribe(() => others.push(store.findKeys('user', '', SEALED)));

    expect(store.batchDelete(rows)).toBe(true);
    expect(others).toEqual([[]]);
  });

  it('deletes nothing if one row lacks its identity', async () => {
    const { store } = await setUp().open({ user: null });
    store.setData('device', 'a', 1);
    expect([store.batchDelete(rows), store.getData('device', 'a')]).toEqual([false, 1]);
  });
});
