import type { Secret } from '../../platform/crypto/keyring';
import type { Sealer } from '../../platform/crypto/sealer';
import { isEncrypted, type Address } from '../../model/format/address';
import { toBase64, toUtf8 } from '../../model/bytes';
import type { Content } from '../../model/values/content';
import { noKey } from '../../model/errors';
import { COMPRESSED, type LazyPayload, type StoredRecord } from '../../model/format/record';
import type { Compression } from '../../model/types';

/** Below this, gzip's own header eats what it could save. */
const SMALLEST_TO_COMPRESS = 128;

/** Where a payload belongs, and the key that it is to be sealed with. */
interface Target {
  readonly scope: { readonly address: Address };
  readonly key: string;
  readonly secret: Secret | undefined;
}

/** Gives content its payload. Throws if that has to be sealed and there is no key. */
export type Pack = (content: Content, target: Target) => StoredRecord['payload'];

type ToText = (text: string, target: Target) => string;

/** With `sealsAtOnce`, a cipher that throws refuses the write, as the app's own may. */
export function packer(
  sealer: Sealer,
  compression: Compression | undefined,
  sealsAtOnce: boolean,
): Pack {
  const compressed = (plain: Uint8Array): Uint8Array | undefined => {
    try {
      const bytes = compression?.compress(plain);
      return bytes && bytes.length < plain.length ? bytes : undefined;
    } catch {
      // The write has been accepted by now, and is as good uncompressed.
      return undefined;
    }
  };

  const toText: ToText = (text, { scope: { address }, key, secret }) => {
    const isWorthIt = text.length >= SMALLEST_TO_COMPRESS && address.storage !== 'memory';
    const plain = compression && isWorthIt ? toUtf8(text) : undefined;
    const bytes = plain && compressed(plain);
    if (secret) return sealer.seal(bytes ?? plain ?? toUtf8(text), secret, address, key);
    const shorter = bytes && COMPRESSED + toBase64(bytes);
    return shorter && shorter.length < text.length ? shorter : text;
  };

  return (content, target) => {
    const isSealed = isEncrypted(target.scope.address);
    if (!isSealed && !compression && !content.isFrozen) return content.text;
    if (isSealed && !target.secret) noKey();
    const payload = new Payload(content, target, toText);
    if (isSealed && sealsAtOnce) payload.toString();
    return payload;
  };
}

class Payload implements LazyPayload {
  /** Dropped on locking. */
  #open: { readonly content: Content; readonly target: Target } | undefined;
  #text: string | undefined;
  readonly #toText: ToText;

  constructor(content: Content, target: Target, toText: ToText) {
    this.#open = { content, target };
    this.#toText = toText;
  }

  get length(): number {
    const open = this.#open;
    return this.#text?.length ?? (open?.content.size ?? 0) * (open?.target.secret ? 4 / 3 : 1);
  }

  contentFor(keyId: string | undefined): Content | undefined {
    return this.#open?.target.secret?.id === keyId ? this.#open?.content : undefined;
  }

  lock(): void {
    if (!this.#open?.target.secret) return;
    this.toString();
    this.#open = undefined;
  }

  toString(): string {
    return (this.#text ??= this.#open
      ? this.#toText(this.#open.content.text, this.#open.target)
      : '');
  }
}
