import { collection } from 'rx-context-store';
import { gzip } from 'rx-context-store/compression';
import { mountInspector } from 'rx-context-store/inspector';
import { browserProfile, encrypted, signedInStore, SUBJECT, USER } from '../../support/stores';
import { drawn, inspect } from './support';

describe('what it shows', () => {
  it('lists the device, the user and the subject in turn, with numbers in order', async () => {
    const { store } = signedInStore();
    store.setData('subject', 'plan', { seats: 2 });
    store.setData('user', 'order:10', 10);
    store.setData('user', 'order:9', 9n, { ttl: '90s' });
    store.namespace('chat', { version: 2 }).setData('user', 'draft', 'Hi');
    store.setData('device', 'theme', 'dark', { storage: 'localStorage' });

    expect((await inspect(store)).rows()).toEqual([
      ['theme', '"dark"', 'device', 'localStorage', '11 B', ''],
      ['chat@2/draft', '"Hi"', 'user', 'secureStorage', '9 B', ''],
      ['order:9', '{"$rx":"bigint","value":"9"}', 'user', 'secureStorage', '35 B', 'in 90 s'],
      ['order:10', '10', 'user', 'secureStorage', '10 B', ''],
      ['plan', '{"seats":2}', 'subject', 'secureStorage', '15 B', ''],
    ]);
  });

  it('shows the identity, the status and the clock', async () => {
    const { store } = signedInStore({ serverOffset: 7_200_000 });
    const panel = await inspect(store);
    const clock = expect.stringMatching(/^\d\d:\d\d:\d\d \(server, \+2 h\)$/);
    expect(panel.texts('header dd')).toEqual([USER, SUBJECT, 'saved', clock]);
  });

  it('says that entries may be missing until saved data has loaded', async () => {
    const profile = browserProfile();
    await profile.seed((store) => store.setData('user', 'cart', 1));
    let load;
    const held = new Promise((resolve) => (load = resolve));
    profile.device.onStorageCall = () => held;
    const panel = await inspect(profile.open().store);
    expect(panel.texts('.status, .entries .note')).toEqual([
      'loading',
      expect.stringContaining('has not loaded'),
    ]);

    load();
    await drawn();
    expect(panel.keys()).toEqual(['cart']);
    expect(panel.texts('.status, .entries .note')).toEqual(['saved', '']);
  });

  it('follows edits, expiry, errors and other tabs, and logs each', async () => {
    const profile = browserProfile();
    const [{ store }, other] = [await profile.visit(), await profile.visit()];
    const panel = await inspect(store);
    store.setData('user', 'form', { city: 'Oslo' });
    store.setData('device', 'code', 1, { ttl: '5s' });
    await drawn();
    panel.open('form');

    await profile.advance(6000);
    other.store.setData('user', 'form', 'Bergen', { dataPath: 'city' });
    await profile.device.settle();
    store.setData('user', 'bad', () => 1);
    await drawn();

    expect(panel.keys()).toEqual(['form']);
    expect(panel.texts('pre')).toEqual(['{\n  "city": "Bergen"\n}']);
    expect(panel.events()).toEqual([
      'error invalid-value',
      'set form user, other tab',
      'expire code device',
      'set code device',
      'set form user',
    ]);
  });

  it('keeps markup in ids, keys and values as text', async () => {
    const markup = '"><img src=x>';
    const { store } = signedInStore({ user: markup });
    const panel = await inspect(store);
    store.setData('user', markup, markup);
    await drawn();
    panel.open(markup);

    expect(panel.texts('pre')).toEqual([JSON.stringify(markup)]);
    expect(panel.all('img')).toEqual([]);
  });

  it('unpacks a compressed value, and cuts a long one short', async () => {
    const { store } = signedInStore({ compression: gzip() });
    store.setData('user', 'long', 'ab'.repeat(500_000));
    const panel = await inspect(store);
    panel.open('long');

    expect(panel.texts('pre')[0]).toMatch(/^"abab[ab]+\n… and more$/);
    expect(panel.everything().length).toBeLessThan(60_000);
  });
});

describe('the filter and the pages', () => {
  async function withOrders() {
    const { store } = signedInStore();
    for (let n = 1; n <= 101; n++) store.setData('user', `order:${n}`, 'secret');
    store.setData('device', 'Order', 1, { storage: 'memory' });
    return { store, panel: await inspect(store) };
  }

  it('needs each word in the key, the owner or the storage, and never searches values', async () => {
    const { panel } = await withOrders();
    panel.type('ORDER memory device');
    expect(panel.keys()).toEqual(['Order']);
    panel.type('secret');
    expect(panel.texts('.key:not(.columns *), .entries .note')).toEqual([
      'No entry matches the filter.',
    ]);
  });

  it('stops at the last page, and steps back when that is emptied', async () => {
    const { store, panel } = await withOrders();
    for (let n = 0; n < 3; n++) panel.press('Next');
    expect(panel.keys()).toEqual(['order:100', 'order:101']);

    store.clearData('user', { partialKey: 'order:10' });
    await drawn();
    expect(panel.texts('.total')).toEqual(['51–99 of 99']);
  });
});

describe('deleting', () => {
  it('takes two presses, and removes the entry from its own storage alone', async () => {
    const { store } = signedInStore();
    store.setData('user', 'cart', 1);
    store.setData('user', 'cart', 2, encrypted);
    const panel = await inspect(store);
    panel.type('encrypted');
    panel.open('cart');

    panel.press('Delete');
    expect(store.hasData('user', 'cart', encrypted)).toBe(true);
    panel.press('Confirm delete');
    expect(store.hasData('user', 'cart', encrypted)).toBe(false);
    expect(store.getData('user', 'cart')).toBe(1);
    expect(panel.keys()).toEqual([]);
  });

  it('reaches undeclared keys of a strict store, collections and unopened namespaces', async () => {
    const profile = browserProfile();
    await profile.seed((store) => {
      store.setData('user', 'old', 1);
      store.namespace('chat', { version: 3 }).setData('user', 'draft', 1);
      collection(store, 'user', 'outbox').add({ text: 'Hi' });
    });
    const tab = await profile.visit({ strict: true, entries: {} });
    const panel = await inspect(tab.store);
    expect(panel.keys()).toHaveLength(3);
    for (const key of panel.keys()) {
      panel.open(key);
      panel.press('Delete');
      panel.press('Confirm delete');
    }

    await profile.device.settle();
    expect((await inspect((await profile.reload(tab)).store)).keys()).toEqual([]);
  });
});

describe('looking changes nothing', () => {
  it('shows outdated and invalid values as they are saved, and writes nothing', async () => {
    const profile = browserProfile();
    await profile.seed((store) => {
      store.setData('user', 'old', 'as saved', { ttl: '1h' });
      store.setData('user', 'edited', { n: 1 });
      store.setData('user', 'edited', 2, { dataPath: 'n' });
      store.setData('user', 'invalid', 'text');
    });
    const validate = () => ({ issues: [{ message: 'No.' }] });
    const outdated = { version: 2, migrate: () => 'migrated' };
    const invalid = { schema: { '~standard': { version: 1, validate } }, onInvalid: 'clear' };
    const entries = { user: { old: outdated, edited: outdated, invalid } };
    const { store } = await profile.visit({ entries });
    const writes = [];
    profile.device.onStorageCall = ({ method, name }) => method === 'set' && writes.push(name);

    const panel = await inspect(store);
    for (const key of panel.keys()) panel.open(key);
    await profile.device.settle();
    expect(panel.texts('pre')).toEqual(['{\n  "n": 2\n}', '"text"', '"as saved"']);
    expect(writes).toEqual([]);

    expect(store.getData('user', 'old')).toBe('migrated');
    await profile.device.settle();
    expect(writes).not.toEqual([]);
  });

  it('does not lend the version of a value that it has shown to the next write', async () => {
    const profile = browserProfile();
    const newer = await profile.visit({ entries: { user: { cart: { version: 2 } } } });
    const { store } = await profile.visit();
    const panel = await inspect(store);
    newer.store.setData('user', 'cart', 'new form');
    await profile.device.settle();
    await drawn();
    panel.open('cart');
    expect(panel.texts('pre')).toEqual(['"new form"']);

    store.setData('user', 'cart', 'old form');
    expect(store.getDataMetadata('user', 'cart').version).toBeUndefined();
  });
});

describe('mounting', () => {
  it('starts as a button without a target, and holds no rows while it is closed', async () => {
    const { store } = signedInStore();
    store.setData('user', 'cart', 1);
    const panel = await inspect(store, { target: undefined });
    expect(panel.keys()).toEqual([]);
    panel.press('Inspect store');
    expect(panel.keys()).toEqual(['cart']);
    panel.press('Close');
    expect(panel.keys()).toEqual([]);
  });

  it.each(['its function', 'destroying the store'])(
    'leaves no node or timer after %s',
    async (way) => {
      const { store } = signedInStore();
      const panel = await inspect(store);
      store.setData('user', 'cart', 1);
      if (way === 'its function') panel.remove();
      else await store.destroy();
      store.activeUser = 'next';

      expect(panel.root.host.isConnected).toBe(false);
      expect(jest.getTimerCount()).toBe(0);
    },
  );

  it('names a bad argument', () => {
    const { store, log } = signedInStore();
    expect(() => mountInspector(store.forIdentity() as never)).toThrow('"store"');
    expect(() => mountInspector(store, { target: null })).toThrow('"target". Expected an element.');
    expect(() => mountInspector(store, { everyone: 'no' as never })).toThrow('"everyone"');
    mountInspector(store, { everyOne: true } as never)();
    expect(log.text()).toContain('Did you mean');
  });
});
