import type {
  ContextStoreStatic,
  Entries,
  IContextStore,
  RegisteredEntries,
  RegisteredStrict,
} from '../api';
import type { Untyped } from '../api/entries';
import type { Device } from '../platform/device/device';
import { realDevice } from '../platform/device/real-device';
import { schedulerTime } from '../platform/device/real-time';
import { createStore } from './create-store';
import { StoreClass } from './make-calls';
import type { Settings } from './settings';

function deviceFor({ scheduler }: Settings): Device {
  const device = realDevice();
  return scheduler ? { ...device, time: schedulerTime(scheduler) } : device;
}

/**
 * The store. Make one with `ContextStore.create(options)`. In Angular it is also the token to inject.
 *
 * @example
 * const store = ContextStore.create({ appName: 'shop' });
 * store.activeUser = 'u-17';
 * store.select('user', 'delivery', 'address.city').subscribe(showCity);
 */
export const ContextStore: ContextStoreStatic = /* @__PURE__ */ Object.assign(StoreClass, {
  create: (options?: unknown): Untyped => createStore(options, deviceFor),
});

/** What `ContextStore.create` returns. */
export type ContextStore<
  E extends Entries = RegisteredEntries,
  Strict extends boolean = RegisteredStrict,
> = IContextStore<E, Strict>;
