import { createTestDevice } from 'rx-context-store/testing';
import { VirtualTimeScheduler } from 'rxjs';

export const START = Date.UTC(2030, 0, 1);
export const SEALED = { storage: 'secureStorageEncrypted' } as const;
export const SAVED_STORAGES = ['secureStorage', 'secureStorageEncrypted', 'localStorage'] as const;

/** Everything that a stream emits, as it comes. */
export function collect(stream$) {
  const values = [];
  stream$.subscribe((value) => values.push(value));
  return values;
}

/** A test device on virtual time. Its tabs start signed in as `ann`, with a key. */
export function setUp() {
  const scheduler = new VirtualTimeScheduler();
  scheduler.frame = START;
  const device = createTestDevice({ scheduler });

  /** A tab that is still loading. `codes` holds the code of each error that it logs. */
  function start({ user = 'ann', key = 'secret', ...options }: any = {}) {
    const codes = [];
    const messages = [];
    const onLog = (_level, message, error) => {
      codes.push(error.code);
      messages.push(message);
    };
    const tab = device.openTab({ onLog, ...options });
    tab.store.activeUser = user;
    if (key) tab.store.setEncryptionKey(key);
    return { tab, store: tab.store as any, codes, messages };
  }

  async function open(options?) {
    const opened = start(options);
    await opened.store.ready();
    await device.settle();
    return opened;
  }

  /** An earlier visit: it does its work, saves and leaves. */
  async function visit(work, options?) {
    const { tab, store } = await open(options);
    const result = work(store);
    await store.flush();
    await device.settle();
    tab.close();
    return result;
  }

  async function advance(ms) {
    const end = (scheduler.maxFrames = scheduler.frame + ms);
    scheduler.flush();
    scheduler.frame = end;
    await device.settle();
  }

  const disk = () => [...device.indexedDB.values(), ...device.localStorage.values()].join('\n');

  return { device, start, open, visit, advance, disk, settle: () => device.settle() };
}
