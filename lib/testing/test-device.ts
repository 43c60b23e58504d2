import { Subject, type SchedulerLike } from 'rxjs';
import type { Untyped } from '../api/entries';
import type { ContextStoreOptions, Entries } from '../index';
import { localLocks, schedulerTime, serverDevice } from '../store/for-testing';
import { FakeTab, type Machine } from './fake-tab';
import type { StorageCall, TestMessage, TestTab } from './types';

/** More promise steps than any chain in the store takes between two disk calls. */
const QUIET_STEPS = 60;

export interface TestDeviceOptions {
  /** The time and timers of every tab. Real time by default. */
  scheduler?: SchedulerLike;
  /** `false` leaves out `BroadcastChannel`. */
  broadcastChannel?: boolean;
  /** `false` leaves out Web Locks. */
  locks?: boolean;
}

/** A browser profile in memory: one disk and one clock for any number of tabs. */
export interface TestDevice {
  /** What is on the disk. Read it, or damage it. */
  readonly indexedDB: Map<string, string>;
  readonly localStorage: Map<string, string>;
  /** Runs before each storage call. Throw to fail the call; return a promise to delay IndexedDB. */
  onStorageCall: ((call: StorageCall) => unknown) | undefined;
  /** Takes over the delivery of hints between tabs. */
  onMessage: ((message: TestMessage) => void) | undefined;
  /** Opens a tab with a store. It takes the options of `ContextStore.create`. */
  openTab<E extends Entries = Untyped, Strict extends boolean = false>(
    options?: ContextStoreOptions<E, Strict>,
  ): TestTab<E, Strict>;
  /** Moves the device's clock while timers stand still, as its owner or a sleep does. */
  shiftClock(ms: number): void;
  /** Resolves once disk calls and messages have stopped. It hurries a save that is waiting, but no timer. */
  settle(): Promise<void>;
}

/**
 * A fake device, to test tabs, reloads and storage faults without a browser.
 *
 * @example
 * const tab = createTestDevice().openTab();
 * tab.store.setData('device', 'theme', 'dark');
 * const { store } = tab.reload();
 */
export function createTestDevice(options: TestDeviceOptions = {}): TestDevice {
  const time = options.scheduler ? schedulerTime(options.scheduler) : serverDevice().time;
  let shift = 0;
  let activity = 0;
  const settling$ = new Subject<void>();

  const machine: Machine = {
    settling$,
    tabs: new Set(),
    indexedDB: new Map(),
    localStorage: new Map(),
    bytes: new Map(),
    time: {
      ...time,
      now: () => time.now() + shift,
      // Long work, such as compaction, looks at this between its slices.
      monotonic() {
        activity++;
        return time.monotonic();
      },
    },
    locks: options.locks === false ? undefined : localLocks(),
    hasChannels: options.broadcastChannel !== false,
    intercept(call) {
      activity++;
      return device.onStorageCall?.(call);
    },
    send(to, deliver) {
      activity++;
      void Promise.resolve().then(() =>
        device.onMessage ? device.onMessage({ to, deliver }) : deliver(),
      );
    },
  };

  const device: TestDevice = {
    indexedDB: machine.indexedDB,
    localStorage: machine.localStorage,
    onStorageCall: undefined,
    onMessage: undefined,
    openTab<E extends Entries, Strict extends boolean>(tabOptions = {}) {
      const tab: object = new FakeTab(machine, tabOptions);
      return tab as TestTab<E, Strict>;
    },
    shiftClock(ms) {
      shift += ms;
    },
    async settle() {
      for (let quiet = 0; quiet < QUIET_STEPS; quiet++) {
        const before = activity;
        settling$.next();
        await Promise.resolve();
        if (activity !== before) quiet = 0;
      }
    },
  };
  return device;
}
