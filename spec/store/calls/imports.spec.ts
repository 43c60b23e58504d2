/** @jest-environment node */
import { serialize } from 'rx-context-store';
import { browserProfile, encrypted, signedInStore } from '../../support/stores';
import { RICH_VALUES } from '../../support/values';
import { HOUR, iso, MINUTE, START } from '../../support/virtual-time';

const envelope = {
  data: { note: 'line one\nline two' },
  expiry: iso(HOUR),
  createdAt: iso(-2 * HOUR),
  updatedAt: iso(-HOUR),
  appName: 'old app',
  appVersion: '1.2.3',
  sdkVersion: '0.0.1',
};

describe('exportData', () => {
  it('gives decrypted envelopes under a prefix, without the expired', async () => {
    const { store, advance } = signedInStore();
    store.setData('user', 'a:live', 1, encrypted);
    store.setData('user', 'a:stale', 2, { ...encrypted, ttl: 5 });
    store.setData('user', 'b:live', 3, encrypted);
    await advance(5);

    expect(store.exportData('user', { ...encrypted, partialKey: 'a:' })).toStrictEqual({
      'a:live': store.getDataMetadata('user', 'a:live', encrypted),
    });
  });

  it('gives nothing, and warns, without the key', () => {
    const { store, log } = signedInStore();
    store.setData('user', 'a', 1, encrypted);
    store.revokeEncryptionKey();

    expect(store.exportData('user', encrypted)).toEqual({});
    expect(log.codes()).toEqual(['no-key']);
  });
});

describe('importData', () => {
  it('restores a backup without loss, metadata included', async () => {
    const source = signedInStore({ appName: 'source', initial: { user: RICH_VALUES } }).store;
    const backup = source.exportData('user');
    const { seed, visit, advance } = browserProfile();
    await advance(MINUTE);
    await seed((store) => store.importData('user', serialize(backup), encrypted));

    expect((await visit()).store.exportData('user', encrypted)).toStrictEqual(backup);
  });

  const pretty = JSON.stringify({ a: envelope }, null, 2);

  it.each([
    ['a record', { a: envelope }],
    ['JSON', pretty],
    ['a byte-order mark and CRLF', `\ufeff${pretty.replaceAll('\n', '\r\n')}\r\n`],
    ['CR', pretty.replaceAll('\n', '\r')],
    [
      'reformatted text from serialize',
      `\ufeff${JSON.stringify(JSON.parse(serialize({ a: envelope })), null, '\t')}`,
    ],
  ])('reads %s', (_, data) => {
    const { store } = signedInStore();

    expect(store.importData('user', data)).toEqual({ imported: ['a'], skipped: [] });
    expect(store.getDataMetadata('user', 'a')).toEqual(envelope);
  });

  it.each([
    '2030-01-01T01:00:00Z',
    '2030-01-01T01:00Z',
    '2030-01-01T06:30:00.000000+05:30',
    '2029-12-31T17:00:00-0800',
    '2030-01-01T03:00:00+02',
    '20300101T010000Z',
    START + HOUR,
    new Date(START + HOUR),
  ])('reads the time %p', (expiry) => {
    const { store } = signedInStore();
    store.importData('user', { a: { data: 1, expiry } });

    expect(store.getDataMetadata('user', 'a').expiry).toBe(iso(HOUR));
  });

  it.each([
    [{ data: 1, expiry: '2031-01-01T01:00:00' }, /expiry is ambiguous/],
    [{ data: 1, expiry: '01/02/2031' }, /expiry is ambiguous/],
    [{ data: 1, expiry: '2031-02-30T00:00:00Z' }, /expiry/],
    [{ data: 1, createdAt: START / 1000 }, /createdAt is ambiguous/],
    [{ data: 1, expiry: iso(-1) }, /expired/],
    [{ expiry: null }, /data/],
    ['bare value', /data/],
    [null, /data/],
    [{ data: () => 1 }, /function/],
  ])('skips %j with its reason, and imports the rest', (bad, reason) => {
    const { store } = signedInStore();

    expect(store.importData('user', { bad, good: envelope })).toEqual({
      imported: ['good'],
      skipped: [{ key: 'bad', reason: expect.stringMatching(reason) }],
    });
    expect(store.findKeys('user')).toEqual(['good']);
  });

  it('fills in missing metadata', () => {
    const { store } = signedInStore({ appName: 'shop' });
    store.importData('user', { a: { data: null } });
    store.setData('user', 'b', null);

    expect(store.getDataMetadata('user', 'a')).toEqual(store.getDataMetadata('user', 'b'));
  });

  it('replaces an existing key only with overwrite', () => {
    const { store } = signedInStore();
    store.setData('user', 'a', 'mine', { ttl: '1m' });
    const data = { a: { ...envelope, expiry: null } };

    expect(store.importData('user', data).skipped).toEqual([
      { key: 'a', reason: expect.stringContaining('overwrite') },
    ]);
    expect(store.getData('user', 'a')).toBe('mine');
    expect(store.importData('user', data, { overwrite: true }).imported).toEqual(['a']);
    expect(store.getDataMetadata('user', 'a')).toEqual(data.a);
  });

  it.each(['secureStorage', 'localStorage'])(
    'brings back a key that was deleted or cleared in %s',
    async (storage) => {
      const { seed, visit } = browserProfile();
      await seed((store) => {
        store.setData('user', 'cleared', 0, { storage });
        store.clearData('user', { storage });
        store.setData('user', 'deleted', 0, { storage });
        store.deleteData('user', 'deleted', { storage });
        store.importData('user', { cleared: envelope, deleted: envelope }, { storage });
      });

      expect((await visit()).store.exportData('user', { storage })).toEqual({
        cleared: envelope,
        deleted: envelope,
      });
    },
  );

  it.each(['', '{"a":{"data":"secret', '[]', 'null', 7, null, new Map()])(
    'refuses %p as a whole',
    (data) => {
      const { store, log } = signedInStore();

      expect(store.importData('user', data)).toEqual({ imported: [], skipped: [] });
      expect(log.codes()).toEqual(['invalid-value']);
      expect(log.text()).not.toContain('secret');
    },
  );
});
