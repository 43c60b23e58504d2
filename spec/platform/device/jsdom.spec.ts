import { webStorageBackend } from 'rx-context-store';
import { usePage } from '../../support/page';
import { record } from '../../support/record';
import { encrypted, SAVED } from '../../support/stores';
import { RICH_VALUES } from '../../support/values';

jest.setTimeout(60_000);

describe('in plain jsdom', () => {
  const page = usePage({ hasIndexedDb: false });

  it('no polyfill is present', () => {
    const names = ['TextEncoder', 'structuredClone', 'BroadcastChannel', 'indexedDB', 'fetch'];

    expect(names.filter((name) => name in globalThis)).toEqual([]);
    expect([crypto.subtle, navigator.locks]).toEqual([undefined, undefined]);
  });

  it.each(SAVED)('%s keeps every kind of value for the next store', async (storage) => {
    await page.seed((store) => store.setData('user', 'a', RICH_VALUES, { storage }));

    expect((await page.visit()).getData('user', 'a', { storage })).toStrictEqual(RICH_VALUES);
    expect(page.log.entries).toEqual([]);
  });

  it("secureStorage is served by localForage's localStorage driver", async () => {
    await page.seed((store) => store.setData('user', 'a', 'findable'));
    const [name] = Object.entries(localStorage).find(([, text]) => text.includes('findable'));

    expect(name).toMatch(/^rxcs:context-store\/journal\//);
  });

  it("a key or value from Node's realm is taken for what it is", async () => {
    const store = await page.visit();
    store.setEncryptionKey(Buffer.from('bytes from Node'));
    store.setData('user', 'a', Buffer.from([1, 2]), encrypted);

    expect(store.getData('user', 'a', encrypted)).toStrictEqual(new Uint8Array([1, 2]));
  });

  it("no call touches someone else's items", async () => {
    const foreign = { theme: 'dark', 'rxcs:notes': '{', 'localforage/a': '"1"' };
    for (const storage of [localStorage, sessionStorage]) Object.assign(storage, foreign);
    const store = await page.visit();
    store.clearData('device', { storage: 'all' });
    store.cleanup();
    await store.eraseUser();

    for (const storage of [localStorage, sessionStorage])
      expect({ ...storage }).toMatchObject(foreign);
    expect(page.log.entries).toEqual([]);
  });

  it('an item that the driver cannot parse costs only itself', async () => {
    await page.seed((store) => store.setData('user', 'lost', 'doomed'));
    await page.seed((store) => store.setData('user', 'kept', 1));
    const [name] = Object.entries(localStorage).find(([, text]) => text.includes('doomed'));
    localStorage.setItem(name, '"cut sho');

    expect((await page.visit()).findKeys('user')).toEqual(['kept']);
    expect(page.log.codes()).toEqual(['damaged']);
  });

  it('webStorageBackend puts sealed values where it is told, readable at once', async () => {
    const backends = { secureStorageEncrypted: webStorageBackend(sessionStorage) };
    await page.seed((store) => store.setData('user', 'a', 'top secret', encrypted), { backends });

    expect(JSON.stringify(sessionStorage)).toContain('~sealed');
    expect(JSON.stringify([sessionStorage, localStorage])).not.toContain('top secret');
    expect(page.open({ backends }).getData('user', 'a', encrypted)).toBe('top secret');
  });

  it('a storage event brings in the write of another tab', async () => {
    const [writer, reader] = [await page.visit(), await page.visit()];
    const seen = record(reader.select('user', 'a', { storage: 'localStorage' }));
    writer.setData('user', 'a', 1, { storage: 'localStorage' });
    for (const key of Object.keys(localStorage))
      dispatchEvent(new StorageEvent('storage', { key }));

    expect(seen).toEqual([undefined, 1]);
  });

  it('a time URL without fetch is an error in the log, not a crash', async () => {
    await page.open({ timeServerUrls: ['/time'] }).getServerTime();

    expect(page.log.codes()).toEqual(['time-unavailable']);
  });

  it('destroy removes every handler, and none was for unload', async () => {
    const spy = (method) => [window, document].map((target) => jest.spyOn(target, method));
    const typesOf = (spies) => spies.flatMap(({ mock }) => mock.calls.map(([type]) => type)).sort();
    const [added, removed] = [spy('addEventListener'), spy('removeEventListener')];
    await (await page.visit()).destroy();

    expect(typesOf(added)).toContain('pagehide');
    expect(typesOf(added).join()).not.toContain('unload');
    expect(typesOf(removed)).toEqual(typesOf(added));
  });
});
