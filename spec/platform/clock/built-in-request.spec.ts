/** @jest-environment node */
import { createServer } from 'node:http';
import { ContextStore } from 'rx-context-store';
import { createLog, current, gate } from '../../support/record';
import { HOUR, START, virtualTime } from '../../support/virtual-time';

jest.setTimeout(60_000);

const SERVER_TIME = START + 2 * HOUR;
const date = new Date(SERVER_TIME).toUTCString();

describe('the built-in time request', () => {
  let requests, hanging, origin;
  const routes = {
    '/time': (response) => response.writeHead(204, { Date: date }).end(),
    // As nginx in front of a cache: it renews the Date, and passes the Age on.
    '/cached': (response, query) =>
      response.writeHead(200, { Date: date, Age: query ? '0' : '3600' }).end(),
    '/always-cached': (response) => response.writeHead(200, { Date: date, Age: '3600' }).end(),
    '/missing': (response) => response.writeHead(404, { Date: date }).end(),
    '/undated': (response) => response.end(),
    '/garbled': (response) => response.writeHead(200, { Date: 'teatime' }).end(),
    '/reset': (response) => response.socket.destroy(),
    '/hang': (response) => hanging.open(response),
  };
  const server = createServer((request, response) => {
    requests.push(request);
    response.sendDate = false;
    response.setHeader('Connection', 'close');
    const [path, query] = request.url.split('?');
    routes[path](response, query);
  });

  beforeAll(async () => {
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => {
    requests = [];
    hanging = gate();
  });
  afterAll(() => new Promise((closed) => server.close(closed).closeAllConnections()));

  // On virtual time a request takes no time at all, however busy the machine is.
  function storeOn(...paths) {
    const { scheduler, advance } = virtualTime();
    const log = createLog();
    const timeServerUrls = paths.map((path) => origin + path);
    return {
      log,
      advance,
      store: ContextStore.create({ scheduler, timeServerUrls, onLog: log.onLog }),
    };
  }

  /** A `Date` header names a second, so the time is anywhere within it. */
  const second = (time) => Math.floor(time / 1000) * 1000;

  it('is one uncached HEAD, whose Date sets the clock', async () => {
    const { store, log } = storeOn('/time');

    expect(second(await store.getServerTime())).toBe(SERVER_TIME);
    expect(current(store.clock$).source).toBe('server');
    expect(requests.map(({ method, headers }) => [method, headers['cache-control']])).toEqual([
      ['HEAD', 'no-cache'],
    ]);
    expect(log.entries).toEqual([]);
  });

  it('gets past a shared cache', async () => {
    const { store, log } = storeOn('/cached');

    expect([second(await store.getServerTime()), log.entries]).toEqual([SERVER_TIME, []]);
  });

  it('says that a URL is cached whatever its query, and lets a ttl last', async () => {
    const { store, log, advance } = storeOn('/always-cached');
    store.setData('device', 'token', 'abc', { ttl: '15m' });
    await store.getServerTime();

    expect([current(store.clock$).source, log.codes()]).toEqual(['device', ['time-unavailable']]);
    expect(log.text()).toContain('/always-cached" is cached');
    await advance(1000);
    expect(store.getRemainingTtl('device', 'token')).toBe(899_000);
  });

  it('takes the Date of an error page', async () => {
    expect(second(await storeOn('/missing').store.getServerTime())).toBe(SERVER_TIME);
  });

  it('moves on from a reset connection, and from a missing or garbled Date', async () => {
    const paths = ['/reset', '/undated', '/garbled', '/time'];

    expect(second(await storeOn(...paths).store.getServerTime())).toBe(SERVER_TIME);
    expect(requests.map(({ url }) => url)).toEqual(paths);
  });

  it('hangs up at the timeout, and asks the next URL', async () => {
    const { store, advance } = storeOn('/hang', '/time');
    const answer = store.getServerTime();
    const response = await hanging.opened;
    const hungUp = new Promise((closed) => response.on('close', closed));
    await advance(5000);

    await hungUp;
    expect(second(await answer)).toBe(SERVER_TIME);
  });

  it('falls back on the device, with an error, when no URL gives a time', async () => {
    const { store, log } = storeOn('/undated');

    expect(await store.getServerTime()).toEqual(new Date(START));
    expect(log.codes()).toEqual(['time-unavailable']);
  });
});
