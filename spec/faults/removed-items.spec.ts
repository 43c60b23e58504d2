import { record, recordEvents } from '../support/record';
import { browserProfile, throwing } from '../support/stores';

describe.each(['localStorage', 'sessionStorage'])('when other code empties %s', (storage) => {
  const place = { storage };

  async function signedIn(options = {}) {
    const profile = browserProfile();
    const tab = await profile.visit(options);
    tab.store.setData('user', 'login', { token: 'a.b.c' }, place);
    const items = storage === 'localStorage' ? profile.device.localStorage : tab.sessionStorage;
    const read = () => tab.store.getData('user', 'login', place);
    const comeBack = () => (tab.hide(), tab.show(), profile.device.settle());
    return { ...profile, store: tab.store, items, read, comeBack };
  }

  it("a page that is shown again takes it as another tab's delete", async () => {
    const { store, items, comeBack } = await signedIn();
    const seen = record(store.select('user', 'login', place));
    const changes = recordEvents(store, 'change');
    items.clear();
    await comeBack();

    expect(seen).toEqual([{ token: 'a.b.c' }, undefined]);
    expect(changes).toMatchObject([{ cause: 'delete', remote: true, key: 'login' }]);
    expect(store.getUsage(place).usedBytes).toBe(0);
  });

  it.each([
    ['a path write', (store) => store.setData('user', 'login', 1, { ...place, dataPath: 'n' })],
    ['a merge', (store) => store.mergeData('user', 'login', { n: 1 }, place)],
    ['an update', (store) => store.updateData('user', 'login', (old) => ({ ...old, n: 1 }), place)],
    ['a default', (store) => store.setDefaults('user', { login: { n: 1 } }, place)],
  ])('%s brings nothing back, though no event has told of it', async (_, write) => {
    const { store, items, read } = await signedIn({ sync: false });
    items.clear();
    write(store);

    expect(read()).toEqual({ n: 1 });
    expect([...items.values()].join()).not.toContain('a.b.c');
  });

  it('a newer value that still waits for room is kept', async () => {
    const { store, items, read, comeBack, inject } = await signedIn();
    inject(storage, ['set'], throwing('QuotaExceededError'));
    store.setData('user', 'login', { token: 'new' }, place);
    items.clear();
    await comeBack();

    expect(read()).toEqual({ token: 'new' });
  });
});

describe('when other code empties IndexedDB', () => {
  async function wiped(beforeShowing?) {
    const profile = browserProfile();
    const tab = await profile.visit();
    tab.store.setData('user', 'login', { token: 'a.b.c' });
    await tab.store.flush();
    tab.hide();
    profile.device.indexedDB.clear();
    beforeShowing?.(tab.store, profile);
    tab.show();
    await profile.device.settle();
    return { ...profile, store: tab.store };
  }

  it('a page that is shown again has no value, and a path write saves only its own field', async () => {
    const { store, saved } = await wiped();
    expect(store.getData('user', 'login')).toBeUndefined();
    store.setData('user', 'login', 1, { dataPath: 'n' });
    await store.flush();

    expect(await saved('user', 'login')).toEqual({ n: 1 });
  });

  it('a value that still waits to be saved is kept', async () => {
    const { store } = await wiped((store, { inject }) => {
      inject('indexedDB', ['set'], throwing('QuotaExceededError'));
      store.setData('user', 'draft', 'mine');
    });

    expect(store.getData('user', 'draft')).toBe('mine');
  });
});

it("a tab keeps its values while it cannot read another tab's compacted copy", async () => {
  const { visit, inject, advance } = browserProfile();
  const [tab, other] = [await visit(), await visit()];
  other.store.setData('user', 'doc', { a: 1 });
  other.store.setData('user', 'old', 1);
  await advance(100);
  other.store.deleteData('user', 'old');
  await advance(5000);
  inject('indexedDB', ['get'], throwing('NotReadableError'));
  tab.hide();
  tab.show();
  await advance(100);

  expect(tab.store.getData('user', 'doc')).toEqual({ a: 1 });
});

it('compaction keeps the order of keys around a large value', async () => {
  const { visit, advance, reload } = browserProfile();
  const tab = await visit();
  for (const key of 'abcd') {
    tab.store.setData('user', key, 'x'.repeat(key === 'b' ? 50_000 : 1));
    await advance(100);
  }
  tab.store.deleteData('user', 'd');
  await advance(5000);

  expect((await reload(tab)).store.findKeys('user')).toEqual(['a', 'b', 'c']);
});

it('a tab without sync follows a localStorage.clear() too', async () => {
  const { visit, device } = browserProfile();
  const place = { storage: 'localStorage' };
  const tab = await visit({ sync: false });
  tab.store.setData('user', 'token', 'a.b.c', place);
  tab.hide();
  device.localStorage.clear();
  tab.show();

  expect(tab.store.getData('user', 'token', place)).toBeUndefined();
});

it('a record that seems lost for a moment at start-up comes back by itself', async () => {
  const { seed, visit, inject, advance, log } = browserProfile();
  await seed((store) => store.setData('user', 'cart', ['tea']));
  const heal = inject('indexedDB', ['readAll', 'get'], throwing('NotReadableError'));
  const { store } = await visit();
  await advance(5000);
  heal();
  await advance(5000);

  expect([store.getData('user', 'cart'), log.codes()]).toEqual([['tea'], ['damaged']]);
});

it('a default that the next page saved in sessionStorage replaces what it had deleted', async () => {
  const { visit, device } = browserProfile();
  const place = { storage: 'sessionStorage' };
  const [tab, next] = [await visit(), await visit()];
  tab.store.setData('user', 'role', 'admin', place);
  next.store.setDefaults('user', { role: 'guest' }, place);
  tab.hide();
  for (const item of next.sessionStorage) tab.sessionStorage.set(...item);
  tab.show();
  await device.settle();

  expect(tab.store.getData('user', 'role', place)).toBe('guest');
});

it.each(['', 'ro', 'role'])(
  'a default for a key that its tab never saw outlives an unheard clear of "%s"',
  async (partialKey) => {
    const { visit, saved, advance } = browserProfile();
    const place = { storage: 'localStorage' };
    const [tab, other] = [await visit(), await visit()];
    other.store.clearData('user', { ...place, partialKey });
    tab.store.setDefaults('user', { role: 'guest' }, place);
    await advance(1000);

    expect(other.store.getData('user', 'role', place)).toBe('guest');
    expect(await saved('user', 'role', place)).toBe('guest');
  },
);

it('a default makes a tab without sync follow no clear of a key that it never had', async () => {
  const { visit } = browserProfile();
  const place = { storage: 'localStorage' };
  const [{ store }, other] = [await visit({ sync: false }), await visit()];
  store.setData('user', 'theme', 'dark', place);
  other.store.clearData('user', place);
  store.setDefaults('user', { role: 'guest' }, place);

  expect(store.getData('user', 'theme', place)).toBe('dark');
});
