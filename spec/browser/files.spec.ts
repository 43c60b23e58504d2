import { RELEASES, routesOfBuilds } from './support/builds';
import { bundle } from './support/bundle.mjs';
import { killChromium } from './support/chromium.mjs';
import { drive, engines, launchFirefox, type Tab } from './support/driver';
import { devtools, eventually, useOrigin, useProfile, useSite } from './support/site';

let routes: Record<string, string>;
beforeAll(async () => {
  routes = {
    ...(await routesOfBuilds(RELEASES.second)),
    '/files': '<!doctype html><script src="/files.js"></script>',
    '/files.js': await bundle('spec/browser/files/page.ts', { ignoreAnnotations: true }),
  };
});

async function started(tab: Tab, options = {}) {
  await tab.run((options) => startFiles(options), options);
  return tab;
}

/** Saves a small file, and sees a large one refused over it. */
async function expectEarlierFileToStay(tab: Tab) {
  const results = await tab.run(async () => [
    await scans.put('a', fileOf(1, 1)),
    await scans.put('a', fileOf(30, 2)),
    errorCodes(),
    await pieces(),
  ]);
  expect(results).toEqual([true, false, ['storage-full'], 1]);

  await tab.reload();
  await started(tab);
  expect(await tab.run(() => holds('a', 1, 1))).toBe(true);
}

describe.each(engines)('files in %s', (engine) => {
  const site = useSite(engine);
  beforeEach(() => void Object.assign(site.routes, routes));
  const open = async () => started(await site.open('/files'));

  it('are whole in a second tab, and after a rotation and a reload', async () => {
    const [here, there] = [await open(), await open()];
    await there.run(() => void (globalThis.lists = record(scans.list$)));
    expect(await here.run(() => scans.put('a', fileOf(2.5, 1)))).toBe(true);
    await eventually(there, () => lists.at(-1).map(({ name }) => name)).toEqual(['scan-1.pdf']);
    expect(await there.run(() => holds('a', 2.5, 1))).toBe(true);

    expect(await here.run(() => store.rotateEncryptionKey('the next key'))).toBe(true);
    await here.reload();
    await started(here, { key: 'the next key' });
    expect(await here.run(async () => [await holds('a', 2.5, 1), logs])).toEqual([true, []]);

    await here.run(() => scans.remove('a'));
    await eventually(here, () => pieces()).toEqual(0);
  });

  it('are neither read nor reported by a released tab, and are erased by a page without them', async () => {
    const tab = await open();
    await tab.run(() => scans.put('a', fileOf(2, 1)));

    await tab.goto(`${site.url}/released`);
    const seen = await tab.run(async () => {
      const opened = [];
      spyOn(IDBFactory.prototype, 'open', (name) => opened.push(name));
      await start();
      return [opened, logs];
    });
    expect(seen).toEqual([['rxcs:context-store'], []]);

    await tab.goto(`${site.url}/current`);
    expect(await tab.run(() => create().eraseUser())).toBe(true);
    await tab.goto(`${site.url}/files`);
    expect(await tab.run(() => pieces())).toBe(0);
  });

  it('keep the bytes that a tab is writing, and drop them if it is closed in mid-write', async () => {
    const [writer, other] = [await open(), await open()];
    await writer.run(() => putHalfway('a', 4, 1));
    // Its own change makes the other tab sweep, and it then waits for the writer's lock.
    await other.run(() => scans.put('b', fileOf(1, 2)));
    await eventually(other, async () => (await navigator.locks.query()).pending.length > 0).toEqual(
      true,
    );
    expect(await writer.run(() => (resume(), saved))).toBe(true);

    await writer.run(() => putHalfway('a', 4, 3));
    expect(await other.run(() => pieces())).toBe(7);
    await site.close(writer);
    const later = await open();
    await eventually(later, () => pieces()).toEqual(5);
    expect(await later.run(async () => [await holds('a', 4, 1), logs])).toEqual([true, []]);
  });

  it('keep the earlier file when the disk is full', async () => {
    if (engine === 'firefox') {
      const prefs = { 'dom.quotaManager.temporaryStorage.fixedLimit': 10_000 };
      const firefox = drive(await launchFirefox({ prefs }));
      try {
        return await expectEarlierFileToStay(
          await started(await firefox.open(`${site.url}/files`)),
        );
      } finally {
        await firefox.close();
      }
    }
    const tab = await site.open('/files');
    if (engine === 'chromium') {
      await devtools(tab, 'Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 1e7 });
    } else {
      // WebKit's driver cannot set a quota.
      await tab.run(() =>
        spyOn(IDBObjectStore.prototype, 'put', (value, name) => {
          if (name.endsWith(',9]')) throw new DOMException('Full', 'QuotaExceededError');
        }),
      );
    }
    await expectEarlierFileToStay(await started(tab));
  });
});

describe('a browser that is killed in mid-write', () => {
  const origin = useOrigin();
  const profile = useProfile();

  it('keeps the earlier file, and drops the rest', async () => {
    Object.assign(origin.routes, routes);
    const chromium = await profile.launch();
    const tab = await started(await chromium.open(`${origin.url}/files`));
    await tab.run(async () => (await scans.put('a', fileOf(1, 1)), putHalfway('a', 4, 2)));
    await killChromium(chromium.browser);

    const later = await (await profile.launch()).open(`${origin.url}/files`);
    expect(await later.run(() => pieces())).toBe(3);
    await started(later);
    await eventually(later, () => pieces()).toEqual(1);
    expect(await later.run(async () => [await holds('a', 1, 1), logs])).toEqual([true, []]);
  });
});

describe('an app without files', () => {
  const site = useSite();

  it('gets no database for them from an erase', async () => {
    const tab = await site.openStore();
    const names = await tab.run(async () => {
      await store.eraseUser();
      return (await indexedDB.databases()).map(({ name }) => name);
    });
    expect(names).toEqual(['rxcs:context-store']);
  });
});
