/** @jest-environment node */
import { browserProfile, signedInStore } from '../../support/stores';
import { DAY, HOUR, iso, marbles, MINUTE, START } from '../../support/virtual-time';

const device = { offset: 0, source: 'device' };
const server = (offset) => ({ offset, source: 'server' });

describe('clock$', () => {
  it(
    'replays the device clock, then the sample less half its round trip',
    marbles(({ scheduler, cold, at, expectObservable }) => {
      const onRequestServerTime = () => cold('----t', { t: new Date(HOUR + 2) });
      const { store } = signedInStore({
        scheduler,
        timeServerUrls: ['/time'],
        onRequestServerTime,
      });
      at(8, () => store.destroy());

      const values = { d: device, s: server(HOUR) };
      expectObservable(store.clock$).toBe('d---s---|', values);
      expectObservable(store.clock$, '------^').toBe('------s-|', values);
    }),
  );

  it(
    'tries the URLs in order, and ends a request at the timeout',
    marbles(({ scheduler, cold, expectObservable, expectSubscriptions, flush }) => {
      const answers = {
        hangs: cold('-'),
        fails: cold('--#'),
        works: cold('--t', { t: new Date(HOUR + 8) }),
        spare: cold('t'),
      };
      const onRequestServerTime = jest.fn((url) => answers[url]);
      const { store } = signedInStore({
        scheduler,
        onRequestServerTime,
        timeServerUrls: Object.keys(answers),
        requestServerTimeTimeout: 5,
      });

      expectObservable(store.clock$).toBe('d--------s', { d: device, s: server(HOUR) });
      expectSubscriptions(answers.hangs.subscriptions).toBe('^----!');
      expectSubscriptions(answers.fails.subscriptions).toBe('-----^-!');
      expectSubscriptions(answers.works.subscriptions).toBe('-------^-!');
      flush();
      expect(onRequestServerTime.mock.calls).toEqual([
        ['hangs', 5],
        ['fails', 5],
        ['works', 5],
      ]);
    }),
  );

  it.each([-2 * HOUR, 2 * HOUR])(
    'lets a ttl from before the first sample last, %d ms off',
    (offset) =>
      marbles(({ scheduler, cold, expectObservable }) => {
        const onRequestServerTime = () => cold('----t', { t: new Date(offset + 2) });
        const { store } = signedInStore({
          scheduler,
          timeServerUrls: ['/time'],
          onRequestServerTime,
        });
        store.setData('user', 'a', 1, { ttl: 9 });

        expectObservable(store.select('user', 'a')).toBe('a--------u', { a: 1, u: undefined });
      })(),
  );

  it(
    'judges expiresAt by the server, and shows at once what only an unchecked device calls expired',
    marbles(({ scheduler, cold, expectObservable }) => {
      const onRequestServerTime = () => cold('----t', { t: new Date(-HOUR + 2) });
      const { store } = signedInStore({
        scheduler,
        timeServerUrls: ['/time'],
        onRequestServerTime,
      });
      store.setData('user', 'a', 1, { expiresAt: -HOUR + 8 });

      expectObservable(store.select('user', 'a')).toBe('a-------u', { a: 1, u: undefined });
    }),
  );
});

describe('getServerTime', () => {
  it('shares one request between callers, and trusts it for 30 minutes', async () => {
    const { open, timeServer, advance, device } = browserProfile();
    const time = timeServer();
    time.latency = 200;
    device.shiftClock(-DAY);
    const { store } = open(time.options);
    const answers = Promise.all([store.getServerTime(), store.getServerTime()]);
    await advance(200);
    expect(await answers).toEqual([new Date(START + 200), new Date(START + 200)]);

    await advance(30 * MINUTE - 1);
    await store.getServerTime();
    expect(time.requests).toBe(1);
    await advance(1);
    void store.getServerTime();
    expect(time.requests).toBe(2);
  });

  it('asks again after serverTimeTtl, and gives a delegate 5 s by default', async () => {
    const onRequestServerTime = jest.fn(async () => new Date(START));
    const { store, advance } = signedInStore({
      timeServerUrls: ['/time'],
      onRequestServerTime,
      serverTimeTtl: MINUTE,
    });
    await store.getServerTime();
    await advance(MINUTE);
    await store.getServerTime();

    expect(onRequestServerTime.mock.calls).toEqual([
      ['/time', 5000],
      ['/time', 5000],
    ]);
  });

  it('gives device time, and logs an error, when no server has ever answered', async () => {
    const { store, log } = signedInStore({
      timeServerUrls: ['/time'],
      onRequestServerTime: () => Promise.reject(new Error('Offline')),
    });

    expect(await store.getServerTime()).toEqual(new Date(START));
    expect(log.entries).toMatchObject([{ level: 'error', code: 'time-unavailable' }]);
  });

  it("estimates from an earlier visit's sample while the server is down", async () => {
    const { visit, reload, timeServer, advance, device } = browserProfile();
    const time = timeServer();
    device.shiftClock(2 * HOUR);
    const tab = await visit(time.options);
    await advance(DAY);
    time.isUp = false;

    expect(await (await reload(tab)).store.getServerTime()).toEqual(new Date(START + DAY));
  });

  it('settles when the store is destroyed first', async () => {
    const { open, timeServer } = browserProfile();
    const time = timeServer();
    time.latency = 200;
    const { store } = open(time.options);
    const answer = store.getServerTime();
    await store.destroy();

    expect(await answer).toEqual(new Date(START));
  });
});

describe('envelopes', () => {
  it('are on the server clock, even those written before the first sample', async () => {
    const { visit, saved, timeServer, advance, device } = browserProfile();
    const time = timeServer();
    time.latency = 200;
    device.shiftClock(2 * HOUR);
    const { store } = await visit(time.options);
    store.setData('user', 'a', 1, { ttl: '1m' });
    await advance(200);

    expect(store.getDataMetadata('user', 'a')).toMatchObject({
      createdAt: iso(),
      updatedAt: iso(),
      expiry: iso(MINUTE),
    });
    await advance(MINUTE);
    expect(await saved('user', 'a', {}, time.options)).toBeUndefined();
  });
});
