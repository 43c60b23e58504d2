/** @jest-environment node */
import { pbkdf2Sync } from 'node:crypto';
import { deriveKey } from 'rx-context-store';
import { record, recordEvents } from '../../support/record';
import { browserProfile, encrypted, signedInStore } from '../../support/stores';

describe('keys', () => {
  it.each(['', new Uint8Array(0), 7, null, {}])('refuse %p, and leave the key in force', (key) => {
    const { store, log } = signedInStore();
    store.setData('user', 'a', 1, encrypted);
    store.setEncryptionKey(key);

    expect(log.codes()).toEqual(['invalid-argument']);
    expect(store.getData('user', 'a', encrypted)).toBe(1);
  });

  it("neither change nor depend on the caller's bytes", () => {
    const bytes = new Uint8Array(32).fill(7);
    const { store } = signedInStore({ encryptionKey: bytes });
    expect(bytes).toEqual(new Uint8Array(32).fill(7));

    bytes.fill(0);
    store.setData('user', 'a', 1, encrypted);
    store.setEncryptionKey(new Uint8Array(32).fill(7));
    expect(store.getData('user', 'a', encrypted)).toBe(1);
  });

  it('apply by the most specific coverage, in whatever order they were set', () => {
    const { store } = signedInStore({ encryptionKey: undefined });
    const rows = [
      {
        secret: 'cards',
        boundary: 'user',
        key: 'pay:card',
        covers: { boundary: 'user', partialKey: 'pay:card' },
      },
      { secret: 'general', boundary: 'device', key: 'name', covers: undefined },
      { secret: 'payments', boundary: 'device', key: 'pay:card', covers: { partialKey: 'pay:' } },
      { secret: 'users', boundary: 'user', key: 'name', covers: { boundary: 'user' } },
    ].map((row) => ({ ...row, value: row.secret, ...encrypted }));
    for (const { secret, covers } of rows) store.setEncryptionKey(secret, covers);
    store.batchSet(rows);

    for (const { secret } of rows) {
      store.revokeEncryptionKey();
      store.setEncryptionKey(secret);
      expect(store.batchGet(rows).flatMap(({ value }) => value ?? [])).toEqual([secret]);
    }
  });

  it('when revoked, hide every value, while accepted writes are still saved', async () => {
    const { open, visit, saved } = browserProfile();
    for (const [key, { store }] of [
      ['loaded', await visit()],
      ['loading', open()],
    ]) {
      store.setData('user', key, 'secret', encrypted);
      const seen = record(store.select('user', key, encrypted));
      store.revokeEncryptionKey();

      expect(await store.flush()).toBe(true);
      expect([seen, store.isEncryptionKeySet]).toEqual([['secret', undefined], false]);
      expect(await saved('user', key, encrypted)).toBe('secret');
    }
  });

  it('never reach another tab, whose events show no plaintext', async () => {
    const { visit, device } = browserProfile();
    const [keyed, locked] = [await visit(), await visit({ key: null })];
    const events = recordEvents(locked.store, 'change');
    keyed.store.setData('user', 'a', 'secret', encrypted);
    await device.settle();

    expect(locked.store.isEncryptionKeySet).toBe(false);
    expect(events).toMatchObject([{ key: 'a', newValue: undefined }]);
  });
});

describe('deriveKey', () => {
  it("gives Node's PBKDF2-SHA-256 at 600,000 rounds", async () => {
    const key = await deriveKey('blåbær pie', 'salt');

    expect([...key]).toEqual([...pbkdf2Sync('blåbær pie', 'salt', 600_000, 32, 'sha256')]);
    expect(
      await deriveKey('blåbær pie'.normalize('NFD'), new TextEncoder().encode('salt')),
    ).toEqual(key);
  }, 60_000);

  it.each([
    ['passphrase', '', 'salt'],
    ['passphrase', undefined, 'salt'],
    ['salt', 'pie', ''],
    ['salt', 'pie', 7],
  ])('rejects a bad %s (%#)', async (name, passphrase, salt) => {
    await expect(deriveKey(passphrase, salt)).rejects.toThrow(name);
  });
});
