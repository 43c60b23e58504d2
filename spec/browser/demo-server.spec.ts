import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { keysIn } from '../../demo/server/keys.mjs';
import { apiRoutes, demoApi, PASSWORDS } from './demo-support';
import { serve } from './support/server.mjs';

let server, now, setCookie, cookie;

const call = (method, path, body?) =>
  fetch(`${server.url}/api/${path}`, {
    method,
    headers: { cookie },
    body: body instanceof FormData ? body : JSON.stringify(body),
  });
const status = async (method, path, body?) => (await call(method, path, body)).status;

function formWith(changes, file?) {
  const order = { reference: 'a', customer: 'Customer A', lines: [{ item: 'Pens', quantity: 1 }] };
  const form = new FormData();
  form.append('order', JSON.stringify({ ...order, ...changes }));
  if (file) form.append('file', file);
  return form;
}

beforeEach(async () => {
  now = Date.now();
  cookie = '';
  server = await serve({ routes: apiRoutes(demoApi(() => now)) });
  const user = 'shop-north';
  const response = await call('POST', 'session', { user, password: PASSWORDS[user] });
  setCookie = response.headers.get('set-cookie');
  [cookie] = setCookie.split(';');
});
afterEach(() => server.close());

describe('the demo’s server', () => {
  it('gives the key behind an HttpOnly cookie, and forbids caching it', async () => {
    expect(setCookie).toMatch(/; HttpOnly; SameSite=Strict/);
    const response = await call('POST', 'key?user=shop-north');
    expect(await response.json()).toBe('the storage key of shop-north');
    expect(response.headers.get('cache-control')).toBe('no-store');

    cookie = '';
    expect(await status('POST', 'key?user=shop-north')).toBe(401);
  });

  it.each(['?user=shop-south', ''])('refuses the cookie for the query "%s"', async (query) => {
    expect(await status('POST', `key${query}`)).toBe(401);
    expect(await status('GET', `orders${query}`)).toBe(401);
    expect(await status('POST', `orders${query}`, {})).toBe(401);
    await call('DELETE', `session${query}`);
    expect(await status('POST', 'key?user=shop-north')).toBe(200);
  });

  it('refuses the key once the session is ended', async () => {
    await call('DELETE', 'session?user=shop-north');
    expect(await status('POST', 'key?user=shop-north')).toBe(401);
  });

  it('refuses the key after eight hours', async () => {
    now += 8 * 3_600_000;
    expect(await status('POST', 'key?user=shop-north')).toBe(401);
  });

  it('places an order once, however often its reference comes', async () => {
    const place = async (reference) =>
      (await call('POST', 'orders?user=shop-north', formWith({ reference }))).json();
    expect([await place('a'), await place('b'), await place('a')]).toEqual([1002, 1003, 1002]);
    expect((await (await call('GET', 'orders?user=shop-north')).json()).list).toHaveLength(3);
  });

  it('refuses bad input', async () => {
    const order = (body) => status('POST', 'orders?user=shop-north', body);
    expect(await order(formWith({ lines: [{ item: 'Pens', quantity: 0.5 }] }))).toBe(400);
    expect(await order(formWith({ reference: undefined }))).toBe(400);
    expect(await order({})).toBe(400);
    expect(await order(formWith({}, new Blob([Buffer.alloc(3_000_000)])))).toBe(413);
    expect(await status('POST', 'session')).toBe(400);
    expect(await status('POST', 'session', null)).toBe(401);
    expect(await status('POST', 'session', { user: 'shop-west' })).toBe(401);
    expect(await status('POST', 'session', 'x'.repeat(100_001))).toBe(413);
  });

  it('keeps a key for each user across a restart', () => {
    const folder = mkdtempSync(join(tmpdir(), 'demo-keys-'));
    const [first, other, again] = ['a', 'b', 'a'].map((user) => keysIn(folder)(user));
    rmSync(folder, { recursive: true });
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });
});
