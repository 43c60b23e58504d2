import type { Observable } from 'rxjs';
import type { AnyDataApi } from '../api';
import type { KeyChange } from '../features/keys/keys';
import type { Resealer } from '../features/keys/rotation';
import type { Time } from '../platform/device/device';
import type { StoreError, Warn } from '../model/errors';
import { isObject } from '../model/kinds';
import type { Identity } from '../model/types';
import type { View } from '../engine/reading/view';
import type { Watcher } from '../engine/reading/watcher';
import type { Guard } from './calls/guard';
import type { UndeclaredVersions } from '../engine/reading/undeclared-versions';
import type { Graph } from '../engine/graph/graph';
import type { Spaces } from '../engine/entries/spaces';

/** What the library's own add-ons share with their store: its time, its log and its page. */
export interface Services {
  /** The store's clock: the server's, where one is configured. */
  readonly now: () => number;
  /** Whether a time server vouches for `now()`. Never true without one. */
  readonly isTimeConfirmed: () => boolean;
  /** The device's own clocks, and timers on the store's `scheduler`. */
  readonly time: Time;
  /** Emits when the page is shown again, is resumed or goes online. */
  readonly wake$: Observable<void>;
  /** Emits after `setEncryptionKey`, `revokeEncryptionKey` and `rotateEncryptionKey`. */
  readonly keyChanges$: Observable<KeyChange>;
  /** The id of the key that was set without options. */
  readonly keyId: () => string | undefined;
  readonly resealer: Resealer;
  /** Set by a session. It runs as part of each switch of identity, and gives the subject to use. */
  beforeSwitch?: (to: Identity) => string | null;
  /** This tab's records and each change of a value, for any identity, while they are being made. */
  readonly graph: Pick<Graph, 'batches$' | 'changes$'>;
  /** Reads what other tabs have saved; in Web Storage, before it returns. */
  readonly catchUp: () => unknown;
  /** Logs an error, and emits it on `events$`. */
  readonly report: (error: StoreError) => void;
  /** Logs a warning, once for each topic. */
  readonly warn: Warn;
  readonly ready: () => Promise<void>;
  readonly flush: () => Promise<boolean>;
  readonly versions: Pick<UndeclaredVersions, 'readValue' | 'forgetRead'>;
  /** Runs `work` as a subscriber is run: in the app's zone, and after the round in progress. */
  readonly deliver: (work: () => void) => void;
  readonly sync: boolean;
  readonly isBrowser: boolean;
}

/** What a collection needs beyond the data calls. */
export interface CollectionSupport {
  readonly guard: Guard;
  readonly watcher: Watcher;
  readonly spaces: Pick<Spaces, 'register'>;
  readonly dataApi: (view: View) => AnyDataApi;
  readonly newId: () => string;
}

export interface Attachment {
  readonly view: View;
  readonly services: Services;
  readonly collections: CollectionSupport;
}

// A registered symbol lets the ESM and CommonJS builds accept each other's stores.
const ATTACHMENT = Symbol.for('rx-context-store.attachment');

/** It is kept behind a function, which a `Proxy` such as Vue's passes on as it is. */
export function attach<Api extends object>(api: Api, attachment: Attachment): Api {
  return Object.assign(api, { [ATTACHMENT]: () => attachment });
}

/** Throws a `TypeError` that names `caller` unless `api` is a store, a view or a namespace. */
export function attachmentOf(api: unknown, caller: string): Attachment {
  if (isObject(api) && ATTACHMENT in api) return (api[ATTACHMENT] as () => Attachment)();
  throw new TypeError(
    `${caller} needs a store, a namespace or a view from forIdentity(), made by this version of the library.`,
  );
}

export function servicesOf(api: unknown, caller: string): Services {
  return attachmentOf(api, caller).services;
}
