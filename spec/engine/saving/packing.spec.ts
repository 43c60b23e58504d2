import fc from 'fast-check';
import { gzip } from '../../../lib/integrations/compression';
import { aesGcm } from '../../../lib/platform/crypto/aes-gcm';
import { deriveSecret } from '../../../lib/platform/crypto/keyring';
import { Sealer } from '../../../lib/platform/crypto/sealer';
import { addressOf } from '../../../lib/model/format/address';
import { encodeValue } from '../../../lib/model/values/codec';
import { Content } from '../../../lib/model/values/content';
import { unpacker } from '../../../lib/engine/reading/unpack';
import { packer } from '../../../lib/engine/saving/payload';
import { anyValue, refusal, SEEDED } from '../../model/support/properties';
import { DEVICE, record, SEALED, slot } from '../../model/support/records';

const sealer = new Sealer('shop', aesGcm());
const secret = deriveSecret('key');
const LOCKED = slot(SEALED, { secret });
const LONG = JSON.stringify('again and '.repeat(100));
const NOISE = JSON.stringify(
  Array.from({ length: 60 }, (_, n) => (n ** 5 % 46649).toString(36)).join(''),
);

const pack = packer(sealer, gzip(), false);
const packed = (text: string, where = slot()) => String(pack(new Content(text), where));

describe('a payload', () => {
  it.each([
    [LONG, DEVICE, /^~gzip:[\w+/=]{20,100}$/],
    ['"short"', DEVICE, /^".*"$/],
    [NOISE, DEVICE, /^".*"$/],
    [LONG, addressOf('memory', 'device', null, null, []), /^".*"$/],
  ])('is compressed only if it is saved and gets smaller by it (%#)', (text, address, form) => {
    expect(packed(text, slot(address))).toMatch(form);
  });

  it('stays uncompressed if compressing it fails', () => {
    const broken = { ...gzip(), compress: () => JSON.parse('') };

    expect(String(packer(sealer, broken, false)(new Content(LONG), slot()))).toBe(LONG);
  });

  it('is the text itself in a store without compression', () => {
    expect(packer(sealer, undefined, false)(new Content(LONG), slot())).toBe(LONG);
  });

  it('is compressed before it is sealed, when there is still something to gain', () => {
    expect(packed(LONG, LOCKED)).toMatch(/^~sealed:.{50,200}$/);
  });

  it('is sealed once, when first needed, and has its value until it is locked', () => {
    const seal = jest.fn(aesGcm().seal);
    const content = new Content('"pin"');
    const payload: any = packer(
      new Sealer('shop', { ...aesGcm(), seal }),
      undefined,
      false,
    )(content, LOCKED);
    expect([seal.mock.calls.length, payload.contentFor('other')]).toEqual([0, undefined]);

    const text = String(payload);
    expect(payload.contentFor(secret.id)).toBe(content);
    payload.lock();

    expect([String(payload), seal.mock.calls.length]).toEqual([text, 1]);
    expect(payload.contentFor(secret.id)).toBeUndefined();
  });
});

describe('unpack', () => {
  const unpack = unpacker(sealer, gzip());
  const saved = (payload: string) => record('value', 'k', 1, { payload });

  it('undoes compression and sealing', () => {
    fc.assert(
      fc.property(anyValue, fc.constantFrom(1, 50), fc.boolean(), (value, times, isSealed) => {
        const text = encodeValue(new Array(times).fill(value));
        const where = isSealed ? LOCKED : slot();
        expect(unpack(saved(packed(text, where)), where).text).toBe(text);
      }),
      { ...SEEDED, numRuns: 50 },
    );
  });

  it.each([slot(), LOCKED])('says when the store lacks compression (%#)', (where) => {
    expect(() => unpacker(sealer, undefined)(saved(packed(LONG, where)), where)).toThrow(
      refusal('no-compression'),
    );
  });

  it.each([
    ['damaged base64', '~gzip:???', slot(), 'damaged'],
    ['what is no gzip stream', '~gzip:AAAA', slot(), 'damaged'],
    ['plaintext in the encrypted storage', '"planted"', LOCKED, 'damaged'],
    ['the encrypted storage without a key', '"planted"', slot(SEALED), 'no-key'],
  ])('refuses %s', (_, payload, where, code) => {
    expect(() => unpack(saved(payload), where)).toThrow(refusal(code));
  });
});
