import { of } from 'rxjs';
import { ContextStore } from 'rx-context-store';
import { createTestStore } from 'rx-context-store/testing';
import { current } from '../support/record';
import { encrypted, STORAGES } from '../support/stores';
import { HOUR, marbles } from '../support/virtual-time';

describe('createTestStore', () => {
  it('does not take a time server that is down for a refusal', () => {
    const store = createTestStore({
      timeServerUrls: ['/time'],
      onRequestServerTime: () => of(null),
      initial: { device: { a: 1 } },
      onLog: () => undefined,
    });

    expect(store.getData('device', 'a')).toBe(1);
  });

  it('gives a real store that is ready at once, with nobody signed in', () => {
    const store = createTestStore();

    expect(store).toBeInstanceOf(ContextStore);
    expect([current(store.status$), store.activeUser, store.isEncryptionKeySet]).toEqual([
      'saved',
      null,
      false,
    ]);
  });

  it("shares nothing with the page's storages or the next test store", async () => {
    const store = createTestStore({ encryptionKey: 'key' });
    for (const storage of STORAGES) store.setData('device', store.activeDevice, 1, { storage });
    await store.flush();
    const next = createTestStore();

    expect([localStorage.length, sessionStorage.length]).toEqual([0, 0]);
    expect(STORAGES.flatMap((storage) => next.findKeys('device', '', { storage }))).toEqual([]);
  });

  it('starts with initial values, and signs in as far as they need', () => {
    const identityFor = (options) => current(createTestStore(options).identity$);

    expect(createTestStore({ initial: { subject: { a: 1 } } }).getData('subject', 'a')).toBe(1);
    expect(identityFor({ initial: { device: { a: 1 } } })).toEqual({ user: null, subject: null });
    expect(identityFor({ initial: { user: { a: 1 } } })).toEqual({
      user: 'test-user',
      subject: null,
    });
    expect(identityFor({ user: 'u-1', initial: { subject: { a: 1 } } })).toEqual({
      user: 'u-1',
      subject: 'test-subject',
    });
  });

  it(
    'takes rows with a storage and a ttl, and runs on its scheduler',
    marbles(({ scheduler, expectObservable }) => {
      const initial = [{ boundary: 'user', key: 'token', value: 't', ttl: 4, ...encrypted }];
      const store = createTestStore({ scheduler, encryptionKey: 'key', initial });

      expectObservable(store.select('user', 'token', encrypted)).toBe('t---u', {
        t: 't',
        u: undefined,
      });
    }),
  );

  it(
    'puts the server clock at serverOffset from the first frame',
    marbles(({ scheduler, expectObservable }) => {
      const store = createTestStore({ scheduler, serverOffset: HOUR });
      store.setData('device', 'a', 1, { expiresAt: HOUR + 3 });

      expectObservable(store.clock$).toBe('s', { s: { offset: HOUR, source: 'server' } });
      expectObservable(store.select('device', 'a')).toBe('a--u', { a: 1, u: undefined });
    }),
  );

  it("does not reach the time server in an app's own options", async () => {
    const onLog = jest.fn();
    const store = createTestStore({ timeServerUrls: ['http://127.0.0.1/time'], onLog });
    await store.getServerTime();

    expect(onLog).not.toHaveBeenCalled();
  });

  it.each([
    [{ initial: { device: { a: () => 1 } } }, /function/],
    [{ initial: [{ boundary: 'device', key: 'a', value: 1, ...encrypted }] }, /key/],
    [{ encryptionKey: '' }, /key/],
    [{ serverOffset: '1h' }, /serverOffset/],
    [{ appName: 7 }, /appName/],
    [{ user: 7 }, /user id/],
  ])('throws on a set-up that it cannot make (%#)', (options, message) => {
    expect(() => createTestStore({ ...options, onLog: jest.fn() })).toThrow(message);
  });
});
