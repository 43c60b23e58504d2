// All that an add-on may use of its store besides the public calls. It speaks of entries, never of records.
import type { Observable, Subscription } from 'rxjs';
import type { AnyDataApi } from '../api';
import type { Entry } from '../engine/entries/entry';
import type { KeyChange } from '../features/keys/keys';
import type { Report, Warn } from '../model/errors';
import type { Address } from '../model/format/address';
import { isObject } from '../model/kinds';
import type { Boundary, Storage } from '../model/places';
import type { Identity, StoreEvent } from '../model/types';
import type { Locks, Time } from '../platform/device/device';

export type { KeyChange };

/** The port of a store, a namespace or a view. */
export interface Port {
  /** The same object for all ports of one store. */
  readonly log: { readonly report: Report; readonly warn: Warn };
  readonly clock: ClockPort;
  readonly page: PagePort;
  readonly disks: DisksPort;
  readonly keys: KeysPort;
  readonly bytes: BytesPort;
  readonly everyone: EveryonePort;
  readonly inspection: InspectionPort;
  readonly storeName: string;
  /** Runs `work` as a subscriber is run: in the app's zone, and after the round in progress. */
  readonly deliver: (work: () => void) => void;
  /** Runs `rule` as a part of each switch of identity. It gives the subject to switch to. */
  readonly beforeSwitch: (rule: (to: Identity) => string | null) => Subscription;
  readonly defaultStorage: Storage;
  /** Whether this is a view of a user who has been erased since. */
  readonly isErased: () => boolean;
  /** Whether the key space refuses undeclared keys. */
  readonly isStrict: boolean;
  readonly declarations: (boundary: Boundary) => readonly Entry[];
  /** The same key space, in which a key needs no declaration though the store is strict. */
  readonly undeclared: () => AnyDataApi;
  /** The store's `exclusive`, which a namespace and a view lack. */
  readonly exclusive: <T>(name: string, task: () => Promise<T>) => Promise<T>;
  /**
   * A key space of this name on the `device` boundary, where the declarations of `boundary` hold.
   * It is for values that would be a user's, while there is none.
   */
  readonly onDevice: (boundary: Boundary, name: string) => AnyDataApi;
  readonly entry: (boundary: Boundary, key: string, storage: Storage | undefined) => EntryPort;
  readonly collection: (
    boundary: Boundary,
    name: string,
    storage: Storage | undefined,
  ) => CollectionPort;
}

export interface ClockPort {
  /** The store's time: the server's, where one is configured. */
  readonly now: () => number;
  /** Whether a time server vouches for `now()`. Never true without one. */
  readonly isConfirmed: () => boolean;
  /** Whether the app has named a time server. */
  readonly hasServer: boolean;
  /** Sorts, as a string, after the stamps of earlier writes in any tab, and before those of later ones. */
  readonly stamp: () => string;
  /** Whether a time server is being asked, and has not failed since its last answer. */
  readonly expectsAnswer: () => boolean;
}

export interface PagePort {
  /** The device's own clocks, and timers on the store's `scheduler`. */
  readonly time: Time;
  readonly isBrowser: boolean;
  /** False under `sync: false`. */
  readonly followsTabs: boolean;
  /** Emits when the page is shown again, is resumed or goes online. */
  readonly wake$: Observable<void>;
  /** Emits when the page is hidden or left, as a part of that event. */
  readonly leaving$: Observable<void>;
  /** Web Locks, where the browser has them. All stores of the origin share their names. */
  readonly locks: Locks | undefined;
  /** Runs `task` outside Angular's zone, so that the listeners it adds repaint nothing. */
  readonly outsideApp: <T>(task: () => T) => T;
}

export interface DisksPort {
  readonly ready: () => Promise<void>;
  /** Completes when `ready` settles, and at once from then on. */
  readonly ready$: Observable<unknown>;
  /** Whether every disk has been read. A store is also ready when one has failed. */
  readonly isLoaded: () => boolean;
  /** Whether `user` has ever been erased on this device. */
  readonly wasErased: (user: string) => boolean;
  readonly flush: () => Promise<boolean>;
  /** Reads what other tabs have saved; in Web Storage, before it returns. */
  readonly catchUp: () => unknown;
}

/** Encryption keys. "The key" is the one that was set for all entries. */
export interface KeysPort {
  /** Emits after `setEncryptionKey`, `revokeEncryptionKey` and `rotateEncryptionKey`. */
  readonly changes$: Observable<KeyChange>;
  readonly currentId: () => string | undefined;
  /** Tells one key from another, and reveals nothing of it. Throws on what is no key. */
  readonly idOf: (key: unknown) => string;
  /** Takes hold of the key. The result re-seals what it opens with the next, even after a revoke. */
  readonly hold: () => ((next: unknown) => void) | undefined;
}

/** One key of one storage. It follows the identity, as a stream does. */
export interface EntryPort {
  /** Tells it from every other entry of the store, whoever the owner is. */
  readonly id: string;
  readonly declaration: Entry | undefined;
  readonly storage: Storage;
  /** Whether its owner is fixed: the device, or the identity of a view from `forIdentity()`. */
  readonly isPinned: boolean;
  /** Changes with the owner. A user who was erased and is back counts as another. */
  readonly owner: () => string;
  /** Catches up on what other tabs have saved, if the storage can be read at once. */
  readonly refresh: () => void;
  /**
   * Saves `next` as one edit: its difference from `last`, the state that matches the saved value.
   * If the key is empty, `last` is its first value. Reports a refusal, and gives `false`.
   */
  readonly saveChange: (last: unknown, next: unknown, ttl: number | null | undefined) => boolean;
  /** Whether the app has deleted or cleared the key, and not written it since. */
  readonly wasDeleted: () => boolean;
  /** The write that made the value, if there is a value. */
  readonly lastWrite: () => { readonly stamp: string; readonly isOwn: boolean } | undefined;
  /** Emits when any tab deletes or clears a value. */
  readonly deleted$: Observable<unknown>;
  /** Follows clears that cover the key from now on, though they may find no value. */
  readonly followClears: () => Clears;
  /** Says that the next write is a new value, and not one that was read with a version. */
  readonly forgetVersion: () => void;
}

export interface Clears {
  /** Emits during each clear by this tab. */
  readonly own$: Observable<unknown>;
  /** Whether there has been one in a storage that tabs share, as far as this tab has heard. */
  readonly hasHappened: () => boolean;
}

/** A key space of its own, whose entries are listed oldest first. */
export interface CollectionPort {
  readonly items: AnyDataApi;
  /** Ids ascend, and differ between tabs. */
  readonly newId: () => string;
  /** Runs `work` as the store runs a call: as one change, with a fault reported and not thrown. */
  readonly attempt: <T>(call: string, id: unknown, fallback: T, work: () => T) => T;
  /** In a Web Storage, takes in what another document has done to the item. */
  readonly refresh: (id: string) => void;
  /** Copies of the items. */
  readonly list: () => unknown[];
  readonly list$: Observable<readonly unknown[]>;
}

/** What is stored for every owner, in every key space and storage. It gives no values. */
export interface EveryonePort {
  /** Reads what other tabs have saved. Resolves to whether every disk could be read. */
  readonly catchUp: () => Promise<boolean>;
  /** Whether every disk has loaded. `ready()` also resolves if one has failed to. */
  readonly isLoaded: () => boolean;
  /** A store that is destroyed has dropped its entries. */
  readonly isDestroyed: () => boolean;
  /** The entries at the chosen addresses, and the deletes and clears that are still noted there. */
  readonly list: (isChosen: (address: Address) => boolean) => StoredEntry[];
  /** Whether a key space that this store has opened declares the key. */
  readonly isDeclared: (address: Address, key: string) => boolean;
}

export interface StoredEntry {
  readonly address: Address;
  readonly key: string;
  readonly isRemoved: boolean;
  /** Of the last write. It sorts as those of `clock.stamp` do. */
  readonly stamp: string;
  readonly updatedAt: number;
  readonly expiry: number | null;
  /** It may have to encode the value. */
  readonly bytes: () => number;
}

/** For looking on. A read, or a listener to `events$`, may migrate a value or note its version. */
export interface InspectionPort {
  /** Emits during each change to an entry of any owner. */
  readonly changes$: Observable<EntryChange>;
  /** The store's events that are not changes. */
  readonly notices$: Observable<Exclude<StoreEvent, { type: 'change' }>>;
  /** The tagged JSON of a live value as it is saved. Throws if it is locked or damaged. */
  readonly savedText: (address: Address, key: string) => string | undefined;
  /** The calls of any key space, which take undeclared keys. It does not count as opened. */
  readonly spaceAt: (address: Address) => AnyDataApi;
}

export interface EntryChange extends Pick<
  Extract<StoreEvent, { type: 'change' }>,
  'cause' | 'remote' | 'key'
> {
  readonly address: Address;
}

/** Bytes that belong to entries, and lie apart from them. An erase removes them with their owner. */
export interface BytesPort {
  /** Those of one entry of the present owner. Throws if the owner or a needed key is missing. */
  readonly of: (boundary: Boundary, key: string, storage: Storage | undefined) => EntryBytes;
  /** Each entry of any owner that has bytes, though the entry itself may be gone. */
  readonly all: () => Promise<{ readonly entry: EntryBytes; readonly ids: string[] }[]>;
  /** Emits during each change to a collection of this name, whoever owns it, until the store ends. */
  readonly changesIn: (collection: string) => Observable<void>;
}

/** An entry can have several runs of bytes, each with an id, and each in numbered pieces. */
export interface EntryBytes {
  /** Tells the entry from every other of the store, those of other owners too. */
  readonly name: string;
  /** Runs `task` under the entry's own lock, as the store's `exclusive` does. */
  readonly exclusive: <T>(task: () => Promise<T>) => Promise<T>;
  /** Whether that lock holds across tabs, and its holder is sure to see what the last one wrote. */
  readonly isLockCertain: boolean;
  /** Reports nothing. An entry that is loading, locked or unreadable has no value, and is not gone. */
  readonly peek: () => { readonly isGone: boolean; readonly value?: unknown };
  readonly read: (id: string, index: number) => Promise<unknown>;
  readonly write: (id: string, index: number, piece: Uint8Array) => Promise<void>;
  readonly remove: (ids: readonly string[]) => Promise<void>;
}

// A registered symbol lets the ESM and CommonJS builds accept each other's stores.
const PORT = Symbol.for('rx-context-store.port');

/** It is kept behind a function, which a `Proxy` such as Vue's passes on as it is. */
export function withPort<Api extends object>(api: Api, port: () => Port): Api {
  return Object.assign(api, { [PORT]: port });
}

/** Throws a `TypeError` that names `caller` unless `api` is a store, a view or a namespace. */
export function portOf(api: unknown, caller: string): Port {
  if (isObject(api) && PORT in api) return (api[PORT] as () => Port)();
  throw new TypeError(
    `${caller} needs a store, a namespace or a view from forIdentity(), made by this version of the library.`,
  );
}
