/** @jest-environment node */
import { pbkdf2Sync } from 'node:crypto';
import { deriveKey } from '../../../lib';

describe('deriveKey', () => {
  it("gives Node's own PBKDF2 of the passphrase, however its accents are spelled", async () => {
    const key = await deriveKey('cafe\u0301', 'salt');

    expect([...key]).toEqual([...pbkdf2Sync('caf\u00e9', 'salt', 600_000, 32, 'sha256')]);
  }, 120_000);

  it.each([
    ['', 'salt', 'passphrase'],
    [undefined, 'salt', 'passphrase'],
    ['words', '', 'salt'],
    ['words', undefined, 'salt'],
  ])('rejects %p with %p, and names the %s', async (passphrase: any, salt: any, name) => {
    await expect(deriveKey(passphrase, salt)).rejects.toThrow(name);
  });
});
