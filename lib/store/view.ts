import type { KeySet } from '../crypto/keyring';
import type { Entry } from '../entries/entry';
import type { Session } from '../graph/identities';
import type { Scope } from '../graph/scope';
import { addressOf } from '../model/address';
import { fail } from '../model/errors';
import type { Fields } from '../model/kinds';
import type { Boundary, Storage } from '../model/places';
import { toBoundary, toKey, toLifetime, toStorage } from './calls/arguments';
import type { Core } from './core';
import { about } from './engine/reporter';
import { requestFor, type Edit, type Request } from './engine/request';
import { isEncrypted, type Slot } from './engine/slot';
import type { Space } from './engine/spaces';

/** What `forIdentity` holds on to. */
export interface Pin {
  readonly session: Session;
  readonly keys: KeySet;
}

type ScopeCache = Record<Boundary, Partial<Record<Storage, Scope>>>;

/** Where a call is made from: a key space, and an identity that is pinned or follows the store's. */
export class View {
  #cachedFor: Session | undefined;
  #scopes: ScopeCache = { device: {}, user: {}, subject: {} };

  constructor(
    readonly core: Core,
    readonly space: Space,
    readonly pin?: Pin,
  ) {}

  get session(): Session {
    return this.pin?.session ?? this.core.identities.active;
  }

  /** Runs a call as one change. A fault is reported, and gives `fallback` rather than a throw. */
  attempt<T>(call: string, key: unknown, fallback: T, work: () => T): T {
    const { rounds, reporter } = this.core;
    rounds.begin();
    try {
      this.requireAlive();
      return work();
    } catch (error) {
      reporter.report(about(call, key, error));
      return fallback;
    } finally {
      rounds.end();
    }
  }

  requireAlive(): void {
    if (this.core.isDestroyed) fail('destroyed', 'The store was destroyed.');
    if (this.session.account?.erased) fail('erased', 'The user was erased.');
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
    return entry?.storage ?? this.core.settings.defaultStorage;
  }

  /** `undefined` while the identity that the boundary needs is missing. */
  findScope(boundary: Boundary, storage: Storage): Scope | undefined {
    const { session } = this;
    if (session.account?.erased) return undefined;
    if (this.#cachedFor !== session) {
      this.#cachedFor = session;
      this.#scopes = { device: {}, user: {}, subject: {} };
    }
    return (this.#scopes[boundary][storage] ??= this.#lookUp(boundary, storage, session));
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
    const { keyring } = this.core;
    const secret = isEncrypted(scope)
      ? keyring.secretFor(this.pin?.keys ?? keyring.current, scope.address.boundary, key)
      : undefined;
    return { scope, key, secret, entry };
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

  /** A write to `slot`, with the lifetime that the call, the entry or the space gives it. */
  request(slot: Slot, edit: Edit, options: Fields): Request {
    const request = requestFor(slot, edit, this.session);
    const ttl = slot.entry?.ttl === undefined ? this.space.defaultTtl : slot.entry.ttl;
    request.lifetime = toLifetime(options) ?? (ttl === undefined ? undefined : { ttl });
    return request;
  }

  #requireScope(boundary: Boundary, storage: Storage): Scope {
    const scope = this.findScope(boundary, storage);
    if (scope) return scope;
    const missing = this.session.user === null ? 'activeUser' : 'activeSubject';
    return fail('no-identity', `The ${boundary} boundary needs an ${missing}.`);
  }

  #lookUp(boundary: Boundary, storage: Storage, session: Session): Scope | undefined {
    const user = boundary === 'device' ? null : session.user;
    const subject = boundary === 'subject' ? session.subject : null;
    if ((boundary !== 'device' && user === null) || (boundary === 'subject' && subject === null)) {
      return undefined;
    }
    return this.core.scopeAt(addressOf(storage, boundary, user, subject, this.space.path));
  }
}
