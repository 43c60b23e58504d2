/** @jest-environment node */
import { record } from '../../support/record';
import {
  browserProfile,
  encrypted,
  KEY,
  OTHER,
  signedInStore,
  throwing,
  USER,
} from '../../support/stores';
import { MINUTE } from '../../support/virtual-time';

const NEXT = 'next key';
const OWNERS = [USER, OTHER, 'u-3'];

async function withSecrets() {
  const profile = browserProfile();
  await profile.seed((store) => {
    for (const user of OWNERS)
      store.forIdentity({ user }).setData('user', 'a', user, { ...encrypted, ttl: '1d' });
  });
  /** The owners whose entries a new tab opens with the key. */
  const openedBy = async (key) => {
    const tab = await profile.visit({ key });
    const opened = OWNERS.flatMap(
      (user) => tab.store.forIdentity({ user }).getData('user', 'a', encrypted) ?? [],
    );
    tab.close();
    return opened;
  };
  return { ...profile, openedBy };
}

describe('rotateEncryptionKey', () => {
  it("re-seals every identity's entries, even when called before loading", async () => {
    const { open, openedBy } = await withSecrets();

    expect(await open().store.rotateEncryptionKey(NEXT)).toBe(true);
    expect([await openedBy(KEY), await openedBy(NEXT)]).toEqual([[], OWNERS]);
  });

  it('changes no envelope, disturbs no subscriber, and keeps earlier views working', async () => {
    const { visit, advance, log } = await withSecrets();
    await advance(MINUTE);
    const { store } = await visit();
    const view = store.forIdentity();
    const before = store.getDataMetadata('user', 'a', encrypted);
    const heard = [store.observeData('user', 'a', encrypted), store.events$].map(record);
    await store.rotateEncryptionKey(NEXT);

    expect(view.getDataMetadata('user', 'a', encrypted)).toEqual(before);
    expect([...heard, log.entries]).toEqual([[], [], []]);
  });

  it('leaves nothing on disk that the old key opens, once idle', async () => {
    const { visit, advance, disk } = await withSecrets();
    const [oldId] = /~sealed:[^:]+:/.exec(disk());
    await (await visit()).store.rotateEncryptionKey(NEXT);
    await advance(MINUTE);

    expect(disk()).not.toContain(oldId);
  });

  it.each([0, 1, 2])('finishes when run again after a crash at write %d', async (allowed) => {
    const { visit, inject, device, openedBy, log } = await withSecrets();
    const tab = await visit();
    let writes = 0;
    const stop = inject('indexedDB', ['set'], async () => {
      const index = writes++;
      if (index >= allowed) await device.settle();
      if (index === allowed) tab.crash();
    });
    void tab.store.rotateEncryptionKey(NEXT);
    await device.settle();
    await device.settle();
    stop();
    const [old, rotated] = [await openedBy(KEY), await openedBy(NEXT)];
    expect(rotated).toHaveLength(allowed);
    expect([...old, ...rotated].sort()).toEqual(OWNERS);

    const fromNext = async () => (await visit({ key: NEXT })).store.rotateEncryptionKey(NEXT);
    expect([await fromNext(), log.codes().at(-1)]).toEqual([false, 'wrong-key']);

    expect(await (await visit()).store.rotateEncryptionKey(NEXT)).toBe(true);
    expect([await openedBy(NEXT), await fromNext()]).toEqual([OWNERS, true]);
  });

  it('says false while the disk fails, and true when run again', async () => {
    const { visit, inject, openedBy } = await withSecrets();
    const { store } = await visit();
    const stop = inject('indexedDB', ['set'], throwing('UnknownError'));
    expect(await store.rotateEncryptionKey(NEXT)).toBe(false);

    stop();
    expect(await store.rotateEncryptionKey(NEXT)).toBe(true);
    expect(await openedBy(NEXT)).toEqual(OWNERS);
  });

  it('keeps a write that is made while it runs', async () => {
    const { visit, saved } = await withSecrets();
    const { store } = await visit();
    const rotation = store.rotateEncryptionKey(NEXT);
    store.setData('user', 'a', 'meanwhile', encrypted);
    await rotation;

    expect(await saved('user', 'a', encrypted, { key: NEXT })).toBe('meanwhile');
  });

  it('touches only what the named key covers and opens', async () => {
    const { store } = signedInStore();
    const vault = { partialKey: 'vault:' };
    const rows = ['name', 'vault:foreign', 'vault:mine'].map((key) => ({
      boundary: 'user',
      key,
      value: key,
      ...encrypted,
    }));
    store.batchSet(rows.slice(0, 2));
    store.setEncryptionKey('vault key', vault);
    store.batchSet(rows.slice(2));
    expect(await store.rotateEncryptionKey(NEXT, vault)).toBe(true);

    const opened = () => store.batchGet(rows).flatMap(({ value }) => value ?? []);
    expect(opened()).toEqual(['name', 'vault:mine']);
    store.setEncryptionKey(KEY, vault);
    expect(opened()).toEqual(['name', 'vault:foreign']);
  });

  it('leaves a tab that was frozen while it loaded its update, under its own key', async () => {
    const { open, visit, advance } = browserProfile();
    const other = await visit();
    const frozen = open();
    frozen.store.updateData('user', 'a', () => ({ kept: 1, gone: 2 }), encrypted);
    frozen.store.deleteData('user', 'a', { ...encrypted, dataPath: 'gone' });
    frozen.freeze();
    await advance(MINUTE);

    expect(await other.store.rotateEncryptionKey(NEXT)).toBe(true);
    frozen.show();
    await advance(MINUTE);

    const { store } = await visit({ key: KEY });
    expect(store.getData('user', 'a', encrypted)).toEqual({ kept: 1 });
  });

  it('says false without a current key or with a bad next one', async () => {
    const { store, log } = signedInStore();
    expect(await store.rotateEncryptionKey('')).toBe(false);
    const overtaken = store.rotateEncryptionKey(NEXT);
    store.revokeEncryptionKey();

    expect([await overtaken, await store.rotateEncryptionKey(NEXT)]).toEqual([false, false]);
    expect(store.isEncryptionKeySet).toBe(false);
    expect(log.codes()).toEqual(['invalid-argument', 'no-key', 'no-key']);
  });
});
