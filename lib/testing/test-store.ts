import { of } from 'rxjs';
import type { Untyped } from '../api/entries';
import type {
  AnyContextStore,
  ContextStoreOptions,
  Entries,
  IContextStore,
  StoreError,
} from '../index';
import { createStore, schedulerTime, serverDevice } from '../store/for-testing';
import { needsOwner, toRows, type InitialData } from './initial-data';

/** The options of `ContextStore.create`, and the state to start in. */
export interface TestStoreOptions<
  E extends Entries = Untyped,
  Strict extends boolean = false,
> extends ContextStoreOptions<E, Strict> {
  /** The active user. By default nobody, or `'test-user'` if `initial` needs one. */
  user?: string | null;
  /** The active subject. By default none, or `'test-subject'` if `initial` needs one. */
  subject?: string | null;
  encryptionKey?: string | Uint8Array;
  initial?: InitialData;
  /** How many milliseconds the server's clock is ahead of the device's. */
  serverOffset?: number;
}

/**
 * A real store that is in memory and ready at once. With a `TestScheduler` as its `scheduler`, it
 * runs on virtual time. Throws if `initial` is refused.
 *
 * @example
 * const store = createTestStore({ scheduler, initial: { device: { theme: 'dark' } } });
 */
export function createTestStore<E extends Entries = Untyped, Strict extends boolean = false>(
  options: TestStoreOptions<E, Strict> = {},
): IContextStore<E, Strict> {
  const { user, subject, encryptionKey, initial = [], serverOffset, ...rest } = options;
  if (serverOffset !== undefined && !Number.isFinite(serverOffset)) {
    throw new TypeError('Malformed option "serverOffset". Expected milliseconds.');
  }
  const device = serverDevice();
  const time = rest.scheduler ? schedulerTime(rest.scheduler) : device.time;
  // The app's own options may name a real time server, which a test should not reach.
  const timeServer =
    serverOffset === undefined
      ? !rest.onRequestServerTime && { timeServerUrls: [] }
      : {
          timeServerUrls: ['test'],
          onRequestServerTime: () => of(new Date(time.now() + serverOffset)),
        };
  const store = createStore({ ...rest, ...timeServer }, () => ({ ...device, time }));
  if (serverOffset !== undefined) void store.getServerTime();

  const rows = toRows(initial);
  throwIfRefused(store, () => {
    store.setIdentity({
      user: user ?? (needsOwner(rows, 'user') ? 'test-user' : null),
      subject: subject ?? (needsOwner(rows, 'subject') ? 'test-subject' : null),
    });
    if (encryptionKey !== undefined) store.setEncryptionKey(encryptionKey);
    if (rows.length > 0) store.batchSet(rows);
  });
  const typed: object = store;
  return typed as IContextStore<E, Strict>;
}

function throwIfRefused(store: AnyContextStore, setUp: () => void): void {
  const errors: StoreError[] = [];
  const listening = store.events$.subscribe(
    (event) => event.type === 'error' && errors.push(event.error),
  );
  setUp();
  listening.unsubscribe();
  const refusal = errors.find(({ code }) => code !== 'time-unavailable');
  if (refusal) throw refusal;
}
