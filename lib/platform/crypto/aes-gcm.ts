import { gcm } from '@noble/ciphers/aes.js';
import { randomBytes } from '../../model/bytes';
import type { Cipher } from '../../model/types';

const NONCE_BYTES = 12;

/** AES-256-GCM with a fresh random nonce for each seal. Sealed bytes are nonce, ciphertext and tag. */
export function aesGcm(): Cipher {
  return {
    seal(plaintext, key, associatedData) {
      const nonce = randomBytes(NONCE_BYTES);
      const ciphertext = gcm(key, nonce, associatedData).encrypt(plaintext);
      const sealed = new Uint8Array(NONCE_BYTES + ciphertext.length);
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
