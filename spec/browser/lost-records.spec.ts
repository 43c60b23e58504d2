import { readdirSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { save } from './support/scripts';
import { eventually, restart, startStore, useOrigin, useProfile } from './support/site';

const origin = useOrigin();
const profile = useProfile();

/** The files in which Chromium keeps large IndexedDB values. */
function valueFiles(most = 1) {
  const root = join(profile.folder, 'Default', 'IndexedDB');
  const files = readdirSync(root, { recursive: true })
    .map((path) => join(root, String(path)))
    .filter((path) => path.includes('.indexeddb.blob') && statSync(path).isFile());
  expect(files.length).toBeGreaterThan(0);
  expect(files.length).toBeLessThanOrEqual(most);
  return files;
}

/** A tab of Ada's, whose large value `scan` has lost its file. She and Bob each have a `note`. */
async function afterLoss(lose: (file: string) => void = rmSync) {
  const chromium = await profile.launch();
  const tab = await startStore(await chromium.open(origin.url));
  await tab.run(async () => {
    store.forIdentity({ user: 'bob' }).setData('user', 'note', "Bob's");
    store.setData('user', 'note', 'kept');
    await store.flush();
    store.setData('user', 'scan', noise(500_000));
    await store.flush();
  });
  await chromium.close();
  for (const file of valueFiles()) lose(file);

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

it('a record whose file was cut short costs only itself, once it has kept failing', async () => {
  const tab = await afterLoss((file) => truncateSync(file, 1000));

  await eventually(tab, notes).toEqual(['kept', "Bob's"]);
  expect(await tab.run(() => errorCodes())).toEqual(
    expect.arrayContaining(['storage-failed', 'damaged']),
  );
  expect(await tab.run(save, 'note', 'changed')).toBe(true);
  expect(await tab.run(() => store.eraseUser())).toBe(true);
  await restart(tab);
  expect([await tab.run(notes), await tab.run(() => errorCodes())]).toEqual([
    ['none', "Bob's"],
    [],
  ]);
});

it('small values survive the file of a large one that was saved with them', async () => {
  const chromium = await profile.launch();
  const tab = await startStore(await chromium.open(origin.url));
  await tab.run(async () => {
    store.setData('user', 'before', 'kept');
    store.setData('user', 'scan', noise(500_000));
    store.setData('user', 'after', 'kept');
    await store.flush();
  });
  await chromium.close();
  for (const file of valueFiles()) rmSync(file);

  const next = await startStore(await (await profile.launch()).open(origin.url));
  expect(await next.run(() => [store.findKeys('user'), errorCodes()])).toEqual([
    ['before', 'after'],
    ['damaged'],
  ]);
});

it('small values survive the file of a large one that was compacted with them', async () => {
  const chromium = await profile.launch();
  const tab = await startStore(await chromium.open(origin.url));
  await tab.run(async () => {
    const notes = Array.from({ length: 21 }, (_, n) => ({ key: `note ${n}`, value: noise(5000) }));
    const rows = [{ key: 'scan', value: noise(200_000) }, ...notes];
    store.batchSet(rows.map((row) => ({ ...row, boundary: 'user' })));
    await store.flush();
    store.deleteData('user', 'note 20');
    await store.flush();
  });
  // The value and its tombstone both name the key, until compaction has removed the old item.
  await eventually(tab, async () => (await storedText()).split('note 20').length).toEqual(2);
  await chromium.close();
  // Chromium may not have removed the file of the compacted item yet.
  for (const file of valueFiles(2)) rmSync(file);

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
