/** @jest-environment node */
import { gate, never } from '../../support/record';
import { browserProfile, encrypted, OTHER, signedInStore, throwing } from '../../support/stores';

describe('exclusive', () => {
  it('runs one task at a time for a name, and gives its result', async () => {
    const { visit, device } = browserProfile();
    const [a, b] = [await visit(), await visit()];
    const release = gate();
    const started = [];
    const task = (name, result) => () => (started.push(name), result);
    const first = a.store.exclusive('lock', task('first', release.opened));
    const second = b.store.exclusive('lock', task('second', 2));
    await b.store.exclusive('another lock', task('unrelated', 0));
    await device.settle();
    expect(started).toEqual(['first', 'unrelated']);

    release.open(1);
    expect(await Promise.all([first, second])).toEqual([1, 2]);
  });

  it('shows a task all that earlier holders wrote, with sync off and before ready()', async () => {
    const { visit, open } = browserProfile();
    const [a, b] = [await visit({ sync: false }), await visit({ sync: false })];
    const read = (view) => view.getData('user', 'token', encrypted);
    void a.store.exclusive('refresh', (view) => view.setData('user', 'token', 'new', encrypted));

    expect(
      await Promise.all([b, open()].map(({ store }) => store.exclusive('refresh', read))),
    ).toEqual(['new', 'new']);
  });

  it('pins the task to the identity at the call', async () => {
    const { store } = signedInStore();
    const asker = store.forIdentity();
    const done = store.exclusive('lock', (view) => view.setData('user', 'a', 1));
    store.activeUser = OTHER;
    await done;

    expect([asker.getData('user', 'a'), store.getData('user', 'a')]).toEqual([1, undefined]);
  });

  it("rejects with the task's error, saves its writes and frees the lock", async () => {
    const { visit, disk } = browserProfile();
    const { store } = await visit();
    const error = new Error('Refresh failed');
    const task = (view) => {
      view.setData('user', 'a', 'written first');
      throw error;
    };

    await expect(store.exclusive('lock', task)).rejects.toBe(error);
    expect(disk()).toContain('written first');
    expect(await store.exclusive('lock', () => 'free')).toBe('free');
  });

  it.each([
    [undefined, 10_000],
    [{ timeout: 50 }, 50],
  ])('with options %p gives up after %d ms, and never runs the task', async (options, ms) => {
    const { visit, advance } = browserProfile();
    const [holder, waiter] = [await visit(), await visit()];
    const [task, rejected] = [jest.fn(), jest.fn()];
    void holder.store.exclusive('lock', never);
    waiter.store.exclusive('lock', task, options).catch(rejected);
    await advance(ms - 1);
    expect(rejected).not.toHaveBeenCalled();

    await advance(1);
    holder.close();
    await advance(1);
    expect(rejected.mock.calls).toMatchObject([[{ code: 'lock-timeout' }]]);
    expect(task).not.toHaveBeenCalled();
  });

  it('does not limit how long the task takes', async () => {
    const { store, advance } = signedInStore();
    const [started, release] = [gate(), gate()];
    const done = store.exclusive('lock', () => (started.open(), release.opened), { timeout: 50 });
    await started.opened;
    await advance(60_000);
    release.open('slow');

    expect(await done).toBe('slow');
  });

  it('keeps the locks of stores with other names apart', async () => {
    const { visit } = browserProfile();
    void (await visit({ name: 'shop' })).store.exclusive('lock', never);

    expect(await (await visit({ name: 'blog' })).store.exclusive('lock', () => 'free')).toBe(
      'free',
    );
  });

  it('rejects rather than run on stale data when the storage cannot be read', async () => {
    const { visit, inject } = browserProfile();
    const { store } = await visit();
    inject('indexedDB', 'all', throwing('UnknownError'));

    await expect(store.exclusive('lock', () => 1)).rejects.toMatchObject({ code: 'not-loaded' });
  });

  it('hands on the writes that a holder could not save', async () => {
    const { visit, inject } = browserProfile();
    const [a, b] = [await visit(), await visit()];
    inject('indexedDB', ['set'], throwing('UnknownError'));
    await a.store.exclusive('lock', (view) => view.setData('user', 'token', 'new'));

    expect(await b.store.exclusive('lock', (view) => view.getData('user', 'token'))).toBe('new');
  });

  it('without Web Locks holds within the store, and says so once', async () => {
    const { visit, log } = browserProfile({ locks: false });
    const { store } = await visit();
    const add = async (view) =>
      view.setData('user', 'n', (await (view.getData('user', 'n') ?? 0)) + 1);
    await Promise.all([1, 2, 3].map(() => store.exclusive('lock', add)));

    expect(store.getData('user', 'n')).toBe(3);
    expect(log.entries).toMatchObject([{ level: 'warn', code: 'lock-unavailable' }]);
  });

  it('does not run a waiting task once the store is destroyed', async () => {
    const { store } = signedInStore();
    const [started, release, task] = [gate(), gate(), jest.fn()];
    void store.exclusive('lock', () => (started.open(), release.opened));
    const waiting = store.exclusive('lock', task);
    await started.opened;
    await store.destroy();
    release.open();

    await expect(waiting).rejects.toMatchObject({ code: 'destroyed' });
    expect(task).not.toHaveBeenCalled();
  });

  it.each([
    [7, () => 1, undefined],
    ['lock', 'task', undefined],
    ['lock', () => 1, { timeout: '5s' }],
  ])('rejects bad arguments (%#)', async (...args) => {
    await expect(signedInStore().store.exclusive(...args)).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  });
});
