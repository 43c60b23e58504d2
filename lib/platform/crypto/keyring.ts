import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { Subject } from 'rxjs';
import { toBase64, toUtf8 } from '../../model/bytes';
import { fail } from '../../model/errors';
import type { Address } from '../../model/format/address';
import { isBytes } from '../../model/kinds';
import type { Boundary } from '../../model/places';

const KEY_BYTES = 32;
const ID_BYTES = 6;
const INFO = 'rx-context-store/1';

export interface Secret {
  /** Saved with each record, to tell a wrong key from damage. */
  readonly id: string;
  readonly key: Uint8Array;
}

/** The entries that a key is for. */
export interface Coverage {
  readonly boundary: Boundary | undefined;
  readonly prefix: string;
}

export const EVERYTHING: Coverage = { boundary: undefined, prefix: '' };

/** The keys in force at one time, most specific first. Their secrets stay in the keyring. */
export type KeySet = readonly Coverage[];

export function deriveSecret(key: unknown): Secret {
  if (!(typeof key === 'string' || isBytes(key)) || key.length === 0) {
    fail('invalid-argument', 'An encryption key is a non-empty string or Uint8Array.');
  }
  const material = new Uint8Array(typeof key === 'string' ? toUtf8(key) : key);
  const derived = hkdf(sha256, material, undefined, toUtf8(INFO), KEY_BYTES + ID_BYTES);
  material.fill(0);
  return { id: toBase64(derived.subarray(KEY_BYTES)), key: derived.slice(0, KEY_BYTES) };
}

/** Holds the secrets. Views hold only a `KeySet`, so one revocation reaches them all. */
export class Keyring {
  current: KeySet = [];
  /** Emits after a key has been set, rotated or revoked. */
  readonly changed$ = new Subject<void>();
  #secrets = new WeakMap<Coverage, Secret>();

  /** For each key, the first user who was active after it was set. */
  readonly #holders = new WeakMap<Coverage, string | null>();

  /** The key that was set for all entries. */
  get general(): Secret | undefined {
    const general = this.find(EVERYTHING);
    return general && this.#secrets.get(general);
  }

  set(coverage: Coverage, secret: Secret, user: string | null = null): void {
    const replaced = this.find(coverage);
    const isSame = replaced && this.#secrets.get(replaced)?.id === secret.id;
    this.#holders.set(isSame ? replaced : coverage, user);
    // Setting the same key again keeps its place, so a later rotation reaches earlier views.
    if (!isSame) {
      this.#secrets.set(coverage, secret);
      this.current = [...this.current.filter((other) => other !== replaced), coverage].sort(
        (a, b) => b.prefix.length - a.prefix.length || Number(!a.boundary) - Number(!b.boundary),
      );
    }
    this.changed$.next();
  }

  /** Gives the keys that were set while nobody was active to the user who now is. */
  claim(user: string | null): void {
    for (const key of this.current) this.#holders.set(key, this.#holders.get(key) ?? user);
  }

  /** Whether the key for an entry was set for its user, and is not one that the last user left. */
  isOwn(keys: KeySet, { boundary, user }: Address, key: string): boolean {
    const coverage = coverageFor(keys, boundary, key);
    return user === null || (!!coverage && this.#holders.get(coverage) === user);
  }

  /** Swaps the secret of a key in force, for the views that hold it too. */
  rotate(coverage: Coverage, secret: Secret): void {
    this.#secrets.set(coverage, secret);
    this.changed$.next();
  }

  revoke(keep: (coverage: Coverage) => boolean = () => false): void {
    const before = this.#secrets;
    this.current = this.current.filter(keep);
    this.#secrets = new WeakMap();
    for (const coverage of this.current) {
      const secret = before.get(coverage);
      if (secret) this.#secrets.set(coverage, secret);
    }
    this.changed$.next();
  }

  /** The key in force that was set for exactly these entries. */
  find({ boundary, prefix }: Coverage): Coverage | undefined {
    return this.current.find((other) => other.boundary === boundary && other.prefix === prefix);
  }

  secretFor(keys: KeySet, boundary: Boundary, key: string): Secret | undefined {
    const coverage = coverageFor(keys, boundary, key);
    return coverage && this.#secrets.get(coverage);
  }
}

export function coverageFor(keys: KeySet, boundary: Boundary, key: string): Coverage | undefined {
  return keys.find((one) => (one.boundary ?? boundary) === boundary && key.startsWith(one.prefix));
}
