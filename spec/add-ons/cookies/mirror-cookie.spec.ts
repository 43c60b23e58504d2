/** @jest-environment-options {"url": "https://shop.example/orders/7"} */
import fc from 'fast-check';
import { mirrorCookie } from 'rx-context-store';
import { fromCookieText, toCookieText } from '../../../lib/add-ons/cookies/cookie-text';
import { browserProfile, encrypted, signedInStore, throwing } from '../../support/stores';

const YEAR = 365 * 86_400;
const themed = (declaration = {}) => ({
  entries: { device: { theme: { default: 'light', ...declaration } } },
});

let written: jest.SpyInstance;
const lastWritten = () => written.mock.lastCall[0];

beforeEach(() => {
  document.cookie = 'theme=; Max-Age=0; Path=/';
  written = jest.spyOn(Document.prototype, 'cookie', 'set');
});
afterEach(() => written.mockRestore());

function mirrored(options = {}) {
  const made = signedInStore(options);
  const subscription = mirrorCookie(made.store, 'theme');
  const set = (value, how?) => made.store.setData('device', 'theme', value, how);
  return { ...made, subscription, set };
}

describe('mirrorCookie', () => {
  it('writes a cookie for the whole site, which lasts a year', () => {
    mirrored().set('dark');
    expect(document.cookie).toBe('theme=dark');
    expect(lastWritten()).toBe(`theme=dark; Max-Age=${YEAR}; Path=/; Secure; SameSite=Lax`);
  });

  it.each([
    [1, '1'],
    ['1', '%221%22'],
    [false, 'false'],
    ['true', '%22true%22'],
    ['', ''],
    ['a; Domain=example', 'a%3B%20Domain%3Dexample'],
  ])('writes %j as %j', (value, text) => {
    mirrored().set(value);
    expect(document.cookie).toBe(`theme=${text}`);
  });

  it('writes a text from which the same value is read', () => {
    const values = fc.oneof(fc.string(), fc.json(), fc.integer(), fc.boolean());
    const short = values.filter((value) => String(value).length <= 256);
    const readsBack = fc.property(short, (value) => fromCookieText(toCookieText(value)) === value);
    expect(fc.check(readsBack, { seed: 1, numRuns: 500 }).counterexample).toBeNull();
  });

  it('keeps no cookie for a default or a deleted entry', () => {
    document.cookie = 'theme=old; Path=/';
    const { store, set } = mirrored(themed());
    expect(document.cookie).toBe('');
    set('light');
    expect(document.cookie).toBe('theme=light');
    store.deleteData('device', 'theme');
    expect(document.cookie).toBe('');
  });

  it('lets the cookie expire with the entry, whose lifetime each write restarts', async () => {
    const { set, advance } = mirrored();
    set('dark', { ttl: '1m' });
    expect(lastWritten()).toContain('theme=dark; Max-Age=60;');
    set('dark', { ttl: '1h' });
    expect(lastWritten()).toContain('theme=dark; Max-Age=3600;');
    await advance(3_600_001);
    expect(document.cookie).toBe('');
  });

  it.each(['sessionStorage', 'memory'])('writes a session cookie for an entry in %s', (storage) => {
    mirrored(themed({ storage })).set('dark');
    expect(lastWritten()).toBe('theme=dark; Path=/; Secure; SameSite=Lax');
  });

  it.each([['x'.repeat(257)], [{ mode: 'dark' }], [null], [NaN], [new Date(0)]])(
    'removes the cookie and warns once while the value does not fit (%#)',
    (value) => {
      const { set, log } = mirrored();
      set('x'.repeat(256));
      expect(document.cookie).toHaveLength(262);
      set(value);
      set(value);
      expect(document.cookie).toBe('');
      expect(log.codes()).toEqual(['invalid-value']);
      set('dark');
      expect(document.cookie).toBe('theme=dark');
    },
  );

  it('leaves the cookie alone until the store has loaded, and then renews it', async () => {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('device', 'theme', 'dark'));
    const { store } = profile.open(themed());
    mirrorCookie(store, 'theme');
    expect(written).not.toHaveBeenCalled();
    await store.ready();
    const texts = new Set(written.mock.calls.flat());
    expect([...texts]).toEqual([expect.stringContaining(`theme=dark; Max-Age=${YEAR}`)]);
  });

  it('leaves the cookie alone if the disk cannot be read', async () => {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('device', 'theme', 'dark'));
    profile.inject('indexedDB', 'all', throwing('UnknownError'));
    const { store } = profile.open(themed());
    mirrorCookie(store, 'theme');
    await profile.advance(11_000);
    await store.ready();
    expect(written).not.toHaveBeenCalled();
  });

  it('follows another tab', async () => {
    const profile = browserProfile();
    const [first, second] = [await profile.visit(), await profile.visit()];
    mirrorCookie(first.store, 'theme');
    second.store.setData('device', 'theme', 'dark');
    await profile.advance(1000);
    expect(document.cookie).toBe('theme=dark');
  });

  it('keeps the cookie when it is unsubscribed, or the store is destroyed', async () => {
    const { set, subscription } = mirrored();
    set('dark');
    subscription.unsubscribe();
    set('light');
    expect(document.cookie).toBe('theme=dark');

    const next = mirrored();
    next.set('blue');
    await next.store.destroy();
    expect(next.subscription.closed).toBe(true);
    mirrorCookie(next.store, 'theme');
    expect(document.cookie).toBe('theme=blue');
  });

  it('mirrors no value that a write encrypts, and none of a user', () => {
    const { store, set } = mirrored();
    expect(set('secret', encrypted)).toBe(true);
    expect(store.setData('user', 'theme', 'private')).toBe(true);
    expect(document.cookie).toBe('');
  });

  it.each([
    ['theme', themed(encrypted), /encrypted/],
    ['theme', { defaultStorage: encrypted.storage }, /encrypted/],
    ['them', { ...themed(), strict: true }, /declares no such/],
    ['ui:theme', {}, /needs a name/],
    ['', {}, /needs a name/],
    [7, {}, /key/],
  ])('refuses %j in a store with %j', (key: any, options, message) => {
    expect(() => mirrorCookie(signedInStore(options).store, key)).toThrow(message);
    expect(written).not.toHaveBeenCalled();
  });

  it('warns once where cookies are blocked', () => {
    written.mockImplementation(throwing('SecurityError'));
    const { set, log } = mirrored();
    expect(set('dark')).toBe(true);
    expect(log.codes()).toEqual(['storage-blocked']);
  });
});
