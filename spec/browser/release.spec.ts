import { RELEASES, routesOfBuilds } from './support/builds';
import { engines, type Tab } from './support/driver';
import { eventually, leave, startStore, useSite } from './support/site';

const journalled = ['secureStorage', 'secureStorageEncrypted'];
const shared = [...journalled, 'localStorage'];

const readIn = (storages, key) =>
  storages.map((storage) => store.getData('user', key, { storage }) ?? 'none');
const inEach = (storages: string[], value: unknown) => storages.map(() => value);

async function startAsSubject(tab: Tab, isCompressed: boolean) {
  await tab.run(async (isCompressed) => {
    await start(isCompressed ? { compression: gzip() } : {});
    store.activeSubject = 'savings';
  }, isCompressed);
}

const routesOf: Record<string, Record<string, string>> = {};
beforeAll(async () => {
  for (const [release, commit] of Object.entries(RELEASES)) {
    routesOf[release] = await routesOfBuilds(commit);
  }
});

const pairs = Object.keys(RELEASES).flatMap((release) =>
  engines.map((engine) => ({ release, engine })),
);

describe.each(pairs)(
  'the $release release and the current code in $engine',
  ({ release, engine }) => {
    const site = useSite(engine);
    beforeEach(() => void Object.assign(site.routes, routesOf[release]));

    it('are two different builds', async () => {
      // esbuild heads each module with its path from the checkout.
      const fromCheckout = /^ *\/\/ lib\//m;
      expect(fromCheckout.test(routesOf[release]['/released.js'])).toBe(false);
      expect(fromCheckout.test(routesOf[release]['/current.js'])).toBe(true);

      const hasLaterCall = () => 'selectEntry' in create();
      const tab = await site.open('/released');
      expect(await tab.run(hasLaterCall)).toBe(release !== 'first');
      await tab.goto(`${site.url}/current`);
      expect(await tab.run(hasLaterCall)).toBe(true);
    });

    describe.each([
      ['released', 'current'],
      ['current', 'released'],
    ])('from the %s build to the %s one', (first, second) => {
      it.each([
        ['as it is', false],
        ['compressed', true],
      ])('carry every kind of value in every storage, %s', async (_, isCompressed) => {
        const tab = await site.open(`/${first}`);
        await startAsSubject(tab, isCompressed);
        const saved = await tab.run(async () => {
          samples.write();
          await store.flush();
          samples.remove();
          return store.flush();
        });
        expect(saved).toBe(true);
        expect(await tab.run(async () => (await storedText()).includes(LONG_TEXT))).toBe(
          !isCompressed,
        );
        expect(await tab.run(() => errorCodes())).toEqual([]);

        await tab.goto(`${site.url}/${second}`);
        await startAsSubject(tab, isCompressed);
        expect(await tab.run(() => samples.read())).toEqual(
          await tab.run(() => samples.expected()),
        );
        expect(await tab.run(() => errorCodes())).toEqual([]);
      });

      it('carry writes made before loading, on top of what was saved', async () => {
        const tab = await startStore(await site.open(`/${first}`));
        await tab.run((storages) => {
          for (const storage of storages) {
            store.setData(
              'user',
              'settings',
              { theme: 'dark', lang: 'en', beta: true },
              { storage },
            );
            for (const key of ['token', 'draft', 'old-1', 'limit']) {
              store.setData('user', key, 'saved', { storage, expiresAt: Date.UTC(2099, 0) });
            }
          }
          return store.flush();
        }, journalled);
        await tab.reload();
        // With the journal held, the next store cannot finish loading before its page is gone.
        const blocker = await site.open();
        await blocker.run(async () => void (globalThis.unblock = await blockSaving()));
        await leave(
          tab,
          (storages, next) => {
            create();
            for (const storage of storages) {
              store.setData('user', 'settings', 'nb', { storage, dataPath: 'lang' });
              store.mergeData('user', 'settings', { size: 2 }, { storage });
              store.deleteData('user', 'settings', { storage, dataPath: 'beta' });
              store.setData('user', 'token', 'new', { storage });
              store.deleteData('user', 'draft', { storage });
              store.clearData('user', { storage, partialKey: 'old' });
              store.setDefaults('user', { limit: 'default', tips: 'default' }, { storage });
            }
            location.replace(next);
          },
          journalled,
          `/${second}`,
        );
        expect(await tab.run(() => Object.keys(localStorage).join())).toContain('spill');
        await blocker.run(() => unblock());

        const read = (storages) =>
          storages.map((storage) => {
            const rows = Object.entries(store.exportData('user', { storage }));
            return Object.fromEntries(rows.map(([key, { data, expiry }]) => [key, [data, expiry]]));
          });
        const expected = inEach(journalled, {
          settings: [{ theme: 'dark', lang: 'nb', size: 2 }, null],
          token: ['new', '2099-01-01T00:00:00.000Z'],
          limit: ['saved', '2099-01-01T00:00:00.000Z'],
          tips: ['default', null],
        });
        await startStore(tab);
        expect(await tab.run(read, journalled)).toEqual(expected);
        expect(await tab.run(() => store.flush())).toBe(true);
        await tab.goto(`${site.url}/${first}`);
        await startStore(tab);
        expect(await tab.run(read, journalled)).toEqual(expected);
      });

      it('carry edits, deletes and an erase between open tabs', async () => {
        const one = await startStore(await site.open(`/${first}`));
        const other = await startStore(await site.open(`/${second}`));
        const setField = (storages, dataPath, value) =>
          storages.map((storage) => store.setData('user', 'address', value, { storage, dataPath }));

        await one.run(setField, shared, 'city', 'Oslo');
        await eventually(other, readIn, shared, 'address').toEqual(
          inEach(shared, { city: 'Oslo' }),
        );
        await other.run(setField, shared, 'zip', '0150');
        const both = inEach(shared, { city: 'Oslo', zip: '0150' });
        await eventually(one, readIn, shared, 'address').toEqual(both);

        await one.run((storages) => {
          for (const storage of storages) store.deleteData('user', 'address', { storage });
        }, shared);
        await eventually(other, readIn, shared, 'address').toEqual(inEach(shared, 'none'));

        await other.run(setField, shared, 'city', 'Tromso');
        await eventually(one, readIn, shared, 'address').toEqual(
          inEach(shared, { city: 'Tromso' }),
        );
        expect(await one.run(() => store.eraseUser('ada'))).toBe(true);
        await eventually(other, () => store.activeUser).toEqual(null);
        await eventually(other, async () => (await storedText()).includes('Tromso')).toEqual(false);
        await other.run(() => {
          store.activeUser = 'ada';
          store.setEncryptionKey('the right key');
        });
        expect(await other.run(readIn, shared, 'address')).toEqual(inEach(shared, 'none'));
      });
    });
  },
);

describe.each(engines)('edits and the second release in %s', (engine) => {
  const site = useSite(engine);
  beforeEach(() => void Object.assign(site.routes, routesOf.second));

  async function openBuild(build: string, options = {}) {
    const tab = await site.open(`/${build}`);
    await tab.run((options) => start({ entries: edits.entries(), ...options }), options);
    return tab;
  }

  /** Makes all edits in the current build, and leaves before it folds them. Gives what it showed. */
  async function saveEdits() {
    const tab = await openBuild('current');
    const shown = await tab.run(async () => {
      for (let step = 0; step < edits.steps; step++) {
        edits.make(step);
        await store.flush();
      }
      return edits.read();
    });
    expect(await tab.run(() => errorCodes())).toEqual([]);
    expect(await tab.run(() => storedText())).toContain('\\tpatch\\t');
    await site.close(tab);
    return shown;
  }

  async function expectInBoth(shown) {
    for (const build of ['released', 'current']) {
      const tab = await openBuild(build);
      expect(await tab.run(() => [edits.read(), errorCodes()])).toEqual([shown, []]);
      expect(await tab.run(() => store.flush())).toBe(true);
      await site.close(tab);
    }
  }

  it('give the same values', async () => {
    await expectInBoth(await saveEdits());
  });

  it('give the same values after the release has compacted them, without the key', async () => {
    const shown = await saveEdits();
    const tab = await openBuild('released', { key: null });
    const before = await tab.run(() => edits.commits());
    await tab.run((storages) => {
      for (const storage of storages) store.deleteData('user', 'scrap', { storage });
    }, journalled);
    const anyLeft = async (before) => (await edits.commits()).some((name) => before.includes(name));
    await eventually(tab, anyLeft, before).toEqual(false);
    await site.close(tab);

    await expectInBoth(shown);
  });

  it.each([0, 1])('keep open tabs in step, which take turns from step %d', async (offset) => {
    const alone = await openBuild('current', { name: 'alone' });
    const tabs = [await openBuild('current'), await openBuild('released')];
    const makeAndRead = (step) => (edits.make(step), edits.read());
    const steps = await alone.run(() => edits.steps);

    for (let step = 0; step < steps; step++) {
      const expected = await alone.run(makeAndRead, step);
      await tabs[(step + offset) % 2].run(makeAndRead, step);
      for (const tab of tabs) await eventually(tab, () => edits.read()).toEqual(expected);
    }
    for (const tab of tabs) expect(await tab.run(() => errorCodes())).toEqual([]);
  });
});
