import { eraseInactiveUsers } from 'rx-context-store';
import { createSession } from 'rx-context-store/session';
import { gate } from '../../support/record';
import { browserProfile, SHARED, throwing } from '../../support/stores';
import { DAY, HOUR, MINUTE } from '../../support/virtual-time';

const YEAR = 365 * DAY;

function sharedComputer(deviceOptions = {}) {
  const profile = browserProfile(deviceOptions);
  const server = profile.timeServer();

  /** A page of the app, a minute after it was opened. */
  async function app(user: string | null, options = {}) {
    const tab = profile.open({ user, subject: null, ...server.options, ...options });
    const erasing = eraseInactiveUsers(tab.store, '30d');
    await profile.advance(MINUTE);
    return Object.assign(tab, { erasing });
  }

  async function work(user: string) {
    const tab = await app(user);
    for (const storage of SHARED) tab.store.setData('user', 'note', `by ${user}`, { storage });
    await tab.store.flush();
    return tab;
  }

  return {
    ...profile,
    server,
    app,
    work,
    workAndLeave: async (user: string) => (await work(user)).close(),
    /** Somebody opens the app after this long, and leaves. */
    async visitAfter(ms: number) {
      await profile.advance(ms);
      (await app(null)).close();
    },
    has: (user: string) => profile.disk().includes(`by ${user}`),
  };
}

describe('eraseInactiveUsers', () => {
  it('erases a user once the time is up, from every storage, and nobody else', async () => {
    const { workAndLeave, visitAfter, advance, has, seed, disk, log } = sharedComputer();
    await seed((store) => store.setData('device', 'theme', 'by device'), { user: null });
    await workAndLeave('ann');
    await advance(10 * DAY);
    await workAndLeave('bob');

    await visitAfter(20 * DAY - HOUR);
    expect(has('ann')).toBe(true);
    await visitAfter(2 * HOUR);
    expect(['ann', 'bob', 'device'].map(has)).toEqual([false, true, true]);
    expect(disk()).not.toContain('"user","ann"');
    expect(log.entries).toEqual([]);
  });

  it('runs daily in a page that stays open, until it is unsubscribed', async () => {
    const { workAndLeave, app, advance, has } = sharedComputer();
    await workAndLeave('ann');
    await advance(5 * DAY);
    await workAndLeave('bob');
    const { erasing } = await app(null);

    await advance(27 * DAY);
    erasing.unsubscribe();
    await advance(10 * DAY);
    expect(['ann', 'bob'].map(has)).toEqual([false, true]);
  });

  it('counts a user whom it has no note of as active on its first run', async () => {
    const { seed, visitAfter, has } = sharedComputer();
    await seed((store) => store.setData('user', 'note', 'by ann'), { user: 'ann' });

    await visitAfter(YEAR);
    await visitAfter(29 * DAY);
    expect(has('ann')).toBe(true);
    await visitAfter(DAY);
    expect(has('ann')).toBe(false);
  });

  it('counts from the last visit of a user who only reads', async () => {
    const { workAndLeave, app, advance, visitAfter, has } = sharedComputer();
    await workAndLeave('ann');
    await advance(25 * DAY);
    const reader = await app('ann');
    await advance(20 * HOUR);
    reader.close();

    await visitAfter(30 * DAY - HOUR);
    expect(has('ann')).toBe(true);
    await visitAfter(2 * HOUR);
    expect(has('ann')).toBe(false);
  });

  it('counts from the switch to another user, and spares one who returns late', async () => {
    const { work, advance, has, app } = sharedComputer();
    const tab = await work('ann');
    await advance(40 * DAY + 12 * HOUR);
    tab.store.activeUser = 'bob';
    await advance(30 * DAY - HOUR);
    tab.close();
    await advance(YEAR);

    await app('ann');
    expect(has('ann')).toBe(true);
  });

  it.each([
    ['a write', (view) => view.setData('user', 'other', 1)],
    ['a write for a subject', (view) => view.setData('subject', 'other', 1)],
    ['an edit', (view) => view.setData('user', 'form', 1, { dataPath: 'a' })],
    ['a delete', (view) => view.deleteData('user', 'note', { storage: 'secureStorageEncrypted' })],
    [
      'an import of old rows',
      (view) => view.importData('user', { old: { data: 1, updatedAt: '2020-01-01T00:00:00Z' } }),
    ],
  ])('counts %s by a page that does not call it', async (_, write) => {
    const { workAndLeave, advance, seed, visitAfter, has, server } = sharedComputer();
    await workAndLeave('ann');
    await advance(29 * DAY);
    await seed((store) => write(store.forIdentity({ user: 'ann', subject: 's' })), server.options);

    await visitAfter(29 * DAY);
    expect(has('ann')).toBe(true);
    await visitAfter(31 * DAY);
    expect(has('ann')).toBe(false);
  });

  it('does not count the removal of an expired value as a write', async () => {
    const { work, visitAfter, has } = sharedComputer();
    const tab = await work('ann');
    tab.store.setData('user', 'code', 1, { ttl: '20d' });
    await tab.store.flush();
    tab.close();

    await visitAfter(25 * DAY);
    await visitAfter(6 * DAY);
    expect(has('ann')).toBe(false);
  });

  it('erases a user whose session was left locked, once the next has signed in', async () => {
    const { app, advance, has, log } = sharedComputer();
    const tab = await app(null);
    const session = createSession(tab.store, { idle: '5m' });
    session.signIn({ user: 'ann' });
    tab.store.setData('user', 'note', 'by ann');
    await advance(DAY);
    session.signIn({ user: 'bob' });

    await advance(32 * DAY);
    expect([has('ann'), tab.store.activeUser, log.entries]).toEqual([false, 'bob', []]);
  });

  it('leaves no note of a user who signs out', async () => {
    const { work, advance, disk, log } = sharedComputer();
    const [tab] = [await work('ann'), await work('ann')];
    await tab.store.eraseUser();
    await advance(2 * DAY);

    expect([disk().includes('"user","ann"'), log.entries]).toEqual([false, []]);
  });
});

describe('a user who is active in another tab', () => {
  it.each(['hide', 'freeze'] as const)('is spared after %s()', async (leave) => {
    const { work, visitAfter, has, advance } = sharedComputer();
    const tab = await work('ann');
    tab[leave]();
    await visitAfter(45 * DAY);
    tab.show();
    await advance(MINUTE);

    expect([has('ann'), tab.store.activeUser]).toEqual([true, 'ann']);
  });

  it('is spared in a frozen tab once the tab that came first has closed', async () => {
    const { work, visitAfter, has } = sharedComputer();
    const [first, second] = [await work('ann'), await work('ann')];
    second.freeze();
    first.close();

    await visitAfter(45 * DAY);
    expect(has('ann')).toBe(true);
  });

  it('gets the full time after a frozen tab is discarded', async () => {
    const { work, visitAfter, has } = sharedComputer();
    const tab = await work('ann');
    tab.freeze();
    await visitAfter(45 * DAY);
    tab.crash();

    await visitAfter(29 * DAY);
    expect(has('ann')).toBe(true);
    await visitAfter(2 * DAY);
    expect(has('ann')).toBe(false);
  });

  it('is spared on signing in while the run reads the disk', async () => {
    const { workAndLeave, app, advance, inject, has, device } = sharedComputer();
    await workAndLeave('ann');
    await advance(29.5 * DAY);
    const [other, eraser] = [await app(null), await app(null)];
    other.erasing.unsubscribe();
    await advance(DAY - 5 * MINUTE);
    let listings = 0;
    const lastLook = gate();
    inject(
      'indexedDB',
      ['keys'],
      ({ tab }) => tab === eraser && ++listings === 2 && lastLook.opened,
    );
    while (listings < 2) await advance(1000);

    eraseInactiveUsers(other.store, '30d');
    other.store.activeUser = 'ann';
    lastLook.open();
    await device.settle();
    await advance(MINUTE);
    expect([has('ann'), other.store.activeUser]).toEqual([true, 'ann']);
  });

  it('is spared by a tab that does not follow the others', async () => {
    const { workAndLeave, app, advance, has } = sharedComputer();
    await workAndLeave('ann');
    await app(null, { sync: false });
    await advance(20 * DAY);
    (await app('ann')).close();

    await advance(25 * DAY);
    expect(has('ann')).toBe(true);
  });
});

describe('a wrong clock', () => {
  it('erases nobody when the device is a year ahead, with or without an answer', async () => {
    const { workAndLeave, visitAfter, device, server, has } = sharedComputer();
    await workAndLeave('ann');
    device.shiftClock(YEAR);
    await visitAfter(DAY);
    server.isUp = false;
    device.shiftClock(YEAR);
    await visitAfter(DAY);

    expect(has('ann')).toBe(true);
  });

  it('erases nobody when it jumps ahead in an open page', async () => {
    const { workAndLeave, app, advance, device, server, has } = sharedComputer();
    await workAndLeave('ann');
    await app(null);
    server.isUp = false;
    device.shiftClock(YEAR);
    await advance(2 * DAY);
    server.isUp = true;
    await advance(2 * DAY);

    expect(has('ann')).toBe(true);
  });

  it('does not save a user from a run when it is set back', async () => {
    const { workAndLeave, visitAfter, device, has } = sharedComputer();
    await workAndLeave('ann');
    device.shiftClock(-YEAR);
    await visitAfter(31 * DAY);

    expect(has('ann')).toBe(false);
  });

  it.each([-YEAR, YEAR])('is not believed of a visit offline, %d ms off', async (error) => {
    const { workAndLeave, visitAfter, advance, device, server, has } = sharedComputer();
    await workAndLeave('ann');
    await advance(29 * DAY);
    server.isUp = false;
    device.shiftClock(error);
    await workAndLeave('ann');
    device.shiftClock(-error);
    server.isUp = true;

    await visitAfter(2 * DAY);
    expect(has('ann')).toBe(true);
    await visitAfter(31 * DAY);
    expect(has('ann')).toBe(false);
  });

  it('waits for a server that answers late', async () => {
    const { workAndLeave, app, advance, server, has } = sharedComputer();
    await workAndLeave('ann');
    await advance(31 * DAY);
    server.isUp = false;
    await app(null);
    expect(has('ann')).toBe(true);

    server.isUp = true;
    await advance(5 * MINUTE);
    expect(has('ann')).toBe(false);
  });
});

describe('a run that cannot be sure', () => {
  it.each([
    ['a time server', {}, { timeServerUrls: [], onRequestServerTime: undefined }],
    ['Web Locks', { locks: false }, {}],
  ])('erases nobody without %s, and warns', async (lack, deviceOptions, options) => {
    const { seed, app, advance, has, log } = sharedComputer(deviceOptions);
    await seed((store) => store.setData('user', 'note', 'by ann'), { user: 'ann' });
    await app(null, options);
    await advance(70 * DAY);

    expect(has('ann')).toBe(true);
    expect(log.text()).toContain(`erases nobody without ${lack}`);
  });

  it('erases nobody while a storage cannot be read', async () => {
    const { workAndLeave, visitAfter, inject, has } = sharedComputer();
    await workAndLeave('ann');
    inject('indexedDB', 'all', throwing('UnknownError'));
    await visitAfter(31 * DAY);

    expect(has('ann')).toBe(true);
  });

  it.each([null, 0, '-1d', '3 months', undefined])('throws on an `after` of %p', (after) => {
    const { store } = sharedComputer().open();
    expect(() => eraseInactiveUsers(store, after)).toThrow(TypeError);
    expect(() => eraseInactiveUsers(store, after)).toThrow(/"after"/);
  });
});

it('a page that dies at any write of a run leaves each user whole or erased', async () => {
  const USERS = ['ann', 'bob', 'cat'];
  let hasDied = true;
  let step = 0;
  for (; hasDied; step++) {
    const { workAndLeave, advance, app, device, visit, visitAfter, has } = sharedComputer();
    await workAndLeave('ann');
    await workAndLeave('bob');
    await advance(20 * DAY);
    await workAndLeave('cat');
    await advance(11 * DAY);
    let writes = 0;
    hasDied = false;
    device.onStorageCall = ({ tab, method }) => {
      if (!['set', 'remove'].includes(method) || writes++ !== step) return;
      hasDied = true;
      tab.crash();
    };
    const tab = await app(null);
    device.onStorageCall = undefined;
    tab.crash();

    const reader = await visit({ user: null });
    const notes = USERS.map((user) => {
      const view = reader.store.forIdentity({ user });
      return SHARED.filter((storage) => view.hasData('user', 'note', { storage })).length;
    });
    reader.close();
    expect(notes.join()).toMatch(/^[03],[03],3$/);
    await visitAfter(HOUR);
    expect(USERS.map(has)).toEqual([false, false, true]);
  }
  expect(step).toBeGreaterThan(8);
});
