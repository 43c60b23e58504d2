/** @jest-environment node */
import { combineLatest } from 'rxjs';
import { current, record } from '../../support/record';
import {
  BOUNDARIES,
  browserProfile,
  encrypted,
  KEY,
  OTHER,
  signedInStore,
  STORAGES,
  SUBJECT,
  USER,
} from '../../support/stores';

describe('the identity', () => {
  it('starts as nobody, and lives in one store only', async () => {
    const { visit, device } = browserProfile();
    await visit();
    const { store } = device.openTab();
    await device.settle();

    expect([store.activeUser, store.activeSubject]).toEqual([null, null]);
    expect(current(store.identity$)).toEqual({ user: null, subject: null });
  });

  it.each([
    ['device', null, null, true],
    ['user', null, SUBJECT, false],
    ['user', USER, null, true],
    ['user', '', null, true],
    ['subject', USER, null, false],
    ['subject', null, SUBJECT, false],
    ['subject', '', '', true],
  ])('lets %s be written with user %p and subject %p: %p', (boundary, user, subject, accepted) => {
    const { store, log } = signedInStore({ user, subject });

    expect(store.setData(boundary, 'a', 1)).toBe(accepted);
    expect(log.entries).toMatchObject(accepted ? [] : [{ level: 'warn', code: 'no-identity' }]);
  });

  it('says which part of it is missing', () => {
    const { store, log } = signedInStore({ subject: null });
    store.getData('subject', 'a');

    expect(log.text()).toContain('activeSubject');
  });

  it('keeps the subject and the key, and deletes nothing, when the user changes', () => {
    const { store } = signedInStore();
    store.setData('subject', 'draft', 'mine', encrypted);
    store.activeUser = OTHER;

    expect([store.activeSubject, store.isEncryptionKeySet]).toEqual([SUBJECT, true]);
    expect(store.getData('subject', 'draft', encrypted)).toBeUndefined();
    store.activeUser = USER;
    expect(store.getData('subject', 'draft', encrypted)).toBe('mine');
  });

  it('changes user and subject in one step', () => {
    const { store } = signedInStore();
    store.forIdentity({ user: OTHER, subject: SUBJECT }).setData('subject', 'a', 'in between');
    store.forIdentity({ user: OTHER, subject: 's-2' }).setData('subject', 'a', 'wanted');
    const identities = record(store.identity$);
    const seen = record(store.select('subject', 'a'));
    store.setIdentity({ user: OTHER, subject: 's-2' });
    store.activeUser = OTHER;

    expect(identities).toEqual([
      { user: USER, subject: SUBJECT },
      { user: OTHER, subject: 's-2' },
    ]);
    expect(seen).toEqual([undefined, 'wanted']);
  });

  it('is applied whole before a subscriber reads', () => {
    const { store } = signedInStore();
    store.setData('user', 'name', 'first');
    store.setData('subject', 'name', 'first');
    const reads = [];
    combineLatest([store.identity$, store.select('user', 'name')]).subscribe(() =>
      reads.push([store.activeUser, store.getData('subject', 'name')]),
    );
    store.activeUser = OTHER;

    expect(reads).toEqual([
      [USER, 'first'],
      [OTHER, undefined],
      [OTHER, undefined],
    ]);
  });

  it.each([17, {}, 'x'.repeat(1025)])('signs out on a bad id (%#)', (id) => {
    const { store, log } = signedInStore();
    store.activeUser = id;

    expect(store.activeUser).toBeNull();
    expect(log.text()).toContain('user id');
  });
});

describe('key spaces', () => {
  it('are separate for each boundary and storage', () => {
    const { store } = signedInStore();
    const places = BOUNDARIES.flatMap((boundary) =>
      STORAGES.map((storage) => ({ boundary, storage, key: 'a' })),
    );
    places.forEach((place, index) => store.setData(place.boundary, 'a', index, place));

    expect(store.batchGet(places).map(({ value }) => value)).toEqual(
      places.map((_, index) => index),
    );
  });

  it.each(STORAGES.slice(0, 4))(
    'never collide in %s, whatever the keys and ids',
    async (storage) => {
      const names = ['', ':', 'a:b', '/', '","', '😀', '\ud800', '\t\n', '__proto__', 'null'];
      const places = names.flatMap((user) => names.map((subject) => ({ user, subject })));
      const keysOf = (index) => [names[index % names.length], 'a:'];
      const { visit, reload, log } = browserProfile();
      const tab = await visit();
      places.forEach((identity, index) => {
        for (const key of keysOf(index))
          tab.store.forIdentity(identity).setData('subject', key, [index, key], { storage });
      });
      await tab.store.flush();

      const { store } = await reload(tab);
      places.forEach((identity, index) => {
        const rows = Object.entries(store.forIdentity(identity).exportData('subject', { storage }));
        expect(new Map(rows.map(([key, { data }]) => [key, data]))).toEqual(
          new Map(keysOf(index).map((key) => [key, [index, key]])),
        );
      });
      expect(log.entries).toEqual([]);
    },
  );
});

describe('a view from forIdentity', () => {
  it('stays with the identity that was active', () => {
    const { store } = signedInStore();
    const view = store.forIdentity();
    const seen = record(view.select('subject', 'a'));
    store.setIdentity({ user: OTHER, subject: null });
    view.setData('subject', 'a', 1);
    store.setIdentity({ user: USER, subject: SUBJECT });

    expect(store.getData('subject', 'a')).toBe(1);
    expect(seen).toEqual([undefined, 1]);
  });

  it('stays nobody when it was made before a sign-in', () => {
    const { store } = signedInStore({ user: null });
    const view = store.forIdentity();
    store.activeUser = USER;

    expect(view.setData('user', 'a', 1)).toBe(false);
    expect(view.setData('device', 'a', 1)).toBe(true);
  });

  it('keeps the keys that it was made with', () => {
    const { store } = signedInStore();
    const view = store.forIdentity();
    store.activeUser = OTHER;
    store.setEncryptionKey('key of the second user');
    view.setData('user', 'token', 'late', encrypted);
    store.activeUser = USER;
    store.setEncryptionKey(KEY);

    expect(store.getData('user', 'token', encrypted)).toBe('late');
  });

  it('loses its keys when they are revoked', () => {
    const { store } = signedInStore();
    const view = store.forIdentity();
    view.setData('user', 'token', 'secret', encrypted);
    const seen = record(view.select('user', 'token', encrypted));
    store.setEncryptionKey('a later key');
    store.revokeEncryptionKey();

    expect(seen).toEqual(['secret', undefined]);
    expect(view.setData('user', 'token', 'late', encrypted)).toBe(false);
  });

  it('refuses everything once its user is erased, even after a new sign-in', async () => {
    const { store } = signedInStore();
    const view = store.forIdentity();
    await store.eraseUser();
    store.activeUser = USER;
    store.setData('user', 'a', 'new');

    expect(view.getData('user', 'a')).toBeUndefined();
    expect(current(view.select('user', 'a'))).toBeUndefined();
    expect(view.setData('user', 'a', 'old')).toBe(false);
    expect(view.setData('device', 'a', 'old')).toBe(false);
    expect(view.clearData('user')).toBe(false);
    expect(store.forIdentity().getData('user', 'a')).toBe('new');
  });
});
