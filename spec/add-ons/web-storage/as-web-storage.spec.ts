import { createJSONStorage, persist } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import { asWebStorage } from 'rx-context-store';
import { signedInStore } from '../../support/stores';
import { SEALED, setUp } from '../../engine/entries/support';

const scripts = {
  'items as strings': (storage) => {
    for (const value of [1, null, undefined, {}, '']) storage.setItem(value, value);
    return [1, null, undefined, {}, '', 'none'].map((key) => storage.getItem(key));
  },
  'length and key': (storage) => {
    storage.setItem('a', '1');
    storage.setItem('b', '2');
    storage.removeItem('a');
    storage.removeItem('none');
    return [storage.length, storage.key(0), storage.key(1), storage.key(-1)];
  },
  properties: (storage) => {
    storage.a = 1;
    storage.b = 2;
    delete storage.b;
    return [storage.a, storage.b, 'a' in storage, 'b' in storage, 'getItem' in storage];
  },
  enumeration: (storage) => {
    storage.setItem('a', '1');
    return [Object.entries(storage), { ...storage }, JSON.stringify(storage)];
  },
  'items named as its methods': (storage) => {
    for (const key of ['getItem', 'length', '__proto__']) storage.setItem(key, 'x');
    return [storage.getItem('getItem'), storage.getItem('__proto__'), storage.length];
  },
  clear: (storage) => {
    storage.setItem('a', '1');
    storage.clear();
    return [storage.length, storage.getItem('a')];
  },
};

describe('asWebStorage', () => {
  it.each(Object.entries(scripts))('treats %s as a DOM Storage does', async (_, script) => {
    const { store } = await setUp().open();
    sessionStorage.clear();
    expect(script(asWebStorage(store, 'user'))).toEqual(script(sessionStorage));
  });

  it('seals, expires, follows the identity and reaches other tabs', async () => {
    const { open, advance, disk } = setUp();
    const tabs = [await open(), await open()];
    const [first, second] = tabs.map(({ store }) =>
      asWebStorage(store, 'user', { ...SEALED, ttl: '1m' }),
    );
    first.setItem('token', 'hunter2');
    await advance(59_999);
    tabs[0].store.activeUser = 'bob';

    expect([first.token, second.token]).toEqual([undefined, 'hunter2']);
    expect(disk()).not.toContain('hunter2');
    await advance(1);
    expect([second.getItem('token'), second.length]).toEqual([null, 0]);
  });

  it('warns of a write for another user, though the keys were listed in between', () => {
    const { store, log } = signedInStore();
    const storage = asWebStorage(store, 'user');
    storage.getItem('notes');
    store.activeUser = 'bob';
    store.setData('user', 'notes', 'his');
    expect([Object.keys(storage), 'notes' in storage]).toEqual([['notes'], true]);
    storage.setItem('notes', 'hers');

    expect(log.text()).toContain('read for one identity and written for another');
  });

  it('warns of a write from before an erase, though the same user is back', async () => {
    const { store, log } = signedInStore();
    const storage = asWebStorage(store, 'user');
    const user = store.activeUser;
    storage.getItem('notes');
    await store.eraseUser();
    store.activeUser = user;
    storage.setItem('notes', 'erased ones');

    expect(log.text()).toContain('read for one identity and written for another');
  });

  it("warns of a removal of another user's item", () => {
    const { store, log } = signedInStore();
    const storage = asWebStorage(store, 'user');
    storage.getItem('notes');
    store.activeUser = 'bob';
    storage.removeItem('notes');

    expect(log.text()).toContain('read for one identity and written for another');
  });

  it('keeps an item that is set just before a redirect', async () => {
    const { start, visit } = setUp();
    const { store, tab } = start();
    asWebStorage(store, 'device').setItem('state', 'xyz');
    tab.close();
    expect(await visit((next) => asWebStorage(next, 'device').getItem('state'))).toBe('xyz');
  });

  it('logs a refused write rather than throw', async () => {
    const { store, codes } = await setUp().open({ maxSize: 5 });
    asWebStorage(store, 'user').setItem('a', 'too long');
    expect(codes).toEqual(['storage-full']);
  });

  it('clears only its namespace, and shows other values as JSON', async () => {
    const { store } = await setUp().open();
    store.setData('user', 'prefs', { a: 1 });
    asWebStorage(store.namespace('oidc'), 'user').clear();
    expect(asWebStorage(store, 'user').getItem('prefs')).toBe('{"a":1}');
  });
});

describe('zustand over asWebStorage', () => {
  it.each([
    ['is warned if it has not read the item for the next user', false, 1],
    ['is not warned once it has, whatever it then saves', true, 0],
  ])('%s', async (_, rehydrates, warnings) => {
    const { store, log } = signedInStore();
    const storage = createJSONStorage(() => asWebStorage(store, 'user'));
    const app = createStore(persist(() => ({ note: '', count: 0 }), { name: 'notes', storage }));
    app.setState({ note: 'call the notary' });
    store.activeUser = 'bob';
    if (rehydrates) await app.persist.rehydrate();
    app.setState({ note: 'new' });
    app.setState({ count: 1 });

    expect(log.entries).toHaveLength(warnings);
  });
});

it.each([
  ['the same word', () => 'english'],
  ['tokens of the same type', (user) => `{"token":"${user.repeat(9)}","type":"Bearer"}`],
])('asWebStorage does not warn of a library that reads first, and saves %s', (_, textFor) => {
  const { store, log } = signedInStore();
  const storage = asWebStorage(store, 'user');
  for (const user of ['ann', 'bob']) {
    store.activeUser = user;
    if (storage.getItem('item') === null) storage.setItem('item', textFor(user));
  }

  expect(log.entries).toEqual([]);
});

it('asWebStorage does not warn of the defaults of a library that is made anew for each user', () => {
  const { store, log } = signedInStore();
  for (const name of ['ann', 'bob']) {
    store.activeUser = name;
    const storage = createJSONStorage(() => asWebStorage(store, 'user'));
    const initial = () => ({ theme: 'light', language: 'en-US', name: '' });
    createStore(persist(initial, { name: 'profile', storage })).setState({ name });
  }

  expect(log.entries).toEqual([]);
});

describe('a library that reads asWebStorage once, and then writes from its memory,', () => {
  it.each([
    ['a switch', 'user', (store) => (store.activeUser = 'bob')],
    ['an erase', 'user', async (store) => (await store.eraseUser(), (store.activeUser = 'bob'))],
    ['a change of subject', 'subject', (store) => (store.activeSubject = 'globex')],
  ])('is warned once after %s', async (_, boundary, change) => {
    const { store, log } = signedInStore();
    const storage = asWebStorage(store, boundary);
    storage.getItem('notes');
    storage.setItem('notes', 'first');
    await change(store);
    storage.setItem('notes', 'second');
    storage.notes = 'third';

    expect(log.entries).toMatchObject([
      { level: 'warn', message: expect.stringMatching(/"notes".*persist.*forIdentity/) },
    ]);
  });

  it.each([
    ['the store', (store) => store],
    ['a namespace', (store) => store.namespace('lib')],
  ])('is warned once if each access makes a new Storage of %s', (_, of) => {
    const { store, log } = signedInStore();
    const storage = () => asWebStorage(of(store), 'user');
    for (const user of ['bob', 'cy']) {
      storage().getItem('notes');
      store.activeUser = user;
      storage().setItem('notes', 'stale');
    }

    expect(log.entries).toMatchObject([{ message: expect.stringContaining('for another') }]);
  });

  it('is warned though another Storage has read the item for the next user', () => {
    const { store, log } = signedInStore();
    const storage = asWebStorage(store, 'user');
    storage.getItem('notes');
    store.activeUser = 'bob';
    asWebStorage(store, 'user').getItem('notes');
    storage.setItem('notes', 'stale');

    expect(log.text()).toContain('written for another');
  });

  it('is not warned of a read in another place or store, or for a pinned user', () => {
    const { store, log } = signedInStore();
    asWebStorage(signedInStore().store, 'user').getItem('notes');
    asWebStorage(store.namespace('lib'), 'user').getItem('notes');
    asWebStorage(store, 'user', { storage: 'memory' }).getItem('notes');
    asWebStorage(store.forIdentity(), 'user').getItem('notes');
    store.activeUser = 'bob';
    asWebStorage(store, 'user').setItem('notes', 'his');

    expect(log.entries).toEqual([]);
  });

  it('is warned if it read before anybody had signed in', () => {
    const { store, log } = signedInStore({ user: undefined, subject: undefined });
    const storage = asWebStorage(store, 'user');
    storage.getItem('notes');
    store.activeUser = 'ann';
    storage.setItem('notes', 'empty');

    expect(log.text()).toContain('written for another');
  });

  it('is not warned on the device, on a pinned view, or if it reads again', () => {
    const { store, log } = signedInStore();
    const following = asWebStorage(store, 'user');
    const all = [
      asWebStorage(store, 'device'),
      asWebStorage(store.forIdentity(), 'user'),
      following,
    ];
    for (const storage of all) storage.getItem('notes');
    store.activeUser = 'bob';
    following.getItem('notes');
    for (const storage of all) storage.setItem('notes', 'text');

    expect(log.entries).toEqual([]);
  });
});
