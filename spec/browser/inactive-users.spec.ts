import { RELEASES, routesOfBuilds } from './support/builds';
import { engines, type Tab } from './support/driver';
import { devtools, eventually, startStore, useSite } from './support/site';

const DAY = 24 * 60 * 60 * 1000;
const STORAGES = ['secureStorage', 'secureStorageEncrypted', 'localStorage'];

/** Starts the app with a time server that is `ahead` of the device. */
async function startApp(tab: Tab, user: string | null, ahead: number) {
  await tab.run(
    async (user, ahead) => {
      const onRequestServerTime = async () => new Date(Date.now() + ahead);
      create({ user, timeServerUrls: ['/time'], onRequestServerTime });
      library.eraseInactiveUsers(store, '30d');
      await store.ready();
    },
    user,
    ahead,
  );
  return tab;
}

/** The users whose activity has been noted at `since` or later. */
const notedSince = async (since) => {
  const notes = (await library.inventory(store)).filter(
    ({ namespace, storage, updatedAt }) =>
      namespace === 'rxcs:activity' &&
      storage === 'secureStorage' &&
      Date.parse(updatedAt) >= since,
  );
  return notes.map(({ user }) => user).sort();
};

const owners = async () =>
  (await library.inventory(store)).flatMap(({ key, user }) => (key === 'note' ? user : [])).sort();

const routesOf = {};
beforeAll(async () => {
  for (const [release, commit] of Object.entries(RELEASES)) {
    routesOf[release] = await routesOfBuilds(commit);
  }
});

describe.each(engines)('eraseInactiveUsers in %s', (engine) => {
  const site = useSite(engine);

  it('erases what both releases saved, and spares the user of a frozen tab', async () => {
    const users = { first: ['ada', 'cy'], second: ['bo'] };
    for (const release of Object.keys(RELEASES)) {
      Object.assign(site.routes, routesOf[release]);
      const old = await startStore(await site.open('/released'));
      const write = async (users, storages) => {
        for (const user of users) {
          const view = store.forIdentity({ user });
          for (const storage of storages) view.setData('user', 'note', `by ${user}`, { storage });
        }
        return store.flush();
      };
      expect(await old.run(write, users[release], STORAGES)).toBe(true);
      await site.close(old);
    }

    const open = await startApp(await site.open(), 'cy', 0);
    await eventually(open, notedSince, 0).toEqual(['ada', 'bo', 'cy']);
    await open.run(() => store.flush());
    expect(await open.run(owners)).toHaveLength(9);
    const later = await site.open();
    if (engine === 'chromium') {
      await devtools(open, 'Page.setWebLifecycleState', { state: 'frozen' });
    }

    await startApp(later, null, 40 * DAY);
    await eventually(later, notedSince, Date.now() + 39 * DAY).toEqual(['cy']);
    await eventually(later, owners).toEqual(['cy', 'cy', 'cy']);
    await eventually(later, async () => /by (ada|bo)/.test(await storedText())).toEqual(false);
  });
});
