import type { Observable } from 'rxjs';
import type { Device } from '../model/device';
import { fail } from '../model/errors';
import { parseSize } from '../model/size';
import type { ClockState, Identity, StoreEvent, StoreStatus } from '../model/types';
import { realDevice } from '../tabs/real-device';
import { schedulerTime } from '../tabs/real-time';
import { mustBe, toFunction, toKey, toOptions } from './calls/arguments';
import { withDataApi } from './calls/data-api';
import { pinnedView, sessionId, setIdentity } from './calls/identity';
import { revokeEncryptionKey, rotateEncryptionKey, setEncryptionKey } from './calls/keys';
import { Listeners } from './calls/listeners';
import { Core } from './core';
import { destroy } from './destroy';
import { exclusiveRunner } from './links/exclusive';
import { toSettings, type Settings } from './settings';
import { View } from './view';

const LOCK_TIMEOUT = 10_000;

/**
 * The store as it runs. It trusts no argument, so all are `unknown` here; `IContextStore` in
 * `lib/api` gives the types and the documentation.
 */
export class ContextStore {
  readonly identity$: Observable<Identity>;
  readonly events$: Observable<StoreEvent>;
  readonly status$: Observable<StoreStatus>;
  readonly clock$: Observable<ClockState>;
  readonly #core: Core;
  readonly #view: View;
  readonly #listeners: Listeners;
  readonly #exclusive: ReturnType<typeof exclusiveRunner>;
  #deviceId: string | undefined;
  #destroyed: Promise<void> | undefined;

  constructor(settings: Settings | undefined, device: Device) {
    if (!settings) throw new TypeError('Make a store with ContextStore.create().');
    const core = (this.#core = new Core(settings, device));
    this.#view = new View(core, core.root);
    this.#listeners = new Listeners(this.#view);
    this.#exclusive = exclusiveRunner(core);
    this.#deviceId = settings.deviceId;
    this.identity$ = core.identities.identity$.asObservable();
    this.events$ = core.reporter.events$.asObservable();
    this.status$ = core.persistence.status$.asObservable();
    this.clock$ = core.clock$.asObservable();
    withDataApi(this, this.#view);
  }

  static create(options?: unknown): ContextStore {
    const settings = toSettings(options);
    const device = realDevice();
    const time = settings.scheduler ? schedulerTime(settings.scheduler) : device.time;
    return new ContextStore(settings, { ...device, time });
  }

  get activeUser(): string | null {
    return this.#core.identities.active.user;
  }

  set activeUser(user: string | null) {
    this.setIdentity({ user });
  }

  get activeSubject(): string | null {
    return this.#core.identities.active.subject;
  }

  set activeSubject(subject: string | null) {
    this.setIdentity({ subject });
  }

  get activeDevice(): string {
    return (this.#deviceId ??= sessionId(this.#core));
  }

  get isEncryptionKeySet(): boolean {
    return this.#core.keyring.current.length > 0;
  }

  setIdentity(identity: unknown): void {
    setIdentity(this.#view, identity);
  }

  forIdentity(identity?: unknown): object {
    return withDataApi({}, pinnedView(this.#view, identity));
  }

  addListener(
    id: unknown,
    boundary: unknown,
    key: unknown,
    callback: unknown,
    options?: unknown,
  ): void {
    this.#listeners.add(id, boundary, key, callback, options);
  }

  removeListener(id: unknown): void {
    this.#listeners.remove(id);
  }

  clearAllListeners(): void {
    this.#listeners.clear();
  }

  getServerTime(): Promise<Date> {
    return this.#core.clock.serverTime();
  }

  setEncryptionKey(key: unknown, options?: unknown): boolean {
    return setEncryptionKey(this.#view, key, options);
  }

  revokeEncryptionKey(): void {
    revokeEncryptionKey(this.#view);
  }

  rotateEncryptionKey(next: unknown, options?: unknown): Promise<boolean> {
    return rotateEncryptionKey(this.#view, next, options);
  }

  setMaxSize(size: unknown): boolean {
    return this.#view.attempt('setMaxSize', undefined, false, () => {
      this.#core.budget.maxBytes = parseSize(size);
      return true;
    });
  }

  ready(): Promise<void> {
    return this.#core.persistence.ready;
  }

  flush(): Promise<boolean> {
    return this.#core.persistence.flush();
  }

  async exclusive(name: unknown, task: unknown, options?: unknown): Promise<unknown> {
    this.#view.requireAlive();
    const { timeout = LOCK_TIMEOUT } = toOptions(options);
    if (typeof timeout !== 'number' || !(timeout >= 0)) {
      mustBe('timeout', 'milliseconds');
    }
    const run = toFunction<(view: object) => unknown>(task, 'task');
    const view = this.forIdentity();
    return this.#exclusive(toKey(name, 'lock name'), timeout, () => run(view));
  }

  async eraseUser(user: unknown = this.activeUser): Promise<boolean> {
    return this.#view.attempt<Promise<boolean> | false>('eraseUser', undefined, false, () => {
      if (user === null) fail('no-identity', 'There is no activeUser. Name the user to erase.');
      return this.#core.accounts.erase(toKey(user, 'user id'));
    });
  }

  destroy(): Promise<void> {
    return (this.#destroyed ??= destroy(this.#core));
  }
}
