import type { Keyring, KeySet } from '../../platform/crypto/keyring';
import type { Entry } from '../entries/entry';
import type { Space } from '../entries/spaces';
import type { SignIn } from '../graph/identities';
import type { Scope } from '../graph/scope';
import { addressOf, isEncrypted, type Address } from '../../model/format/address';
import { toBoundary, toKey, toStorage } from '../../model/options/arguments';
import { fail } from '../../model/errors';
import type { Boundary, Storage } from '../../model/places';
import type { Slot } from './slot';

/** What `forIdentity` holds on to. */
export interface Pin {
  readonly signIn: SignIn;
  readonly keys: KeySet;
}

export interface ViewOptions {
  readonly identities: { readonly active: SignIn };
  readonly keyring: Pick<Keyring, 'current' | 'secretFor' | 'isOwn'>;
  readonly scopeAt: (address: Address) => Scope;
  readonly defaultStorage: Storage;
}

type ScopeCache = Record<Boundary, Partial<Record<Storage, Scope>>>;

/** Finds what a call names: in one key space, for an identity that is pinned or is the store's. */
export class View {
  readonly #options: ViewOptions;
  #cachedFor: SignIn | undefined;
  #scopes!: ScopeCache;

  constructor(
    options: ViewOptions,
    readonly space: Space,
    readonly pin?: Pin,
  ) {
    this.#options = options;
  }

  get signIn(): SignIn {
    return this.pin?.signIn ?? this.#options.identities.active;
  }

  get keys(): KeySet {
    return this.pin?.keys ?? this.#options.keyring.current;
  }

  with(space: Space, pin = this.pin): View {
    return new View(this.#options, space, pin);
  }

  entryOf(boundary: Boundary, key: string): Entry | undefined {
    const entry = this.space.entries[boundary].get(key);
    if (!entry && this.space.strict) {
      fail('undeclared-key', 'The store is strict. Declare the key in `entries`.');
    }
    return entry;
  }

  storageFor(entry: Entry | undefined, named: unknown): Storage {
    if (named !== undefined && named !== null) return toStorage(named);
    return entry?.storage ?? this.#options.defaultStorage;
  }

  /** `undefined` while the identity that the boundary needs is missing. */
  findScope(boundary: Boundary, storage: Storage): Scope | undefined {
    const { signIn } = this;
    if (signIn.account?.erased) return undefined;
    if (this.#cachedFor !== signIn) {
      this.#cachedFor = signIn;
      this.#scopes = { device: {}, user: {}, subject: {} };
    }
    return (this.#scopes[boundary][storage] ??= this.#lookUp(boundary, storage, signIn));
  }

  findSlot(boundary: Boundary, key: string, storage: Storage): Slot | undefined {
    const scope = this.findScope(boundary, storage);
    return scope && this.slotIn(scope, key);
  }

  slotIn(
    scope: Scope,
    key: string,
    entry = this.space.entries[scope.address.boundary].get(key),
  ): Slot {
    const { address } = scope;
    const secret = isEncrypted(address)
      ? this.#options.keyring.secretFor(this.keys, address.boundary, key)
      : undefined;
    return { scope, key, entry, secret };
  }

  /** Whether the slot is encrypted and its owner has no key: none is set, or the last user's. */
  needsKey({ scope: { address }, key, secret }: Slot): boolean {
    return (
      isEncrypted(address) && !(secret && this.#options.keyring.isOwn(this.keys, address, key))
    );
  }

  /** The scope that a call's arguments name. Throws if they are bad, or the identity is missing. */
  scope(boundary: unknown, storage: unknown): Scope {
    return this.#requireScope(toBoundary(boundary), this.storageFor(undefined, storage));
  }

  slot(boundaryName: unknown, keyName: unknown, storage: unknown): Slot {
    const key = toKey(keyName);
    const boundary = toBoundary(boundaryName);
    const entry = this.entryOf(boundary, key);
    return this.slotIn(this.#requireScope(boundary, this.storageFor(entry, storage)), key, entry);
  }

  #requireScope(boundary: Boundary, storage: Storage): Scope {
    const scope = this.findScope(boundary, storage);
    if (scope) return scope;
    const missing = this.signIn.user === null ? 'activeUser' : 'activeSubject';
    return fail('no-identity', `The ${boundary} boundary needs an ${missing}.`);
  }

  #lookUp(boundary: Boundary, storage: Storage, signIn: SignIn): Scope | undefined {
    const user = boundary === 'device' ? null : (signIn.user ?? undefined);
    const subject = boundary === 'subject' ? (signIn.subject ?? undefined) : null;
    if (user === undefined || subject === undefined) return undefined;
    return this.#options.scopeAt(addressOf(storage, boundary, user, subject, this.space.path));
  }
}
