import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { save } from './support/scripts';
import { eventually, restart, startStore, useOrigin, useProfile } from './support/site';

const origin = useOrigin();
const profile = useProfile();

/** Deletes the files in which Chromium keeps large IndexedDB values, as a disk cleaner may. */
function deleteValueFiles(most = 1) {
  const root = join(profile.folder, 'Default', 'IndexedDB');
  const files = readdirSync(root, { recursive: true })
    .map((path) => join(root, String(path)))
    .filter((path) => path.includes('.indexeddb.blob') && statSync(path).isFile());
  expect(files.length).toBeGreaterThan(0);
  expect(files.length).toBeLessThanOrEqual(most);
  for (const file of files) rmSync(file);
}

/** A tab of Ada's, whose large value `scan` has lost its file. She and Bob each have a `note`. */
async function afterLoss() {
  const chromium = await profile.launch();
  const tab = await startStore(await chromium.open(origin.url));
  await tab.run(save, 'note', 'kept');
  await tab.run(async () => {
    store.forIdentity({ user: 'bob' }).setData('user', 'note', "Bob's");
    await store.flush();
    store.setData('user', 'scan', noise(500_000));
    await store.flush();
  });
  await chromium.close();
  deleteValueFiles();

  return startStore(await (await profile.launch()).open(origin.url));
}

const notes = () =>
  ['ada', 'bob'].map((user) => store.forIdentity({ user }).getData('user', 'note') ?? 'none');

it('other values are saved and erased while a record has no file', async () => {
  const tab = await afterLoss();
  expect(await tab.run(save, 'note', 'changed')).toBe(true);
  expect(await tab.run(() => store.eraseUser('bob'))).toBe(true);
  await restart(tab);
  expect(await tab.run(notes)).toEqual(['changed', 'none']);

  expect(await tab.run(() => store.eraseUser())).toBe(true);
  await restart(tab);
  expect([await tab.run(notes), await tab.run(() => errorCodes())]).toEqual([['none', 'none'], []]);
});

it('a record whose file is gone costs only itself', async () => {
  const tab = await afterLoss();
  expect(await tab.run(notes)).toEqual(['kept', "Bob's"]);
  expect(await tab.run(save, 'scan', 'again')).toBe(true);
  await tab.run(() => store.exclusive('reads the disk again', () => undefined));
  expect(await tab.run(() => [errorCodes(), latest(store.status$)])).toEqual([
    ['damaged'],
    'saved',
  ]);

  await restart(tab);
  expect(await tab.run(() => store.getData('user', 'scan'))).toBe('again');
  expect(await tab.run(() => store.eraseUser())).toBe(true);
  await restart(tab);
  expect([await tab.run(notes), await tab.run(() => errorCodes())]).toEqual([
    ['none', "Bob's"],
    [],
  ]);
});

it('small values survive the file of a large one that was compacted with them', async () => {
  const chromium = await profile.launch();
  const tab = await startStore(await chromium.open(origin.url));
  await tab.run(async () => {
    store.setData('user', 'scan', noise(200_000));
    for (let n = 0; n <= 20; n++) store.setData('user', `note ${n}`, noise(5000));
    await store.flush();
    store.deleteData('user', 'note 20');
  });
  await eventually(tab, async () => (await storedText()).split('note 20').length).toEqual(2);
  await tab.run(() => new Promise((resolve) => setTimeout(resolve, 1000)));
  await chromium.close();
  // Chromium may not have removed the file of the compacted item yet.
  deleteValueFiles(2);

  const next = await startStore(await (await profile.launch()).open(origin.url));
  expect(await next.run(() => [store.findKeys('user').length, errorCodes()])).toEqual([
    20,
    ['damaged'],
  ]);
});

it('a read that fails for a moment is retried, and costs nothing', async () => {
  const tab = await startStore(await (await profile.launch()).open(origin.url));
  await tab.run(save, 'prefs', { theme: 'dark' });
  await tab.reload();
  await tab.run(async () => {
    globalThis.isShortOfMemory = true;
    for (const method of ['get', 'getAll']) {
      spyOn(IDBObjectStore.prototype, method, () => {
        if (!isShortOfMemory) return;
        throw new DOMException('Failed to read large IndexedDB value', 'UnknownError');
      });
    }
    await start();
    store.setData('user', 'prefs', 'nb', { dataPath: 'lang' });
    isShortOfMemory = false;
  });

  await eventually(tab, () => store.getData('user', 'prefs')).toEqual({
    theme: 'dark',
    lang: 'nb',
  });
  expect(await tab.run(() => errorCodes())).toEqual(['storage-failed']);
});
