import type { Observable } from 'rxjs';
import type { Boundary } from '../model/places';
import type { ClockState, Identity, StoreEvent, StoreStatus } from '../model/types';
import type { EncryptionKeyOptions, ExclusiveOptions, PathOptions } from './calls';
import type { DataApi } from './data-api';
import type { Entries, RegisteredEntries, RegisteredStrict, Untyped } from './entries';
import type { ContextStoreOptions } from './options';
import type { OptionalPath } from './paths';
import type { Key, KeyPath, ReadValue } from './values';

/** A store: the data calls, with identity, time, encryption and life cycle. */
export interface IContextStore<
  in out E extends Entries = RegisteredEntries,
  in out Strict extends boolean = RegisteredStrict,
> extends DataApi<E, Strict> {
  /** Whom the `user` boundary belongs to. A change keeps the subject and the encryption key. */
  activeUser: string | null;
  /** Whom the `subject` boundary belongs to, under `activeUser`. */
  activeSubject: string | null;
  /** The `deviceId` option. Saved data is never keyed by it. */
  readonly activeDevice: string;
  /** Whether an encryption key is set. */
  readonly isEncryptionKeySet: boolean;

  /** Replays the active identity. */
  readonly identity$: Observable<Identity>;
  /** Changes for the active identity, erasures, capacity warnings and errors. */
  readonly events$: Observable<StoreEvent>;
  /** Replays whether the store is loading, saving, saved or failing. */
  readonly status$: Observable<StoreStatus>;
  /** Replays the offset of the store's clock from the device's, and its source. */
  readonly clock$: Observable<ClockState>;

  /**
   * Changes user and subject in one step.
   *
   * @example
   * store.setIdentity({ user: 'u-17', subject: 'acme' });
   */
  setIdentity(identity: Partial<Identity>): void;

  /**
   * A named subscription to `observeData`. An id used again replaces its listener.
   *
   * @example
   * store.addListener('badge', 'user', 'cart', showBadge);
   */
  addListener<
    T = Untyped,
    B extends Boundary = Boundary,
    K extends Key<E, Strict, B> = Key<E, Strict, B>,
    const P extends OptionalPath = undefined,
  >(
    id: string,
    boundary: B,
    key: K,
    callback: NoInfer<(value: ReadValue<E, B, K, P, T>) => void>,
    options?: PathOptions<KeyPath<E, B, K, P>>,
  ): void;

  /**
   * Ends the listener with this id, if there is one.
   *
   * @example
   * store.removeListener('badge');
   */
  removeListener(id: string): void;

  /**
   * Ends every listener. Subscriptions to streams go on.
   *
   * @example
   * store.clearAllListeners();
   */
  clearAllListeners(): void;

  /**
   * The time on the server. Never rejects: if every URL fails, it gives the best estimate.
   *
   * @example
   * const now = await store.getServerTime();
   */
  getServerTime(): Promise<Date>;

  /**
   * Unlocks `secureStorageEncrypted`; `true` if the key is accepted. The key is never stored.
   *
   * @example
   * store.setEncryptionKey(await deriveKey(passphrase, salt), { partialKey: 'notes:' });
   */
  setEncryptionKey(key: string | Uint8Array, options?: EncryptionKeyOptions): boolean;

  /**
   * Drops every key and all plaintext. Writes already accepted are still saved, sealed.
   *
   * @example
   * store.revokeEncryptionKey();
   */
  revokeEncryptionKey(): void;

  /**
   * Re-seals all that the current key opens. If it is interrupted, run it again from the old key.
   *
   * @example
   * if (await store.rotateEncryptionKey(nextKey)) forgetOldKey();
   */
  rotateEncryptionKey(next: string | Uint8Array, options?: EncryptionKeyOptions): Promise<boolean>;

  /**
   * Settles when saved data is loaded, or loading failed or took 10 s. Never rejects.
   *
   * @example
   * await store.ready();
   */
  ready(): Promise<void>;

  /**
   * `true` when every earlier write is in its storage; `false` if one is not. Never rejects or hangs.
   *
   * @example
   * if (!(await store.flush())) warnUnsaved();
   */
  flush(): Promise<boolean>;

  /**
   * Runs `task` in one tab at a time. It sees all that earlier holders wrote, and its writes are
   * saved before release. Rejects with the task's error, or if the lock is not had in time.
   *
   * @example
   * await store.exclusive('refresh', async (view) => {
   *   if (!view.hasData('user', 'token')) view.setData('user', 'token', await refresh());
   * });
   */
  exclusive<T>(
    name: string,
    task: (view: DataApi<E, Strict>) => T | PromiseLike<T>,
    options?: ExclusiveOptions,
  ): Promise<T>;

  /**
   * Removes a user, the active one by default, and their subjects from every storage and tab.
   * Wherever they are active, the identity is cleared and the keys are revoked.
   *
   * @example
   * await store.eraseUser();
   */
  eraseUser(user?: string | null): Promise<boolean>;

  /**
   * Changes `maxSize`; `null` lifts it. `true` if accepted.
   *
   * @example
   * store.setMaxSize('10MB');
   */
  setMaxSize(size: number | string | null): boolean;

  /**
   * Saves, completes every stream, and frees timers, channels and handlers.
   *
   * @example
   * await store.destroy();
   */
  destroy(): Promise<void>;
}

/** Any store, whatever it declares. For helpers that work with all of them. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-arguments -- `Register` changes the defaults
export type AnyContextStore = IContextStore<Untyped, Untyped>;

/** The type of the `ContextStore` value: the factory, and the token for Angular's `inject`. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- Angular's AbstractType asks for it
export interface ContextStoreStatic extends Function {
  readonly prototype: IContextStore;

  /**
   * Makes a store and starts loading its saved data.
   *
   * @example
   * const store = ContextStore.create({ entries: { device: { visits: { default: 0 } } } });
   * await store.ready();
   * store.getData('device', 'visits'); // number
   */
  create<E extends Entries = Untyped, Strict extends boolean = false>(
    options?: ContextStoreOptions<E, Strict>,
  ): IContextStore<E, Strict>;
}
