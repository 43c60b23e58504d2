import { firstValueFrom, Subject, takeUntil, type Observable } from 'rxjs';
import type { AnyContextStore, ContextStoreOptions } from '../index';
import {
  createStore,
  makeBackend,
  serverDevice,
  type Device,
  type Locks,
  type PageEvent,
  type Time,
} from '../store/for-testing';
import { fakeBytes, fakeDatabase, fakeWebStorage, type Intercept } from './fake-disks';
import { Page } from './page';
import type { StorageCall, TestTab } from './types';

/** What the tabs of one device have in common. */
export interface Machine {
  readonly tabs: Set<FakeTab>;
  readonly indexedDB: Map<string, string>;
  readonly localStorage: Map<string, string>;
  /** The bytes of each store's files. */
  readonly bytes: Map<string, Map<string, Uint8Array>>;
  readonly time: Time;
  readonly locks: Locks | undefined;
  readonly hasChannels: boolean;
  /** Emits while `settle()` runs, which ends the wait of a paced save. */
  readonly settling$: Observable<unknown>;
  intercept(call: StorageCall): unknown;
  send(to: FakeTab, deliver: () => void): void;
}

/** Its calls are arrow functions, so that they work inside a `Proxy` too. */
export class FakeTab implements TestTab {
  readonly store: AnyContextStore;
  readonly #machine: Machine;
  readonly #options: ContextStoreOptions;
  readonly #page = new Page();
  readonly #pageEvents$ = new Subject<PageEvent>();
  readonly #itemChanged$ = new Subject<string>();
  readonly #channels = new Set<{ name: string; onMessage: (message: unknown) => void }>();

  constructor(
    machine: Machine,
    options: ContextStoreOptions,
    readonly sessionStorage = new Map<string, string>(),
  ) {
    this.#machine = machine;
    this.#options = options;
    machine.tabs.add(this);
    const database = makeBackend(() =>
      fakeDatabase(machine.indexedDB, this.#page, this.#intercept('indexedDB')),
    );
    const backends = {
      secureStorage: database,
      secureStorageEncrypted: database,
      ...options.backends,
    };
    this.store = createStore({ ...options, backends }, () => this.#device(), machine.settling$);
  }

  readonly hide = (): void => {
    if (this.#page.isRunning) this.#pageEvents$.next('hidden');
  };

  readonly freeze = (): void => {
    this.#leave('frozen');
  };

  readonly show = (): void => {
    if (this.#page.isDead) return;
    this.#page.state$.next('running');
    this.#pageEvents$.next('shown');
  };

  readonly close = (): void => {
    this.#leave('dead');
  };

  readonly crash = (): void => {
    this.#page.state$.next('dead');
    this.#machine.tabs.delete(this);
  };

  readonly reload = (): TestTab => {
    this.close();
    return new FakeTab(this.#machine, this.#options, this.sessionStorage);
  };

  #leave(state: 'frozen' | 'dead'): void {
    if (this.#page.isRunning) this.#pageEvents$.next('left');
    if (state === 'dead') this.crash();
    else if (!this.#page.isDead) this.#page.state$.next(state);
  }

  #intercept(disk: StorageCall['disk']): Intercept {
    return (call) => this.#machine.intercept({ ...call, disk, tab: this });
  }

  #tellOthers(deliver: (tab: FakeTab) => void): void {
    for (const tab of this.#page.isDead ? [] : this.#machine.tabs) {
      if (tab !== this) this.#machine.send(tab, () => tab.#page.isRunning && deliver(tab));
    }
  }

  #device(): Device {
    const page = this.#page;
    const { time, locks, localStorage, bytes, hasChannels } = this.#machine;
    const itemChanged = (name: string): void =>
      this.#tellOthers((tab) => tab.#itemChanged$.next(name));
    return {
      ...serverDevice(),
      isBrowser: true,
      fetch: undefined,
      time: { ...time, after: (ms) => page.hold(time.after(ms)) },
      localStorage: fakeWebStorage(
        localStorage,
        page,
        this.#intercept('localStorage'),
        itemChanged,
      ),
      sessionStorage: fakeWebStorage(this.sessionStorage, page, this.#intercept('sessionStorage')),
      openBytes: (storeName) => {
        const items = bytes.get(storeName) ?? new Map<string, Uint8Array>();
        bytes.set(storeName, items);
        return fakeBytes(items, page, this.#intercept('indexedDB'));
      },
      page$: this.#pageEvents$,
      itemChanged$: this.#itemChanged$.pipe(takeUntil(page.died$)),
      openChannel: (name, onMessage) =>
        hasChannels ? this.#openChannel(name, onMessage) : undefined,
      locks: locks && {
        // A page that dies lets go of its locks.
        request: <T>(name: string, options: { signal: AbortSignal }, task: () => Promise<T>) =>
          new Promise<T>((resolve, reject) => {
            const run = async (): Promise<unknown> => {
              await page.whenRunning();
              return task().then(resolve, reject);
            };
            locks
              .request(name, options, () => Promise.race([run(), firstValueFrom(page.died$)]))
              .catch(reject);
          }),
      },
    };
  }

  #openChannel(
    name: string,
    onMessage: (message: unknown) => void,
  ): ReturnType<NonNullable<Device['openChannel']>> {
    const channel = { name, onMessage };
    this.#channels.add(channel);
    return {
      close: () => this.#channels.delete(channel),
      post: (message) =>
        this.#tellOthers((tab) => {
          for (const other of tab.#channels) if (other.name === name) other.onMessage(message);
        }),
    };
  }
}
