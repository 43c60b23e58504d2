/** @jest-environment node */
import { createTestDevice } from 'rx-context-store/testing';
import { gate, never, record } from '../support/record';
import { browserProfile, throwing } from '../support/stores';
import { HOUR, START } from '../support/virtual-time';

describe('createTestDevice', () => {
  it("orders two tabs' writes that are one await apart, while time stands still", async () => {
    const { visit, device } = browserProfile();
    const [a, b] = [(await visit()).store, (await visit()).store];
    for (const value of [1, 2, 3]) a.setData('device', 'k', value);
    await a.ready();
    b.setData('device', 'k', 'later');
    await device.settle();

    expect([a.getData('device', 'k'), b.getData('device', 'k')]).toEqual(['later', 'later']);
  });

  it('works without options, and shares nothing with another device', async () => {
    const tab = createTestDevice().openTab();
    tab.store.setData('device', 'theme', 'dark');
    const stores = [tab.reload().store, createTestDevice().openTab().store];
    await Promise.all(stores.map((store) => store.ready()));

    expect(stores.map((store) => store.getData('device', 'theme'))).toEqual(['dark', undefined]);
  });

  it('shows each storage call before it happens, and lets it wait or fail', async () => {
    const { device, visit } = browserProfile();
    const tab = await visit();
    const [calls, release] = [[], gate()];
    device.onStorageCall = (call) =>
      call.disk === 'indexedDB' &&
      calls.push(call) &&
      release.opened.then(throwing('UnknownError'));
    tab.store.setData('device', 'a', 'the value');
    const flushed = tab.store.flush();
    await device.settle();
    expect(calls).toMatchObject([{ method: 'set', text: expect.stringContaining('the value') }]);
    expect(calls[0].tab).toBe(tab);

    release.open();
    expect([await flushed, device.indexedDB.size]).toEqual([false, 0]);
  });

  it('hands each message to onMessage, to deliver when it likes', async () => {
    const { device, visit } = browserProfile();
    const [writer, reader] = [await visit(), await visit()];
    const held = [];
    device.onMessage = (message) => held.push(message);
    writer.store.setData('device', 'a', 1);
    await device.settle();
    expect(reader.store.getData('device', 'a')).toBeUndefined();
    expect(held.every(({ to }) => to === reader)).toBe(true);

    for (const { deliver } of held) deliver();
    await device.settle();
    expect(reader.store.getData('device', 'a')).toBe(1);
  });

  it('shifts the clock of every tab without running a timer', async () => {
    const { device, visit } = browserProfile();
    const [a, b] = [await visit(), await visit()];
    a.store.setData('device', 'a', 1, { ttl: '1m', storage: 'memory' });
    const seen = record(a.store.select('device', 'a', { storage: 'memory' }));
    device.shiftClock(HOUR);

    expect(await b.store.getServerTime()).toEqual(new Date(START + HOUR));
    expect(seen).toEqual([1]);
  });
});

describe('a test tab', () => {
  it('loses its unsaved write in a crash, and keeps it on close', async () => {
    const { visit } = browserProfile();
    for (const end of ['crash', 'close']) {
      const tab = await visit();
      tab.store.setData('device', end, 1);
      tab[end]();
    }

    expect((await visit()).store.findKeys('device')).toEqual(['close']);
  });

  it('reaches no disk once it is closed, and cannot be shown again', async () => {
    const { visit, advance, disk } = browserProfile();
    const tab = await visit();
    tab.close();
    tab.show();
    for (const storage of ['secureStorage', 'localStorage'])
      tab.store.setData('device', 'a', 'ghost', { storage });
    await advance(HOUR);

    expect(disk()).not.toContain('ghost');
  });

  it('keeps running while hidden, and neither hears nor runs timers while frozen', async () => {
    const { visit, advance } = browserProfile();
    const [writer, hidden, frozen] = [await visit(), await visit(), await visit()];
    const heard = [hidden, frozen].map(({ store }) => {
      store.setData('device', 'timed', 1, { ttl: 5, storage: 'memory' });
      return record(store.events$);
    });
    hidden.hide();
    frozen.freeze();
    writer.store.setData('device', 'shared', 1);
    await advance(1000);
    expect(heard.map((events) => events.length)).toEqual([2, 0]);

    frozen.show();
    await advance(0);
    expect(heard[1].map(({ key }) => key).sort()).toEqual(['shared', 'timed']);
  });

  it('keeps its options and its sessionStorage through a reload, but not its identity', async () => {
    const tab = await browserProfile().visit({ deviceId: 'kiosk' });
    tab.store.setData('device', 'a', 1, { storage: 'sessionStorage' });
    const { store } = tab.reload();

    expect([store.activeDevice, store.activeUser]).toEqual(['kiosk', null]);
    expect(store.getData('device', 'a', { storage: 'sessionStorage' })).toBe(1);
  });

  it('lets go of its locks when it dies', async () => {
    const { visit, device } = browserProfile();
    const [holder, waiter] = [await visit(), await visit()];
    void holder.store.exclusive('lock', never);
    const result = waiter.store.exclusive('lock', () => 'free');
    await device.settle();
    holder.crash();

    expect(await result).toBe('free');
  });
});
