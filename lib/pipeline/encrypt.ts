import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Sealer } from '../crypto/sealer';
import { StoreError } from '../model/errors';
import { stepOnBodies, type Transaction, type Write } from './write';

export function noKeyError(): StoreError {
  return new StoreError('no-key', 'No encryption key is set. Call setEncryptionKey first.');
}

/** Seals what goes to the encrypted storage. Without a key it refuses: plaintext never passes. */
export function encrypt<W extends Write>(sealer: Sealer): MonoTypeOperatorFunction<Transaction<W>> {
  return stepOnBodies((body, { address, key, secret }) => {
    if (address.storage !== 'secureStorageEncrypted') return;
    if (!secret) throw noKeyError();
    body.payload = body.bytes
      ? sealer.seal(body.bytes, secret, address, key)
      : sealer.sealText(body.text, secret, address, key);
  });
}
