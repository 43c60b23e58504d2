import { toUtf8 } from '../../model/bytes';
import { isBytes } from '../../model/kinds';

const ROUNDS = 600_000;

/**
 * Stretches a human's passphrase into a key for `setEncryptionKey`, with WebCrypto's
 * PBKDF2-SHA-256 and 600,000 rounds. The salt is not secret, but should differ between users.
 *
 * @example
 * store.setEncryptionKey(await deriveKey(passphrase, userId));
 */
export async function deriveKey(
  passphrase: string,
  salt: string | Uint8Array,
): Promise<Uint8Array> {
  if (typeof passphrase !== 'string' || passphrase === '') {
    throw new TypeError('deriveKey: the passphrase must be a non-empty string.');
  }
  if (!(typeof salt === 'string' || isBytes(salt)) || salt.length === 0) {
    throw new TypeError('deriveKey: the salt must be a non-empty string or Uint8Array.');
  }
  const { subtle } = crypto as Partial<Crypto>;
  if (!subtle) throw new Error('deriveKey needs WebCrypto, which needs HTTPS or localhost.');
  // Keyboards differ in how they spell an accented letter.
  const password = new Uint8Array(toUtf8(passphrase.normalize('NFC')));
  const material = await subtle.importKey('raw', password, 'PBKDF2', false, ['deriveBits']);
  const algorithm = {
    name: 'PBKDF2',
    hash: 'SHA-256',
    iterations: ROUNDS,
    salt: new Uint8Array(typeof salt === 'string' ? toUtf8(salt) : salt),
  };
  return new Uint8Array(await subtle.deriveBits(algorithm, material, 256));
}
