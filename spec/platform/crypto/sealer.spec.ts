/** @jest-environment node */
import fc from 'fast-check';
import { createCipheriv, createDecipheriv, hkdfSync } from 'node:crypto';
import { aesGcm } from '../../../lib/platform/crypto/aes-gcm';
import { deriveSecret } from '../../../lib/platform/crypto/keyring';
import { Sealer } from '../../../lib/platform/crypto/sealer';
import { addressOf } from '../../../lib/model/format/address';
import { toUtf8 } from '../../../lib/model/bytes';
import { anyText, refusal, SEEDED } from '../../model/support/properties';
import { SEALED } from '../../model/support/records';

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
const bytesOf = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
const anyBytes = fc.uint8Array({ maxLength: 300, size: 'max' });

function nodeOpen(sealed: Uint8Array, key: Uint8Array, associatedData: Uint8Array): Buffer {
  const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, 12));
  decipher.setAAD(associatedData).setAuthTag(sealed.subarray(-16));
  return Buffer.concat([decipher.update(sealed.subarray(12, -16)), decipher.final()]);
}

function nodeHkdf(key: string | Uint8Array): { key: Buffer; id: string } {
  const derived = Buffer.from(hkdfSync('sha256', key, '', 'rx-context-store/1', 38));
  return { key: derived.subarray(0, 32), id: derived.subarray(32).toString('base64') };
}

describe('AES-256-GCM', () => {
  const cipher = aesGcm();
  // Few keys, so that whatever the cipher keeps between calls is used again.
  const anyKey = fc.constantFrom(...fc.sample(bytesOf(32), { ...SEEDED, numRuns: 5 }));

  it("seals what Node's own opens", () => {
    fc.assert(
      fc.property(anyBytes, anyKey, anyBytes, (plaintext, key, bound) => {
        expect(hex(nodeOpen(cipher.seal(plaintext, key, bound), key, bound))).toBe(hex(plaintext));
      }),
      SEEDED,
    );
  });

  it("opens what Node's own seals", () => {
    fc.assert(
      fc.property(anyBytes, anyKey, anyBytes, bytesOf(12), (plaintext, key, bound, nonce) => {
        const node = createCipheriv('aes-256-gcm', key, nonce).setAAD(bound);
        const sealed = Buffer.concat([
          nonce,
          node.update(plaintext),
          node.final(),
          node.getAuthTag(),
        ]);
        expect(hex(cipher.open(Uint8Array.from(sealed), key, bound))).toBe(hex(plaintext));
      }),
      SEEDED,
    );
  });

  it('uses no nonce twice', () => {
    const [key, empty] = [new Uint8Array(32), new Uint8Array(0)];
    const nonces = [cipher, aesGcm()].flatMap((one) =>
      Array.from({ length: 500 }, () => hex(one.seal(empty, key, empty).subarray(0, 12))),
    );

    expect(new Set(nonces).size).toBe(1000);
  });
});

describe('a secret', () => {
  it("is what Node's own HKDF derives", () => {
    const anyKey = fc.oneof(
      fc.string({ unit: 'binary', minLength: 1 }),
      fc.uint8Array({ minLength: 1 }),
    );
    fc.assert(
      fc.property(anyKey, (key) => {
        const [ours, nodes] = [deriveSecret(key), nodeHkdf(key)];
        expect([ours.id, hex(ours.key)]).toEqual([nodes.id, hex(nodes.key)]);
      }),
      SEEDED,
    );
  });

  it("leaves the caller's bytes as they were", () => {
    const key = Uint8Array.of(1, 2, 3);
    deriveSecret(key);

    expect(hex(key)).toBe('010203');
  });

  it.each(['', new Uint8Array(0), null, 7, [[1]]])('is not made from %p', (key) => {
    expect(() => deriveSecret(key)).toThrow(refusal('invalid-argument'));
  });
});

describe('a sealed payload', () => {
  const sealer = new Sealer('shop', aesGcm());
  const secret = deriveSecret('key');
  const plaintext = Uint8Array.from(Buffer.from('"4711"'));
  const payload = sealer.seal(plaintext, secret, SEALED, 'pin');
  const prefix = `~sealed:${nodeHkdf('key').id}:`;
  const sealedBytes = (text: string) => Buffer.from(text.slice(prefix.length), 'base64');

  it('opens with nothing but Node and the documented format', () => {
    fc.assert(
      fc.property(anyText, anyText, anyText, (store, user, key) => {
        const scope = ['secureStorageEncrypted', 'user', user, null, [['cart', 2]]] as const;
        const text = new Sealer(store, aesGcm()).seal(plaintext, secret, addressOf(...scope), key);
        const bound = Buffer.from(JSON.stringify([store, scope, key]));
        expect(text.slice(0, prefix.length)).toBe(prefix);
        expect(nodeOpen(sealedBytes(text), nodeHkdf('key').key, bound).toString()).toBe('"4711"');
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it('opens where it was sealed, and tells a wrong key from damage', () => {
    expect(hex(sealer.open(payload, secret, SEALED, 'pin'))).toBe(hex(plaintext));
    expect(() => sealer.open(payload, deriveSecret('other'), SEALED, 'pin')).toThrow(
      refusal('wrong-key'),
    );
  });

  it('does not open with any byte changed, or cut short anywhere', () => {
    const bytes = sealedBytes(payload);
    for (let index = 0; index < bytes.length; index++) {
      const flipped = Buffer.from(bytes.map((byte, at) => (at === index ? byte ^ 1 : byte)));
      for (const changed of [flipped, bytes.subarray(0, index)]) {
        const text = prefix + changed.toString('base64');
        expect(() => sealer.open(text, secret, SEALED, 'pin')).toThrow(refusal('damaged'));
      }
    }
  });

  it.each([
    ['key', sealer, SEALED, 'pin2'],
    ['store', new Sealer('bank', aesGcm()), SEALED, 'pin'],
    ['user', sealer, addressOf('secureStorageEncrypted', 'user', 'u-2', null, []), 'pin'],
    ['boundary', sealer, addressOf('secureStorageEncrypted', 'subject', 'u-1', '', []), 'pin'],
    [
      'namespace',
      sealer,
      addressOf('secureStorageEncrypted', 'user', 'u-1', null, [['a', 0]]),
      'pin',
    ],
  ])('does not open under another %s', (_, opener, address, key) => {
    expect(() => opener.open(payload, secret, address, key)).toThrow(refusal('damaged'));
  });

  it('holds its own text alone, whatever was sealed before it', () => {
    const anyLength = fc.tuple(anyText, fc.constantFrom(0, 1, 40, 400));
    fc.assert(
      fc.property(anyLength, anyText, ([part, times], key) => {
        const text = JSON.stringify(part.repeat(times));
        const opened = sealer.open(
          sealer.seal(Buffer.from(text), secret, SEALED, key),
          secret,
          SEALED,
          key,
        );
        expect(Buffer.from(opened).toString()).toBe(text);
      }),
      SEEDED,
    );
  });

  it("gives the app's cipher bytes that it may keep, in buffers of their own", () => {
    const given: Uint8Array[] = [];
    const keeper: any = { seal: (text, _key, bound) => (given.push(text, bound), text) };
    const own = new Sealer('shop', keeper);

    for (const key of ['a', 'b']) own.seal(toUtf8(`"${key}"`), secret, SEALED, key);

    expect(given.map(({ buffer }) => Buffer.from(buffer).toString())).toEqual([
      '"a"',
      `["shop",${SEALED.id},"a"]`,
      '"b"',
      `["shop",${SEALED.id},"b"]`,
    ]);
  });

  it('is not made by a cipher that answers later', () => {
    const late: any = { seal: async () => plaintext };

    expect(() => new Sealer('shop', late).seal(plaintext, secret, SEALED, 'pin')).toThrow(
      refusal('callback-failed'),
    );
  });
});
