import { fromBase64, fromUtf8 } from '../../model/bytes';
import { fail, noKey } from '../../model/errors';
import { isEncrypted } from '../../model/format/address';
import { COMPRESSED, type StoredRecord } from '../../model/format/record';
import { MAX_VALUE_BYTES } from '../../model/limits';
import type { Compression } from '../../model/types';
import { Content } from '../../model/values/content';
import { isSealedWith, type Sealer } from '../../platform/crypto/sealer';
import type { Slot } from './slot';

/** The first byte of a gzip stream. No JSON starts with it. */
const GZIP_MAGIC = 0x1f;

export type Unpack = (record: StoredRecord, slot: Slot) => Content;

/** Undoes sealing and compression, where the record does not have its value at hand. */
export function unpacker(sealer: Sealer, compression: Compression | undefined): Unpack {
  const inflate = (bytes: () => Uint8Array): string => {
    if (!compression) {
      fail('no-compression', 'It is compressed. Give the store `compression: gzip()`.');
    }
    try {
      return fromUtf8(compression.decompress(bytes(), MAX_VALUE_BYTES));
    } catch {
      return fail('damaged', 'The compressed value is damaged, or passes the limit of 32 MB.');
    }
  };

  const textOf = (payload: string, slot: Slot): string => {
    const {
      scope: { address },
      key,
      formerSecret,
    } = slot;
    if (!isEncrypted(address)) {
      if (!payload.startsWith(COMPRESSED)) return payload;
      return inflate(() => fromBase64(payload.slice(COMPRESSED.length)));
    }
    const secret = formerSecret && isSealedWith(payload, formerSecret) ? formerSecret : slot.secret;
    const bytes = sealer.open(payload, secret ?? noKey(), address, key);
    return bytes[0] === GZIP_MAGIC ? inflate(() => bytes) : fromUtf8(bytes);
  };

  return ({ payload }, slot) =>
    (typeof payload === 'string' ? undefined : payload.contentFor(slot.secret?.id)) ??
    new Content(textOf(payload.toString(), slot));
}
