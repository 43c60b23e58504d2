import { createSession } from 'rx-context-store/session';
import { browserProfile, encrypted, KEY, signedInStore } from '../../support/stores';
import { drawn, inspect } from './support';

const ALICE = { user: 'alice', subject: 'alice-ltd' };

/** Puts every kind of trace of the active user in the page. Each has the word "alice". */
async function fillPage(store, options = {}) {
  const panel = await inspect(store, options);
  store.setData('device', 'theme', 'dark');
  store.setData('subject', 'alice-cart', 'alice-tea');
  store.setData('user', 'alice-code', 'alice-1234', encrypted);
  await drawn();
  panel.open('alice-code');
  panel.press('Reveal');
  panel.type('alice');
  for (const trace of ['alice-ltd', 'alice-tea', 'alice-1234']) {
    expect(panel.everything()).toContain(trace);
  }
  return panel;
}

async function signedInTab(profile, options = {}) {
  const { store } = await profile.visit({ user: null, subject: null, key: null });
  const session = createSession(store, options);
  await session.signIn({ ...ALICE, key: KEY });
  return { store, session };
}

it.each([
  ['a switch', (store) => store.setIdentity({ user: 'bob', subject: null })],
  ['a sign-out', (store) => store.setIdentity({ user: null, subject: null })],
  ['an erase', (store) => void store.eraseUser()],
])('keeps nothing of the user from the moment of %s', async (_, leave) => {
  const { store } = signedInStore(ALICE);
  const panel = await fillPage(store);
  const late = store.forIdentity();

  store.setData('user', 'alice-last', 1);
  leave(store);
  expect(panel.everything()).not.toContain('alice');

  late.setData('user', 'alice-late', 1);
  late.setData('user', 'alice-refused', () => 1);
  await drawn();
  expect(panel.everything()).not.toContain('alice');
  expect(panel.keys()).toEqual(['theme']);
});

it('keeps nothing of the last subject', async () => {
  const { store } = signedInStore(ALICE);
  const panel = await fillPage(store);
  store.activeSubject = 'other';
  await drawn();
  expect(panel.everything()).not.toMatch(/alice-(ltd|cart|tea)/);
});

describe.each([false, true])('with a session, and everyone: %s', (everyone) => {
  it('shows only the device from the moment of a lock until the unlock', async () => {
    const { store, session } = await signedInTab(browserProfile(), { onEnd: () => undefined });
    const panel = await fillPage(store, { everyone });

    session.lock();
    expect(panel.everything()).not.toContain('alice');
    store.setData('user', 'alice-late', 1);
    await drawn();
    expect(panel.everything()).not.toContain('alice');
    expect(panel.keys()).toEqual(['theme']);
    expect(panel.texts('header dd')[0]).toBe('locked');
    expect((await inspect(store, { everyone })).everything()).not.toContain('alice');

    await session.unlock(KEY);
    await drawn();
    expect(panel.keys()).toEqual(['theme', 'alice-code', 'alice-late', 'alice-cart']);
    expect(panel.everything()).not.toContain('alice-1234');
  });

  it('keeps nothing of a user who has timed out', async () => {
    const profile = browserProfile();
    const { store } = await signedInTab(profile, { idle: '1m' });
    const panel = await fillPage(store, { everyone });
    await profile.advance(61_000);
    expect(panel.everything()).not.toContain('alice');
  });
});

it('shows only the device while a session is resuming', async () => {
  const profile = browserProfile();
  (await signedInTab(profile)).store.setData('user', 'alice-cart', 1);
  const { store } = await profile.visit({ user: null, subject: null, key: null });
  const panel = await inspect(store);
  createSession(store, { fetchKey: () => new Promise(() => undefined) });
  await drawn();

  expect(store.activeUser).toBe('alice');
  expect(panel.texts('header dd')[0]).toBe('resuming');
  expect(panel.everything()).not.toContain('alice');
});

describe('a sealed value', () => {
  it('is shown only when asked, and goes when the key does', async () => {
    const { store } = signedInStore();
    const panel = await inspect(store);
    store.setData('user', 'code', 'secret', encrypted);
    await drawn();
    panel.open('code');
    expect(panel.everything()).not.toContain('secret');

    panel.press('Reveal');
    expect(panel.texts('pre')).toEqual(['"secret"']);
    store.revokeEncryptionKey();
    expect(panel.everything()).not.toContain('secret');
    panel.press('Reveal');
    expect(panel.texts('pre')[0]).toContain('No encryption key is set');
  });

  it('does not open with another key', async () => {
    const { store } = signedInStore();
    store.setData('user', 'code', 'secret', encrypted);
    store.setEncryptionKey('another key');
    const panel = await inspect(store);
    panel.open('code');
    panel.press('Reveal');
    expect(panel.texts('pre.remark')).toEqual([expect.stringContaining('key')]);
  });
});

it('lists other users on request, with no values, events or buttons, until they are erased', async () => {
  const { store } = signedInStore();
  const panel = await inspect(store, { everyone: true });
  store.forIdentity(ALICE).setData('subject', 'cart', 'secret');
  await drawn();
  panel.open('cart');

  expect(panel.rows()[0].slice(0, 3)).toEqual(['cart', 'not shown', 'alice / alice-ltd']);
  expect(panel.everything()).not.toContain('secret');
  expect(panel.events()).toEqual([]);
  expect(panel.all('.details button')).toEqual([]);

  await store.eraseUser('alice');
  await drawn();
  expect(panel.everything()).not.toContain('alice');
});
