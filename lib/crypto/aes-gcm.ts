import { gcm } from '@noble/ciphers/aes.js';
import { randomBytes } from '@noble/ciphers/utils.js';
import type { Cipher } from '../model/types';
import { scratch } from './scratch';

const NONCE_BYTES = 12;

/** Asking the platform for random bytes costs much the same for one nonce as for many. */
const NONCES_PER_DRAW = 128;

/**
 * AES-256-GCM with a fresh random nonce for each seal. Sealed bytes are nonce, ciphertext and tag,
 * and are valid until the next seal.
 */
export function aesGcm(): Cipher {
  const output = scratch();
  let unused: Uint8Array = new Uint8Array(0);
  return {
    seal(plaintext, key, associatedData) {
      if (unused.length === 0) unused = randomBytes(NONCE_BYTES * NONCES_PER_DRAW);
      const nonce = unused.subarray(0, NONCE_BYTES);
      unused = unused.subarray(NONCE_BYTES);
      const ciphertext = gcm(key, nonce, associatedData).encrypt(plaintext);
      const sealed = output(NONCE_BYTES + ciphertext.length);
      sealed.set(nonce);
      sealed.set(ciphertext, NONCE_BYTES);
      return sealed;
    },
    open(sealed, key, associatedData) {
      const nonce = sealed.subarray(0, NONCE_BYTES);
      return gcm(key, nonce, associatedData).decrypt(sealed.subarray(NONCE_BYTES));
    },
  };
}
