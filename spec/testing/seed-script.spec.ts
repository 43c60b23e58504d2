/** @jest-environment node */
import { runInNewContext } from 'node:vm';
import { of } from 'rxjs';
import { seedScript } from 'rx-context-store/testing';
import { browserProfile, encrypted, KEY, SUBJECT, USER } from '../support/stores';

const OWNER = { user: USER, subject: SUBJECT, encryptionKey: KEY };
const HOUR = 3_600_000;

/** A profile that runs the scripts before each of its pages, as a test runner does. */
function seeded(...scripts: string[]) {
  const profile = browserProfile();
  const items = profile.device.localStorage;
  const page = {
    localStorage: { getItem: (name) => items.get(name), setItem: items.set.bind(items) },
    location: { port: '4200' },
    document: { cookie: '' },
    Date: { now: () => profile.scheduler.now() },
  };
  const runScripts = () =>
    scripts.forEach((script) => runInNewContext(script, { ...page, window: page }));
  return {
    ...profile,
    open: (options = {}) => (runScripts(), profile.open(options)),
    visit: (options = {}) => (runScripts(), profile.visit(options)),
  };
}

it('saves values of any kind for their owners, and seals those that ask for it', async () => {
  const odd = { when: new Date(5), big: 1n, text: '</script>\u2028\t\n$& `${x}`' };
  const script = seedScript({
    ...OWNER,
    name: 'shop',
    initial: [
      { boundary: 'device', key: 'a\t[0,0,1', value: [0, 0, 1, 2], storage: 'localStorage' },
      { boundary: 'subject', key: 'odd', value: odd },
      { boundary: 'user', key: 'code', value: 'secret', ...encrypted },
    ],
  });
  const profile = seeded(script);
  const { store } = await profile.visit({ name: 'shop' });

  expect(store.getData('device', 'a\t[0,0,1', { storage: 'localStorage' })).toEqual([0, 0, 1, 2]);
  expect(store.getData('subject', 'odd')).toEqual(odd);
  expect(store.getData('user', 'code', encrypted)).toBe('secret');
  store.activeUser = 'other';
  expect(store.hasData('subject', 'odd')).toBe(false);
  expect(script).not.toMatch(/secret|key from login|</);
  expect(profile.log.codes()).toEqual([]);
});

it('follows the storage, version and codec that the app declares', async () => {
  const codec = { encode: (url: URL) => url.href, decode: (href: string) => new URL(href) };
  const entries = {
    user: { home: { storage: 'secureStorageEncrypted', version: 3, codec } },
  } as const;
  const initial = { user: { home: new URL('https://example.test/a') } };
  const { store } = await seeded(seedScript({ ...OWNER, entries, initial })).visit({ entries });
  expect(store.getData('user', 'home').pathname).toBe('/a');
});

it.each([0, HOUR, -HOUR])(
  'counts a ttl from when the script runs, with a server that is %d ms ahead',
  async (offset) => {
    const profile = seeded(
      seedScript({ initial: [{ boundary: 'device', key: 'code', value: 1, ttl: '30s' }] }),
    );
    await profile.advance(5 * HOUR);
    const onRequestServerTime = () => of(new Date(profile.scheduler.now() + offset));
    const { store } = await profile.visit(
      offset ? { timeServerUrls: ['test'], onRequestServerTime } : {},
    );
    expect(store.getRemainingTtl('device', 'code')).toBe(30_000);
  },
);

it('yields to a write that the app makes at once, but not to a default', async () => {
  const profile = seeded(seedScript({ initial: { device: { a: 1, b: 1, c: 1 } } }));
  const { store } = profile.open();
  store.setData('device', 'c', 2);
  store.setDefaults('device', { a: 2 });
  await profile.device.settle();
  expect([store.getData('device', 'a'), store.getData('device', 'c')]).toEqual([1, 2]);
});

it('seeds once, even if the app has cleared localStorage since', async () => {
  const profile = seeded(seedScript({ ...OWNER, initial: { user: { a: 1, b: 1 } } }));
  const first = await profile.visit();
  first.store.setData('user', 'a', 2);
  first.store.deleteData('user', 'b');
  await profile.advance(1000);
  first.close();
  profile.device.localStorage.clear();

  const { store } = await profile.visit();
  expect([store.getData('user', 'a'), store.getData('user', 'b')]).toEqual([2, undefined]);
});

it('seeds two users with a script for each', async () => {
  const scripts = ['a', 'b'].map((user) => seedScript({ user, initial: { user: { name: user } } }));
  const { store } = await seeded(...scripts).visit();
  const names = ['a', 'b'].map((user) => store.forIdentity({ user }).getData('user', 'name'));
  expect(names).toEqual(['a', 'b']);
});

const row = (more) => [{ boundary: 'device', key: 'k', value: 1, ...more }];

it.each([
  ['no options', undefined, '"options"'],
  ['no values', {}, '"initial". Expected values by boundary and key'],
  ['a key in place of a boundary', { initial: { theme: 'dark' } }, '"initial.theme"'],
  ['an unknown boundary', { initial: { users: { a: 1 } } }, 'boundary'],
  ['a row that is none', { initial: [null] }, '"initial.0"'],
  ['no user', { initial: { user: { a: 1 } } }, 'needs the option "user"'],
  ['no subject', { user: 'u', initial: { subject: { a: 1 } } }, 'needs the option "subject"'],
  ['no key', { initial: row(encrypted) }, 'No encryption key'],
  ['an empty name', { name: '', initial: {} }, '"name"'],
  ['a function', { initial: row({ value: () => 1 }) }, 'function'],
  ['the memory storage', { initial: row({ storage: 'memory' }) }, '"k" is kept in memory'],
  ['other backends', { backends: {}, initial: {} }, 'default backends only'],
  ['too much', { initial: row({ value: 'x'.repeat(5e6) }) }, 'under 5 MB'],
])('refuses %s, and says why', (_, options, message) => {
  const quiet = options && { ...options, onLog: () => undefined };
  expect(() => seedScript(quiet as never)).toThrow(message);
});
