/** @jest-environment node */
import { current, record } from '../../support/record';
import { browserProfile } from '../../support/stores';
import { DAY, HOUR, iso, MINUTE } from '../../support/virtual-time';

describe.each([
  ['with a time server', true],
  ['without a time server', false],
])('setting the device clock back %s', (_, hasServer) => {
  async function withCode() {
    const profile = browserProfile();
    const time = profile.timeServer();
    const options = hasServer ? time.options : {};
    const tab = await profile.visit(options);
    tab.store.setData('user', 'code', 1, { ttl: '1m' });
    await tab.store.flush();
    return { ...profile, tab, time, options };
  }

  it('does not revive a value while the page runs', async () => {
    const { tab, time, advance, device } = await withCode();
    const seen = record(tab.store.select('user', 'code'));
    await advance(MINUTE);
    time.isUp = false;
    device.shiftClock(-DAY);
    await advance(MINUTE);

    expect(tab.store.getData('user', 'code')).toBeUndefined();
    expect(seen).toEqual([1, undefined]);
  });

  it('does not revive a value between visits', async () => {
    const { tab, time, options, advance, device, saved } = await withCode();
    tab.close();
    await advance(2 * MINUTE);
    await saved('device', 'unrelated', {}, options);
    time.isUp = false;
    device.shiftClock(-DAY);

    expect(await saved('user', 'code', {}, options)).toBeUndefined();
  });

  it('lets a later write win, and a later ttl last', async () => {
    const { tab, options, advance, device, visit, reload } = await withCode();
    tab.close();
    device.shiftClock(-DAY);
    const later = await visit(options);
    later.store.setData('user', 'code', 2, { ttl: '1m' });
    await advance(MINUTE - 1);
    const { store } = await reload(later);
    expect(store.getData('user', 'code')).toBe(2);

    await advance(1);
    expect(store.getData('user', 'code')).toBeUndefined();
  });
});

describe('a jump forward', () => {
  it('hides a value, keeps it on disk, and gives it back when the server disagrees', async () => {
    const { visit, timeServer, advance, device, disk } = browserProfile();
    const time = timeServer();
    const { store } = await visit(time.options);
    store.setData('user', 'a', 'precious', { ttl: '1h' });
    const seen = record(store.select('user', 'a'));
    time.isUp = false;
    device.shiftClock(DAY);
    await advance(MINUTE);
    store.cleanup();
    await advance(MINUTE);
    expect(seen).toEqual(['precious', undefined]);
    expect(disk()).toContain('precious');

    time.isUp = true;
    await advance(2 * MINUTE);
    await store.getServerTime();
    expect(seen).toEqual(['precious', undefined, 'precious']);
    expect(current(store.clock$)).toEqual({ offset: -DAY, source: 'server' });
  });

  it('between visits deletes nothing before the server has answered', async () => {
    const { seed, visit, saved, timeServer, advance, device } = browserProfile();
    const time = timeServer();
    await seed((store) => store.setData('user', 'a', 1, { ttl: '1h' }), time.options);
    time.isUp = false;
    device.shiftClock(365 * DAY);
    const tab = await visit(time.options);
    expect(tab.store.getData('user', 'a')).toBeUndefined();
    await advance(MINUTE);
    tab.close();
    device.shiftClock(-365 * DAY);

    expect(await saved('user', 'a', {}, time.options)).toBe(1);
  });
});

describe('a second sample', () => {
  it('that is less than a second behind does not set the time back', async () => {
    let error = 0;
    const { scheduler, visit, advance } = browserProfile();
    const onRequestServerTime = async () => new Date(scheduler.now() + HOUR + error);
    const { store } = await visit({
      timeServerUrls: ['/time'],
      onRequestServerTime,
      serverTimeTtl: MINUTE,
    });
    store.setData('user', 'a', 1, { ttl: '2m' });
    error = -900;
    await advance(MINUTE + 5000);
    await store.getServerTime();

    expect(store.getRemainingTtl('user', 'a')).toBe(MINUTE - 5000);
  });
});

describe('a device that is hours off and offline', () => {
  it.each([2 * HOUR, -2 * HOUR])(
    'lets a ttl last, and mends it without the key once online (%d)',
    async (skew) => {
      const { visit, timeServer, advance, device } = browserProfile();
      const time = timeServer();
      const encrypted = { storage: 'secureStorageEncrypted' };
      time.isUp = false;
      device.shiftClock(skew);
      const offline = await visit(time.options);
      offline.store.setData('user', 'short', 1, { ttl: '1m' });
      offline.store.setData('user', 'long', 1, { ...encrypted, ttl: '10m' });
      const short = record(offline.store.select('user', 'short'));
      await advance(2 * MINUTE);
      offline.close();
      time.isUp = true;
      await visit({ ...time.options, key: null });
      await advance(MINUTE);
      const { store } = await visit(time.options);

      expect([short, store.hasData('user', 'short')]).toEqual([[1, undefined], false]);
      expect(store.getDataMetadata('user', 'long', encrypted).expiry).toBe(iso(10 * MINUTE));
    },
  );
});
