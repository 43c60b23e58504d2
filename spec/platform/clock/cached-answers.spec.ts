import { of } from 'rxjs';
import { browserProfile } from '../../support/stores';
import { HOUR, MINUTE, START } from '../../support/virtual-time';

const replaying = (time: number) => ({
  timeServerUrls: ['/time'],
  onRequestServerTime: () => of(new Date(time)),
});

describe('an answer that a cache replays', () => {
  it('does not set the clock back, and is reported once', async () => {
    const { visit, advance, log } = browserProfile();
    const { store } = await visit(replaying(START));
    await advance(2 * HOUR);

    expect(await store.getServerTime()).toEqual(new Date(START + 2 * HOUR));
    await advance(HOUR);
    expect(await store.getServerTime()).toEqual(new Date(START + 3 * HOUR));
    expect(log.codes()).toEqual(['time-unavailable']);
    expect(log.text()).toContain('"/time" is cached');
  });

  it.each([1000, 2000])(
    'does not hold the clock still if it is asked for every %i ms',
    async (serverTimeTtl) => {
      const { visit, advance, log } = browserProfile();
      const { store } = await visit({ ...replaying(START), serverTimeTtl });
      store.setData('user', 'code', '4711', { ttl: '6s' });
      for (let step = 0; step < 20; step++) {
        await advance(500);
        await store.getServerTime();
      }

      expect(store.getData('user', 'code')).toBeUndefined();
      expect(log.text()).toContain('"/time" is cached');
    },
  );

  it.each([
    ['the last one', START],
    ['an older one', START - 24 * HOUR],
  ])('brings no expired value back on the next visit, if it is %s', async (_, time) => {
    const { seed, visit, advance } = browserProfile();
    await seed((store) => store.setData('user', 'token', 'a', { ttl: '15m' }), replaying(START));
    await advance(HOUR);
    const { store } = await visit(replaying(time));
    await advance(MINUTE);

    expect(store.getData('user', 'token')).toBeUndefined();
  });

  describe('as the first of a visit, though newer than the last visit,', () => {
    async function visitWith(later: (now: number) => number) {
      const profile = browserProfile();
      const { seed, visit, advance, scheduler } = profile;
      await seed((store) => store.setData('user', 'old', 'a', { ttl: '15m' }), replaying(START));
      await advance(HOUR);
      const onRequestServerTime = jest
        .fn(() => of(new Date(later(scheduler.now()))))
        .mockImplementationOnce(() => of(new Date(START + 5 * MINUTE)));
      const tab = await visit({ timeServerUrls: ['/time'], onRequestServerTime });
      tab.store.setData('user', 'new', 'b', { ttl: '15m' });
      await advance(3000);
      return { ...profile, tab, store: tab.store };
    }

    it('gives way to a fresh one at once, and costs nothing that was written meanwhile', async () => {
      const { store, log } = await visitWith((now) => now);

      expect([store.getData('user', 'old'), log.entries]).toEqual([undefined, []]);
      expect(store.getRemainingTtl('user', 'new')).toBe(15 * MINUTE - 3000);
    });

    it('is reported if it is repeated, and not kept for the next visit', async () => {
      const { tab, store, visit, log } = await visitWith(() => START + 5 * MINUTE);
      expect(store.getData('user', 'new')).toBe('b');
      expect(log.text()).toContain('"/time" is cached');

      tab.close();
      const offline = { timeServerUrls: ['/time'], onRequestServerTime: () => of(null) };
      expect((await visit(offline)).store.getData('user', 'old')).toBeUndefined();
    });
  });

  it('is told from a live one for a device that has jumped ahead, by asking once more', async () => {
    const { seed, visit, advance, scheduler, log } = browserProfile();
    await seed((store) => store.setData('user', 'token', 'a', { ttl: '15m' }), replaying(START));
    await advance(HOUR);
    const onRequestServerTime = jest.fn(() => of(new Date(scheduler.now() - 55 * MINUTE)));
    const { store } = await visit({ timeServerUrls: ['/time'], onRequestServerTime });
    await advance(MINUTE);

    expect([store.getData('user', 'token'), log.entries]).toEqual(['a', []]);
    expect(onRequestServerTime).toHaveBeenCalledTimes(2);
  });

  it('is refused from a cache that always gives the answer to the request before', async () => {
    const { visit, advance, scheduler } = browserProfile();
    let cached = START;
    const onRequestServerTime = () => {
      const answer = new Date(cached);
      cached = scheduler.now();
      return of(answer);
    };
    const { store } = await visit({ timeServerUrls: ['/time'], onRequestServerTime });

    for (let round = 0; round < 4; round++) {
      await advance(31 * MINUTE);
      const time = await store.getServerTime();
      expect(scheduler.now() - +time).toBeLessThan(15_000);
    }
  });

  it('gives way to the next URL', async () => {
    const { visit, advance, scheduler, log } = browserProfile();
    const { store } = await visit({
      timeServerUrls: ['/cached', '/live'],
      onRequestServerTime: (url) => of(new Date(url === '/live' ? scheduler.now() + 5000 : START)),
    });
    await advance(HOUR);

    expect(await store.getServerTime()).toEqual(new Date(START + HOUR + 5000));
    expect(log.entries).toEqual([]);
  });

  it('is told from a server whose clock was put right, since that moves on', async () => {
    const { visit, advance, scheduler } = browserProfile();
    let error = 5 * HOUR;
    const { store } = await visit({
      timeServerUrls: ['/time'],
      onRequestServerTime: () => of(new Date(scheduler.now() + error)),
    });
    error = 0;
    await advance(HOUR);
    await store.getServerTime();
    await advance(MINUTE);

    expect(await store.getServerTime()).toEqual(new Date(scheduler.now()));
  });
});
