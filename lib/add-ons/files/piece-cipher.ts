import { gcm } from '@noble/ciphers/aes.js';
import { fromBase64, randomBytes, toBase64 } from '../../model/bytes';

type Bytes = Uint8Array<ArrayBuffer>;

/** AES-256-GCM for the pieces of one file. */
export type PieceCipher = Record<
  'encrypt' | 'decrypt',
  (index: number, bytes: Bytes) => Promise<Bytes>
>;

export function newSecret(): string {
  return toBase64(randomBytes(32));
}

export async function pieceCipher(secret: string): Promise<PieceCipher> {
  const raw = fromBase64(secret) as Bytes;
  // WebCrypto works off the main thread, but a page on plain HTTP lacks it.
  const { subtle } = crypto as Partial<Crypto>;
  const key = await subtle?.importKey('raw', raw, 'AES-GCM', false, ['encrypt', 'decrypt']);
  const run = (way: keyof PieceCipher) => async (index: number, bytes: Bytes) => {
    const iv = nonceOf(index);
    if (!subtle || !key) return gcm(raw, iv)[way](bytes);
    return new Uint8Array(await subtle[way]({ name: 'AES-GCM', iv }, key, bytes));
  };
  return { encrypt: run('encrypt'), decrypt: run('decrypt') };
}

/** A secret seals one file once, so a piece's number is a unique nonce, and also fixes its place. */
function nonceOf(index: number): Bytes {
  const nonce = new Uint8Array(12);
  new DataView(nonce.buffer).setUint32(8, index);
  return nonce;
}
