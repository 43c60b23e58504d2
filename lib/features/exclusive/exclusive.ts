import type { Device, Locks } from '../../platform/device/device';
import { fail, type Warn } from '../../model/errors';
import type { Savers } from '../../engine/saving/disks';
import type { Tab } from '../../engine/saving/tab';
import { localLocks, withLock } from '../../platform/device/locks';

export type Exclusive = <T>(
  name: string,
  timeout: number,
  task: () => T | PromiseLike<T>,
) => Promise<T>;

/** Runs a task in one tab at a time, between catching up and saving. */
export function exclusiveRunner(
  storeName: string,
  device: Pick<Device, 'locks' | 'isBrowser' | 'time'>,
  savers: Pick<Savers, 'catchUp' | 'flush'>,
  tab: Pick<Tab, 'locks'>,
  /** Ends the wait of a paced save. */
  hurry: () => void,
  isDestroyed: () => boolean,
  warn: Warn,
): Exclusive {
  const locks: Locks = device.locks ?? localLocks();
  return (name, timeout, task) => {
    if (!device.locks && device.isBrowser) {
      const message =
        'Web Locks are missing here, so exclusive() holds within this store only, not across tabs.';
      warn('lock-unavailable', message);
    }
    hurry();
    return withLock(
      locks,
      `rxcs:${JSON.stringify([storeName, name])}`,
      device.time.after(timeout),
      async () => {
        const caughtUp = await savers.catchUp();
        if (isDestroyed()) fail('destroyed', 'The store was destroyed before the task began.');
        if (!caughtUp) {
          fail(
            'not-loaded',
            'Saved data could not be read, so the task could miss what another tab wrote.',
          );
        }
        tab.locks++;
        hurry();
        try {
          return await task();
        } finally {
          await savers.flush();
          tab.locks--;
        }
      },
    );
  };
}
