/** @jest-environment node */
import { current, gate, never, record } from '../../support/record';
import { browserProfile, encrypted, signedInStore, throwing } from '../../support/stores';
import { DAY, MINUTE } from '../../support/virtual-time';

describe('status$', () => {
  it('goes from loading through saving and failing to saved', async () => {
    const { open, inject, advance } = browserProfile();
    const { store } = open();
    const statuses = record(store.status$);
    await store.ready();
    store.setData('user', 'a', 1);
    await store.flush();
    const stop = inject('indexedDB', ['set'], throwing('UnknownError'));
    store.setData('user', 'a', 2);
    await advance(5000);
    stop();
    await advance(MINUTE);

    expect(statuses).toEqual(['loading', 'saved', 'saving', 'saved', 'saving', 'failing', 'saved']);
  });

  it('stays saved where nothing has to be waited for', () => {
    const { store } = signedInStore();
    const statuses = record(store.status$);
    store.setData('user', 'a', 1);

    expect(statuses).toEqual(['saved']);
  });
});

describe('flush', () => {
  it('says true only once every earlier write is on disk, where a crash leaves it', async () => {
    const { visit, inject, device, saved } = browserProfile();
    const tab = await visit();
    const disk = gate();
    inject('indexedDB', ['set'], () => disk.opened);
    tab.store.setData('user', 'first', 1);
    await device.settle();
    tab.store.setData('user', 'second', 2, encrypted);
    const flushed = jest.fn(() => tab.crash());
    void tab.store.flush().then(flushed);
    await device.settle();
    expect(flushed).not.toHaveBeenCalled();

    disk.open();
    await device.settle();
    expect(flushed).toHaveBeenCalledWith(true);
    expect([await saved('user', 'first'), await saved('user', 'second', encrypted)]).toEqual([
      1, 2,
    ]);
  });

  it('does not wait for later writes', async () => {
    const { visit, inject, device } = browserProfile();
    const { store } = await visit();
    inject('indexedDB', ['set'], ({ text }) => text.includes('later') && never());
    store.setData('user', 'earlier', 1);
    const flushed = store.flush();
    await Promise.resolve();
    store.setData('device', 'a', 1, { storage: 'memory' });
    await device.settle();
    store.setData('user', 'later', 1);

    expect(await flushed).toBe(true);
    expect(current(store.status$)).toBe('saving');
  });
});

describe('the journal', () => {
  it('starts saving at once, with one commit for the writes of a tick', async () => {
    const { visit, device } = browserProfile();
    const { store } = await visit();
    for (let n = 0; n < 500; n++) store.setData('user', `key ${n % 50}`, n);
    await device.settle();

    expect(device.indexedDB.size).toBe(1);
  });

  it('does not grow with overwrites, and soon drops a deleted value', async () => {
    const { visit, advance, disk, saved } = browserProfile();
    const { store } = await visit();
    store.setData('user', 'secret', 'regretted');
    for (let n = 0; n < 300; n++) {
      store.setData('user', 'a', `${n} ${'x'.repeat(5000)}`);
      await store.flush();
    }
    store.deleteData('user', 'secret');
    await advance(5000);

    expect(disk().length).toBeLessThan(20_000);
    expect(disk()).not.toContain('regretted');
    expect(await saved('user', 'a')).toMatch(/^299 /);
  });

  it('saves a batch whole or not at all, though one of its values cannot be saved', async () => {
    const { visit, inject, saved } = browserProfile();
    const tab = await visit();
    inject('indexedDB', ['set'], ({ text }) => text.includes('poison') && throwing('DataError')());
    tab.store.setData('user', 'before', 1);
    tab.store.batchSet(['half', 'poison'].map((key) => ({ boundary: 'user', key, value: 1 })));
    tab.store.setData('user', 'after', 1);
    expect(await tab.store.flush()).toBe(false);
    tab.crash();

    const values = [
      await saved('user', 'before'),
      await saved('user', 'half'),
      await saved('user', 'after'),
    ];
    expect(values).toEqual([1, undefined, 1]);
  });

  it('is well again once a value that cannot be saved is replaced', async () => {
    const { visit, inject } = browserProfile();
    const { store } = await visit();
    inject('indexedDB', ['set'], ({ text }) => text.includes('poison') && throwing('DataError')());
    store.setData('user', 'a', 'poison');
    await store.flush();
    store.setData('user', 'a', 'sound');

    expect(await store.flush()).toBe(true);
    expect(current(store.status$)).toBe('saved');
  });
});

describe('destroy', () => {
  it.each(['visit', 'open'])('saves what is pending (after %s)', async (start) => {
    const profile = browserProfile();
    const tab = await profile[start]();
    tab.store.updateData('user', 'a', () => 1, encrypted);
    await tab.store.destroy();
    tab.crash();

    expect(await profile.saved('user', 'a', encrypted)).toBe(1);
  });

  it('leaves what a failing disk would not take for the next visit', async () => {
    const { visit, inject, saved } = browserProfile();
    const { store } = await visit();
    const stop = inject('indexedDB', 'all', throwing('UnknownError'));
    store.setData('user', 'a', 1);
    await store.destroy();
    stop();

    expect(await saved('user', 'a')).toBe(1);
  });

  it('completes every stream, for later subscribers too', async () => {
    const { store } = await browserProfile().visit();
    const streams = () => [
      ...[store, store.forIdentity()].flatMap((api) => [
        api.select('user', 'a'),
        api.observeData('device', 'a'),
      ]),
      ...[store.identity$, store.events$, store.status$, store.clock$],
    ];
    const complete = jest.fn();
    for (const stream$ of streams()) stream$.subscribe({ complete });
    await Promise.all([store.destroy(), store.destroy()]);
    expect(complete).toHaveBeenCalledTimes(8);

    for (const stream$ of streams()) stream$.subscribe({ complete });
    expect(complete).toHaveBeenCalledTimes(16);
  });

  it('frees its timers, and makes no further storage call', async () => {
    const { seed, visit, timeServer, scheduler, device, advance } = browserProfile();
    await seed((store) => store.setData('user', 'a', 1, { ttl: '1h' }));
    await advance(MINUTE);
    const time = timeServer();
    time.isUp = false;
    const tab = await visit(time.options);
    tab.store.deleteData('user', 'b');
    expect(scheduler.actions).not.toEqual([]);
    await tab.store.destroy();
    await device.settle();
    expect(scheduler.actions).toEqual([]);

    const calls = [];
    device.onStorageCall = (call) => void (call.tab === tab && calls.push(call.method));
    await seed((store) => store.setData('user', 'a', 2));
    tab.hide();
    tab.show();
    await advance(DAY);
    expect(calls).toEqual([]);
  });

  it('makes later calls come back empty, with a warning, and drops the key', async () => {
    const { store, log } = signedInStore({ initial: { user: { a: 1 } } });
    await store.destroy();

    expect([store.getData('user', 'a'), store.setData('user', 'a', 2)]).toEqual([undefined, false]);
    expect(log.entries).toMatchObject(Array(2).fill({ level: 'warn', code: 'destroyed' }));
    expect(store.isEncryptionKeySet).toBe(false);
    await expect(store.exclusive('lock', () => 1)).rejects.toMatchObject({ code: 'destroyed' });
  });

  it('settles a ready() that was still waiting', async () => {
    const { open, inject } = browserProfile();
    inject('indexedDB', 'all', never);
    const { store } = open();

    expect(await Promise.all([store.ready(), store.destroy(), store.flush()])).toEqual([
      undefined,
      undefined,
      true,
    ]);
  });

  it('may be called by a subscriber', () => {
    const { store } = signedInStore();
    store.observeData('user', 'a').subscribe(() => store.destroy());
    const heard = [];
    store
      .select('user', 'a')
      .subscribe({ next: (a) => heard.push(a), complete: () => heard.push('end') });
    store.setData('user', 'a', 1);

    expect(heard).toEqual([undefined, 1, 'end']);
  });
});
