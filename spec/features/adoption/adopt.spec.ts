import { versions } from 'rx-context-store';
import { z } from 'zod';
import { collect, SEALED, setUp } from '../../engine/entries/support';

/** A device with a plain localStorage item, and the options of a store that adopts it. */
function withItem(text, fields = {}) {
  const world = setUp();
  world.device.localStorage.set('legacy', text);
  return {
    ...world,
    options: { entries: { device: { prefs: { adopt: 'legacy', ...fields } } } },
    item: () => world.device.localStorage.get('legacy'),
  };
}
const read = (store) => store.getData('device', 'prefs');

describe('adopt', () => {
  it.each([
    ['JSON', '{"a":1}', {}, { a: 1 }],
    ['a bare string', 'dark', {}, 'dark'],
    ['an empty string', '', {}, ''],
    ['a number', '123', {}, 123],
    ['digits, where the schema wants a string', '123', { schema: z.string() }, '123'],
    [
      'an old shape',
      '2',
      versions()
        .add(() => 0)
        .add((n) => [n]),
      [2],
    ],
  ])('moves %s into the store', async (_, text, fields, expected) => {
    const { visit, options, item } = withItem(text, fields);

    expect(await visit(read, options)).toEqual(expected);
    expect(item()).toBeUndefined();
    expect(await visit(read, options)).toEqual(expected);
  });

  it('is readable at once in localStorage', () => {
    const { start, options } = withItem('dark', { storage: 'localStorage' });
    expect(read(start(options).store)).toBe('dark');
  });

  it('gives a selector the adopted value first', async () => {
    const { start, options } = withItem('dark', { default: 'light' });
    const { store } = start(options);
    const values = collect(store.select('device', 'prefs'));
    await store.ready();
    expect(values).toEqual(['dark']);
  });

  it('leaves the item while the copy cannot be saved', async () => {
    const { device, visit, options, item } = withItem('dark');
    device.onStorageCall = ({ method, name }) => {
      if (method === 'set' && name !== 'legacy') throw new Error('broken');
    };
    expect(await visit(read, options)).toBe('dark');
    expect(item()).toBe('dark');

    device.onStorageCall = undefined;
    expect(await visit(read, options)).toBe('dark');
    expect(item()).toBeUndefined();
  });

  it('leaves the item where the copy is only in memory', async () => {
    const { visit, options, item } = withItem('dark', { storage: 'memory' });
    expect([await visit(read, options), item()]).toEqual(['dark', 'dark']);
  });

  it('leaves an item that fails the schema, and reports it once', async () => {
    const { open, options, item } = withItem('{"a":1}', { schema: z.number() });
    const { store, codes } = await open(options);
    store.activeUser = 'bob';
    expect([read(store), item(), codes]).toEqual([undefined, '{"a":1}', ['validation-failed']]);
  });

  it.each([
    ['written', (store) => store.setData('device', 'prefs', 'new'), 'new'],
    ['cleared', (store) => store.clearData('device'), undefined],
  ])('does not touch a key that was %s on an earlier visit', async (_, write, expected) => {
    const { visit, options } = withItem('old');
    await visit(write);
    expect(await visit(read, options)).toBe(expected);
  });

  it.each([
    [
      'path write',
      (store) => store.setData('device', 'prefs', 2, { dataPath: 'b' }),
      { a: 1, b: 2 },
    ],
    [
      'update',
      (store) => store.updateData('device', 'prefs', (old) => ({ ...old, b: 2 })),
      { a: 1, b: 2 },
    ],
    ['setDefaults', (store) => store.setDefaults('device', { prefs: { a: 0 } }), { a: 1 }],
    ['whole value', (store) => store.setData('device', 'prefs', { b: 2 }), { b: 2 }],
    ['delete', (store) => store.deleteData('device', 'prefs'), undefined],
  ])('counts the item as saved data under an early %s', async (_, write, expected) => {
    const { start, visit, settle, options } = withItem('{"a":1}');
    const { store } = start(options);
    write(store);
    await settle();
    expect([read(store), await visit(read, options)]).toEqual([expected, expected]);
  });

  it('waits for the key of an encrypted entry, then leaves no plaintext', async () => {
    const { open, settle, disk, options, item } = withItem('hunter2', { ...SEALED, ttl: '1m' });
    const { store } = await open({ ...options, key: null });
    expect(item()).toBe('hunter2');

    store.setEncryptionKey('secret');
    await settle();
    expect([read(store), store.getRemainingTtl('device', 'prefs')]).toEqual(['hunter2', 60_000]);
    expect(disk()).not.toContain('hunter2');
  });

  it("does not seal the next user's item with the key that the last one left", async () => {
    const { device, open, settle } = setUp();
    device.localStorage.set('note-bob', 'private');
    const note = { ...SEALED, adopt: ({ user }) => `note-${user}` };
    const { store } = await open({ entries: { user: { note } } });

    store.activeUser = 'bob';
    await settle();
    store.setEncryptionKey("bob's own key");

    expect(store.getData('user', 'note')).toBe('private');
  });

  it('gives each user only the item that is named for them', async () => {
    const { device, open, settle } = setUp();
    device.localStorage.set('cart-bob', '[1]');
    const adopt = ({ user }) => (user === 'eve' ? null : `cart-${user}`);
    const { store } = await open({ entries: { user: { cart: { adopt } } } });
    const carts = ['ann', 'eve', 'bob'].map((user) => {
      store.activeUser = user;
      return store.getData('user', 'cart');
    });
    await settle();

    expect(carts).toEqual([undefined, undefined, [1]]);
    expect(device.localStorage.has('cart-bob')).toBe(false);
  });

  it('agrees between two tabs that start together', async () => {
    const { open, options, item } = withItem('dark');
    const tabs = await Promise.all([open(options), open(options)]);
    expect([...tabs.map(({ store }) => read(store)), item()]).toEqual(['dark', 'dark', undefined]);
  });
});
