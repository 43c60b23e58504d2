import type { Address } from '../../model/format/address';
import { fromBase64, toBase64, toUtf8 } from '../../model/bytes';
import { fail } from '../../model/errors';
import { SEALED, type StoredRecord } from '../../model/format/record';
import type { Cipher } from '../../model/types';
import { aesGcm } from './aes-gcm';
import type { Secret } from './keyring';

/** Seals payloads, and binds each to its store, scope and key so that it opens nowhere else. */
export class Sealer {
  readonly #store: string;
  readonly #cipher: Cipher;

  constructor(storeName: string, cipher: Cipher = aesGcm()) {
    this.#store = JSON.stringify(storeName);
    this.#cipher = cipher;
  }

  seal(plaintext: Uint8Array, secret: Secret, address: Address, key: string): string {
    const sealed = this.#cipher.seal(plaintext, secret.key, this.#binding(address, key));
    if (!ArrayBuffer.isView(sealed)) {
      fail('callback-failed', 'cipher.seal must return bytes at once.');
    }
    return prefixFor(secret) + toBase64(sealed);
  }

  open(payload: string, secret: Secret, address: Address, key: string): Uint8Array {
    if (payload.startsWith(SEALED) && !isSealedWith(payload, secret)) {
      fail('wrong-key', 'It was sealed with another encryption key. Set that key to read it.');
    }
    try {
      const sealed = fromBase64(payload.slice(prefixFor(secret).length));
      if (isSealedWith(payload, secret)) {
        return this.#cipher.open(sealed, secret.key, this.#binding(address, key));
      }
    } catch {
      // The cipher's reason adds nothing to the one below.
    }
    return fail(
      'damaged',
      'The sealed value was changed or moved. Write a whole value to replace it.',
    );
  }

  #binding(address: Address, key: string): Uint8Array {
    return toUtf8(`[${this.#store},${address.id},${JSON.stringify(key)}]`);
  }
}

export function isSealedWith(payload: StoredRecord['payload'], secret: Secret): boolean {
  return payload.toString().startsWith(prefixFor(secret));
}

function prefixFor(secret: Secret): string {
  return `${SEALED}${secret.id}:`;
}
