import { EMPTY, of } from 'rxjs';
import { cached } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { z } from 'zod';
import { pendingCalls, SEALED } from '../session/support';

function setUp(options = {}) {
  const logs = [];
  const onLog = (level, message, error) => logs.push(error.code);
  const store = createTestStore({ user: 'ada', subject: 'acme', onLog, ...options });
  return { store, logs, ...pendingCalls() };
}

describe('get', () => {
  it('loads once for callers that ask together, and not while the value is fresh', async () => {
    const { store, calls, call } = setUp();
    const orders = cached(store, 'user', 'orders', call, { freshFor: '1h' });

    const both = Promise.all([orders.get(), orders.get()]);
    calls[0].resolve(['tea']);
    expect([...(await both), await orders.get()]).toEqual([['tea'], ['tea'], ['tea']]);
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([false]);
  });

  it('gives a response that is not kept', async () => {
    const { store } = setUp();
    expect(await cached(store, 'user', 'code', () => of(4711), { ttl: 0 }).get()).toBe(4711);
  });

  it('gives the write that beat the response, and aborts the request', async () => {
    const { store, calls, call } = setUp();
    const value = cached(store, 'user', 'orders', call).get();

    store.setData('user', 'orders', 'written');
    expect([await value, calls[0].signal.aborted]).toEqual(['written', true]);
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('Down')), 'Down'],
    ['throws', () => JSON.parse('<html>'), 'JSON'],
    ['gives nothing', () => EMPTY, 'no elements'],
    ['gives no stream', () => 5, 'Observable, Promise'],
  ])('rejects, and keeps the stale value, if the loader %s', async (name, loader, message) => {
    const { store } = setUp({ initial: { user: { orders: 'stale' } } });

    await expect(cached(store, 'user', 'orders', loader).get()).rejects.toThrow(message);
    expect(store.getData('user', 'orders')).toBe('stale');
  });

  it.each([
    ['no-identity', (store) => (store.activeUser = 'bob')],
    ['no-identity', (store) => store.eraseUser()],
    ['no-key', (store) => store.revokeEncryptionKey()],
    ['destroyed', (store) => store.destroy()],
  ])('rejects with %s, and saves nothing, after %p', async (code, change) => {
    const { store, calls, call } = setUp({ encryptionKey: 'k' });
    const value = cached(store, 'user', 'orders', call, code === 'no-key' ? SEALED : {}).get();
    const changes = [];

    void change(store);
    store.events$.subscribe((event) => changes.push(event));
    calls[0].resolve('late');
    await expect(value).rejects.toMatchObject({ code });
    expect([calls.map(({ signal }) => signal.aborted), changes]).toEqual([[true], []]);
  });

  it('rejects without a user, and asks for nothing', async () => {
    const { store, calls, call, logs } = setUp({ user: null, subject: null });
    const orders = cached(store, 'user', 'orders', call);

    orders.reload();
    await expect(orders.get()).rejects.toMatchObject({ code: 'no-identity' });
    expect([calls, logs]).toEqual([[], []]);
  });
});

it.each([
  ['device', null, null],
  ['user', 'ada', null],
  ['subject', 'ada', 'acme'],
])('tells the loader of a %s entry whose it is', (boundary, user, subject) => {
  const { store, calls, call } = setUp();
  cached(store, boundary, 'orders', call).reload();

  expect(calls).toMatchObject([{ user, subject }]);
});

it("shows the store's reason for refusing a response, once", () => {
  const { store, logs } = setUp({
    entries: { user: { total: { schema: z.number() } } },
    initial: { user: { total: 1 } },
  });
  const loader = jest.fn(() => of('many'));
  const results = [];
  cached(store, 'user', 'total', loader).result$.subscribe((result) => results.push(result));

  expect(results.at(-1)).toMatchObject({
    status: 'error',
    value: 1,
    error: { code: 'validation-failed' },
  });
  expect([loader.mock.calls.length, logs]).toEqual([1, ['validation-failed']]);
});

it('takes a reload from the subscriber that hears of an error', () => {
  const { store } = setUp();
  const responses = [EMPTY, of('second')];
  const orders = cached(store, 'user', 'orders', () => responses.shift());
  orders.result$.subscribe(({ status }) => status === 'error' && orders.reload());

  expect(store.getData('user', 'orders')).toBe('second');
});

it('loads an entry that has only its default', async () => {
  const { store } = setUp({ entries: { user: { orders: { default: [] } } } });
  const orders = cached(store, 'user', 'orders', () => of(['tea']), { freshFor: '1h' });

  expect(await orders.get()).toEqual(['tea']);
});

it.each([
  ['store', (store) => cached(store.namespace('a'), 'user', 'k', of)],
  ['boundary', (store) => cached(store, 'users', 'k', of)],
  ['key', (store) => cached(store, 'user', 1, of)],
  ['loader', (store) => cached(store, 'user', 'k', of(1))],
  ['freshFor', (store) => cached(store, 'user', 'k', of, { freshFor: 'long' })],
  ['ttl', (store) => cached(store, 'user', 'k', of, { ttl: NaN })],
  ['storage', (store) => cached(store, 'user', 'k', of, { storage: 'disk' })],
])('names a malformed %s', (name, create) => {
  expect(() => create(createTestStore())).toThrow(TypeError);
  expect(() => create(createTestStore())).toThrow(`"${name}"`);
});
