/** @jest-environment node */
import { gate, never, record, recordEvents } from '../../support/record';
import {
  browserProfile,
  encrypted,
  KEY,
  OTHER,
  SHARED,
  signedInStore,
  STORAGES,
  SUBJECT,
  tamper,
  throwing,
  USER,
} from '../../support/stores';
import { DAY, MINUTE } from '../../support/virtual-time';

const PLACES = [
  ['user', null],
  ['subject', SUBJECT],
  ['subject', 's-2'],
];

function fill(store, user, value) {
  for (const [boundary, subject] of PLACES)
    for (const storage of STORAGES)
      store.forIdentity({ user, subject }).setData(boundary, `key of ${user}`, value, { storage });
}

function countKeys(store, user) {
  return PLACES.flatMap(([boundary, subject]) =>
    STORAGES.flatMap((storage) =>
      store.forIdentity({ user, subject }).findKeys(boundary, '', { storage }),
    ),
  ).length;
}

async function signedIn(options = {}) {
  const profile = browserProfile();
  const tab = await profile.visit(options);
  fill(tab.store, USER, 'private');
  await tab.store.flush();
  return { ...profile, tab, store: tab.store };
}

/** The user signed in again after that erase, and only IndexedDB still knows of it. */
async function erasedOnAClockAhead() {
  const profile = await signedIn();
  const { tab, store, device } = profile;
  await store.eraseUser();
  store.activeUser = USER;
  store.setData('user', 'token', 'private');
  await store.flush();
  tab.close();
  device.localStorage.clear();
  device.shiftClock(-DAY);
  return profile;
}

describe('eraseUser', () => {
  it('removes the user and all their subjects from every storage, and nobody else', async () => {
    const { tab, store, disk, reload } = await signedIn();
    fill(store, OTHER, 'kept');
    store.setData('device', 'theme', 'dark');

    expect(await store.eraseUser()).toBe(true);
    expect(disk() + [...tab.sessionStorage]).not.toMatch(/private|key of u-1/);
    expect([countKeys(store, USER), countKeys(store, OTHER)]).toEqual([0, 15]);
    const next = (await reload(tab)).store;
    expect([countKeys(next, USER), countKeys(next, OTHER)]).toEqual([0, 12]);
    expect(next.getData('device', 'theme')).toBe('dark');
  });

  it('signs out at once, and revokes every key but one for the device alone', () => {
    const { store } = signedInStore({ initial: { user: { a: 1 } } });
    store.setEncryptionKey('device key', { boundary: 'device' });
    store.setData('device', 'a', 'kept', encrypted);
    const [seen, events] = [record(store.select('user', 'a')), recordEvents(store, 'erased')];
    void store.eraseUser();

    expect([store.activeUser, store.activeSubject]).toEqual([null, null]);
    expect(seen).toEqual([1, undefined]);
    expect(events).toEqual([{ type: 'erased', user: USER, remote: false }]);
    expect(store.getData('device', 'a', encrypted)).toBe('kept');
    store.activeUser = USER;
    expect(store.setData('user', 'a', 1, encrypted)).toBe(false);
  });

  it('leaves the active user alone when it names another', async () => {
    const { store } = await signedIn();
    fill(store, OTHER, 'theirs');

    expect(await store.eraseUser(OTHER)).toBe(true);
    expect([store.activeUser, store.isEncryptionKeySet]).toEqual([USER, true]);
    expect([countKeys(store, USER), countKeys(store, OTHER)]).toEqual([15, 0]);
  });

  it('says false when there is nobody to erase', async () => {
    const { store, log } = signedInStore({ user: null });

    expect([await store.eraseUser(), await store.eraseUser(7)]).toEqual([false, false]);
    expect(log.codes()).toEqual(['no-identity', 'invalid-argument']);
  });

  it.each([true, false])('reaches every open tab (sync: %p)', async (sync) => {
    const { tab, store, visit, device } = await signedIn({ sync });
    const [eraser, bystander] = [await visit(), await visit({ user: OTHER })];
    const events = recordEvents(store, 'erased');
    await eraser.store.eraseUser();
    await device.settle();

    expect([store.activeUser, store.isEncryptionKeySet, countKeys(store, USER)]).toEqual([
      null,
      false,
      0,
    ]);
    expect([...tab.sessionStorage].join()).not.toContain('private');
    expect(events).toEqual([{ type: 'erased', user: USER, remote: true }]);
    expect([bystander.store.activeUser, bystander.store.isEncryptionKeySet]).toEqual([OTHER, true]);
  });

  it.each([false, true])(
    "purges a sleeping tab's sessionStorage unread (localStorage cleared: %p)",
    async (cleared) => {
      const { tab, visit, device } = await signedIn();
      tab.close();
      await (await visit()).store.eraseUser();
      if (cleared) device.localStorage.clear();
      const woken = tab.reload();
      woken.store.activeUser = USER;
      const seen = record(
        woken.store.select('user', `key of ${USER}`, { storage: 'sessionStorage' }),
      );
      await woken.store.ready();

      // Without the mirror in localStorage, only loading can tell of the erase.
      expect(cleared ? seen.slice(-1) : seen).toEqual([undefined]);
      expect([...woken.sessionStorage].join()).not.toContain('private');
    },
  );

  it("purges a sleeping tab's sessionStorage unread though localStorage is full", async () => {
    const { open, visit, device } = browserProfile();
    const tab = await visit();
    tab.store.setData('user', 'step', 'private', { storage: 'sessionStorage' });
    tab.close();
    const eraser = open();
    await eraser.store.ready();
    const sizeOf = (items) => [...items].flat().join('').length;
    const quota = sizeOf(device.localStorage);
    device.onStorageCall = ({ disk, method, name, text }) => {
      if (disk !== 'localStorage' || method !== 'set') return;
      if (sizeOf(new Map(device.localStorage).set(name, text)) > quota)
        throwing('QuotaExceededError')();
    };

    expect(await eraser.store.eraseUser(USER)).toBe(true);
    const { store } = tab.reload();
    store.activeUser = USER;

    expect(store.getData('user', 'step', { storage: 'sessionStorage' })).toBeUndefined();
  });

  it('does not refuse the write of a later sign-in that hears of it only then', async () => {
    const { tab, device, open, advance } = await signedIn();
    await tab.store.eraseUser();
    await advance(MINUTE);
    const mirror = [...device.localStorage].filter(([name]) => name.includes('"erased"'));
    device.localStorage.clear();
    const { store } = open();
    store.activeUser = USER;
    for (const [name, text] of mirror) device.localStorage.set(name, text);

    expect(store.setData('user', 'fresh', 1, { storage: 'localStorage' })).toBe(true);
    await store.ready();
    expect(store.getData('user', 'fresh', { storage: 'localStorage' })).toBe(1);
  });

  it('outlasts a write that is already on its way to the disk', async () => {
    const { store, inject, device, disk } = await signedIn();
    const slowDisk = gate();
    inject('indexedDB', ['set'], ({ text }) => text.includes('private') && slowDisk.opened);
    store.setData('user', 'late', 'private');
    await device.settle();
    const onDiskAtTheEnd = store.eraseUser().then((erased) => [erased, disk().includes('private')]);
    await device.settle();
    slowDisk.open();

    expect(await onDiskAtTheEnd).toEqual([true, false]);
    await device.settle();
    expect(disk()).not.toContain('private');
  });

  it('works before loading, and removes what a closed tab left unsaved', async () => {
    const { tab, store, open, disk } = await signedIn();
    store.setData('user', 'unsaved', 'private');
    tab.close();

    expect(await open().store.eraseUser()).toBe(true);
    expect(disk()).not.toContain('private');
  });

  it('spares a later sign-in when it is called twice before the first load', async () => {
    const { tab, device, open, disk } = await signedIn();
    tab.close();
    device.localStorage.clear();
    const { store } = open();
    const erasing = [store.eraseUser(USER), store.eraseUser(USER)];
    store.activeUser = USER;
    store.setData('user', 'token', 'fresh');

    expect(await Promise.all(erasing)).toEqual([true, true]);
    await store.flush();
    expect([store.activeUser, store.getData('user', 'token')]).toEqual([USER, 'fresh']);
    expect(disk()).toContain('fresh');
    expect(disk()).not.toContain('private');
  });

  it("spares a sign-in after another tab's erase, which it hears of while loading", async () => {
    const { store, device, open, inject, disk } = await signedIn();
    device.localStorage.clear();
    const slowDisk = gate();
    const stop = inject('indexedDB', ['readAll'], () => slowDisk.opened);
    const erasing = open().store.eraseUser(USER);
    await device.settle();
    stop();
    await store.eraseUser(USER);
    store.activeUser = USER;
    store.setData('user', 'token', 'fresh');
    await store.flush();
    slowDisk.open();

    expect(await erasing).toBe(true);
    await device.settle();
    expect([store.activeUser, store.getData('user', 'token')]).toEqual([USER, 'fresh']);
    expect(disk()).not.toContain('private');
  });

  it('erases again when another tab has copied an old generation to localStorage', async () => {
    const { device, open, visit, inject, disk } = await erasedOnAClockAhead();
    const slowDisk = gate();
    const stop = inject('indexedDB', ['readAll'], () => slowDisk.opened);
    const erasing = open().store.eraseUser(USER);
    await device.settle();
    stop();
    await visit({ user: null });
    slowDisk.open();

    expect(await erasing).toBe(true);
    expect(disk()).not.toContain('private');
  });

  it.each([1, 2])(
    'removes what follows an erase on a clock that was ahead, in each of %p early calls',
    async (calls) => {
      const { open, disk } = await erasedOnAClockAhead();
      const next = open().store;
      const outcomes = Array.from({ length: calls }, () =>
        next.eraseUser(USER).then((erased) => [erased, disk().includes('private')]),
      );

      expect(await Promise.all(outcomes)).toEqual(Array(calls).fill([true, false]));
    },
  );

  it.each(['set', 'keys', 'remove'])(
    'finishes at the next start after a crash at %s',
    async (method) => {
      const { tab, store, inject, device, visit, disk } = await signedIn();
      const stop = inject('indexedDB', [method], never);
      void store.eraseUser();
      await device.settle();
      tab.crash();
      stop();
      expect(disk()).toContain('private');

      await visit({ user: null });
      expect(disk()).not.toContain('private');
    },
  );

  it('says false while the disk fails, and finishes by itself', async () => {
    const { store, inject, advance, disk } = await signedIn();
    const stop = inject('indexedDB', 'all', throwing('UnknownError'));
    expect(await store.eraseUser()).toBe(false);
    expect(countKeys(store, USER)).toBe(0);

    stop();
    await advance(MINUTE);
    expect(disk()).not.toContain('private');
  });

  it.each(SHARED)(
    'lets the same user start afresh in %s, at once or on a clock set back',
    async (storage) => {
      const { tab, store, saved, open, device } = await signedIn();
      const erasing = store.eraseUser();
      store.activeUser = USER;
      store.setEncryptionKey(KEY);
      store.setData('user', 'at once', 1, { storage });
      await erasing;
      tab.close();
      device.shiftClock(-DAY);
      const later = open().store;
      later.setData('user', 'before loading', 2, { storage });
      await later.flush();

      expect(later.activeUser).toBe(USER);
      expect(later.findKeys('user', '', { storage }).sort()).toEqual(['at once', 'before loading']);
      expect(await saved('user', 'before loading', { storage })).toBe(2);
    },
  );

  it('works when every disk is full', async () => {
    const { store, device, disk, visit } = await signedIn();
    const quota = disk().length;
    device.onStorageCall = ({ name, text }) =>
      text !== undefined &&
      disk().length + name.length + text.length > quota &&
      throwing('QuotaExceededError')();

    expect(await store.eraseUser()).toBe(true);
    expect(disk()).not.toContain('private');
    expect(countKeys((await visit()).store, USER)).toBe(0);
  });

  it('removes damaged items and those of a newer format too', async () => {
    const { tab, device, disk, visit } = await signedIn();
    tab.close();
    for (const items of [device.indexedDB, device.localStorage]) {
      let count = 0;
      tamper(items, 'private', (text) =>
        text.replace('"format":1', count++ % 2 ? '"format":2' : '?'),
      );
    }

    expect(await (await visit()).store.eraseUser()).toBe(true);
    expect(disk()).not.toContain('private');
  });

  it('says false, rather than hang, when the database does not answer', async () => {
    const { open, inject, advance } = browserProfile();
    inject('indexedDB', 'all', never);
    const erased = open().store.eraseUser();
    await advance(10_000);

    expect(await erased).toBe(false);
  });
});
