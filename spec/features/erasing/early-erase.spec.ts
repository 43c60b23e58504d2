/** @jest-environment node */
import { memoryBackend } from 'rx-context-store';
import { gate, record, recordEvents } from '../../support/record';
import { browserProfile, KEY, SAVED, STORAGES, throwing, USER } from '../../support/stores';
import { DAY, MINUTE } from '../../support/virtual-time';

const session = { storage: 'sessionStorage' } as const;

/** A profile whose pages cannot know of earlier erases until they have loaded. */
function forgetfulProfile(localStorage: string) {
  const profile = browserProfile();
  const { device } = profile;
  const isMissing = localStorage === 'missing';
  const options = isMissing ? { backends: { localStorage: memoryBackend() } } : {};
  const open = () => profile.open(options);
  /** Signs in once it has loaded, and so knows of every erase. */
  const loaded = async (tab) => {
    await tab.store.ready();
    await device.settle();
    signIn(tab.store);
    return tab;
  };
  const visit = () => loaded(open());
  let onLoad: (() => unknown) | undefined;
  device.onStorageCall = ({ disk, method }) => {
    if (disk === 'localStorage' && isMissing) throwing('SecurityError')();
    return method === 'readAll' ? onLoad?.() : undefined;
  };
  return {
    ...profile,
    ...{ open, visit, loaded },
    storages: STORAGES.filter((one) => one !== 'localStorage' || !isMissing),
    saved: async (key: string) => (await visit()).store.getData('user', key),
    setOnLoad: (fault?: () => unknown) => (onLoad = fault),

    /** Leaves private data in the generation of an erase that was made on a clock a day ahead. */
    async eraseAhead() {
      const tab = await visit();
      await tab.store.eraseUser();
      tab.store.activeUser = USER;
      tab.store.setData('user', 'old', { token: 'private' });
      tab.store.setData('user', 'old', { token: 'private' }, session);
      await tab.store.flush();
      tab.close();
      device.localStorage.clear();
      device.shiftClock(-DAY);
      return tab;
    },

    /** A page that has erased the user and signed them in again, and loads when it is told to. */
    async erasingPage() {
      const slowDisk = gate();
      onLoad = () => slowDisk.opened;
      const tab = open();
      const erasing = tab.store.eraseUser();
      signIn(tab.store);
      await device.settle();
      onLoad = undefined;
      const load = async () => {
        slowDisk.open();
        const erased = await erasing;
        await device.settle();
        return erased;
      };
      return { tab, store: tab.store, load };
    },
  };
}

function signIn(store) {
  store.activeUser = USER;
  store.setEncryptionKey(KEY);
}

describe.each(['cleared', 'missing'])('an erase before loading, with localStorage %s', (kind) => {
  describe('after one on a clock that was ahead', () => {
    async function setUp() {
      const profile = forgetfulProfile(kind);
      return { ...profile, last: await profile.eraseAhead() };
    }

    it('keeps the sign-in that follows, with its key, views and writes', async () => {
      const { erasingPage, storages, disk, loaded } = await setUp();
      const { tab, store, load } = await erasingPage();
      const view = store.forIdentity();
      const heard = [recordEvents(store, 'erased'), record(store.identity$)];
      for (const storage of storages) {
        store.setData('user', 'fresh', { a: 1 }, { storage });
        store.updateData('user', 'fresh', (value) => ({ ...value, b: 2 }), { storage });
        store.setDefaults('user', { filled: true }, { storage });
      }
      const seen = record(store.select('user', 'fresh', session));
      const contents = (from, storage) =>
        ['fresh', 'filled', 'old'].map((key) => from.getData('user', key, { storage }));
      const expected = [{ a: 1, b: 2 }, true, undefined];

      expect(await load()).toBe(true);
      expect(disk()).not.toContain('private');
      expect(heard).toEqual([[], [{ user: USER, subject: null }]]);
      expect(seen).toEqual([{ a: 1, b: 2 }]);
      for (const storage of storages) expect(contents(view, storage)).toEqual(expected);
      const next = (await loaded(tab.reload())).store;
      for (const storage of storages.filter((one) => one !== 'memory')) {
        expect(contents(next, storage)).toEqual(expected);
      }
    });

    it('keeps what the page wrote before it was hidden', async () => {
      const { erasingPage, saved } = await setUp();
      const { tab, store, load } = await erasingPage();
      store.setData('user', 'fresh', 1, { dataPath: 'a' });
      tab.hide();
      await load();
      tab.crash();

      expect(await saved('fresh')).toEqual({ a: 1 });
    });

    it("lets no later write build on the tab's old sessionStorage", async () => {
      const { last } = await setUp();
      const { store, sessionStorage } = last.reload();
      const erasing = store.eraseUser(USER);
      signIn(store);
      store.setData('user', 'old', 1, { ...session, dataPath: 'a' });

      expect(await erasing).toBe(true);
      expect(store.getData('user', 'old', session)).toEqual({ a: 1 });
      expect([...sessionStorage].join()).not.toContain('private');
    });

    it('tells of the erase once if nobody signs in', async () => {
      const { store } = (await setUp()).open();
      const events = recordEvents(store, 'erased');
      await store.eraseUser();

      expect(events).toEqual([{ type: 'erased', user: USER, remote: false }]);
    });

    it('finishes when a load that failed is tried again', async () => {
      const { open, setOnLoad, advance, disk, saved } = await setUp();
      setOnLoad(throwing('UnknownError'));
      const { store } = open();
      expect(await store.eraseUser()).toBe(false);
      signIn(store);
      store.setData('user', 'fresh', 1);
      setOnLoad();
      await advance(MINUTE);

      expect(disk()).not.toContain('private');
      expect([store.activeUser, await saved('fresh')]).toEqual([USER, 1]);
    });

    it('signs out a tab that loads first, and drops what that one wrote', async () => {
      const { erasingPage, visit, device, disk } = await setUp();
      const { store, load } = await erasingPage();
      device.onMessage = ({ to, deliver }) => to.store === store || deliver();
      const other = (await visit()).store;
      other.setData('user', 'unaware', 'private');
      await other.flush();
      store.setData('user', 'fresh', 1);
      await load();

      expect([store.activeUser, other.activeUser]).toEqual([USER, null]);
      expect(store.findKeys('user', '')).toEqual(['fresh']);
      expect(disk()).not.toContain('private');
    });

    it("is signed out by another tab's later erase", async () => {
      const { erasingPage, visit, device, disk } = await setUp();
      const { store, load } = await erasingPage();
      store.setData('user', 'fresh', 'private');
      const other = (await visit()).store;
      await other.eraseUser(USER);
      await device.settle();
      await load();

      expect([store.activeUser, store.isEncryptionKeySet]).toEqual([null, false]);
      expect(disk()).not.toContain('private');
    });
  });

  describe("and then another tab's", () => {
    async function setUp(messages = 'delivered') {
      const profile = forgetfulProfile(kind);
      const page = await profile.erasingPage();
      for (const storage of SAVED) page.store.setData('user', 'between', 'private', { storage });
      if (messages === 'lost') profile.device.onMessage = () => undefined;
      await profile.advance(1000);
      const other = (await profile.visit()).store;
      await other.eraseUser();
      await profile.device.settle();
      return { ...profile, ...page, other };
    }

    it.each(['delivered', 'lost'])('ends the sign-in between (messages %s)', async (messages) => {
      const { tab, store, load, disk } = await setUp(messages);
      await load();

      expect(store.activeUser).toBeNull();
      expect(disk() + [...tab.sessionStorage]).not.toContain('private');
    });

    it('keeps the sign-ins of both tabs that follow', async () => {
      const { store, other, load } = await setUp();
      for (const [name, one] of Object.entries({ store, other })) {
        signIn(one);
        one.setData('user', name, 1);
      }
      await load();

      for (const one of [store, other]) {
        expect(one.findKeys('user', '').sort()).toEqual(['other', 'store']);
      }
    });
  });
});
