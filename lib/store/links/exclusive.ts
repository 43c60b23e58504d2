import type { Locks } from '../../model/device';
import { fail, StoreError } from '../../model/errors';
import { localLocks, withLock } from '../../tabs/locks';
import type { Core } from '../core';

type Exclusive = <T>(name: string, timeout: number, task: () => T | PromiseLike<T>) => Promise<T>;

/** Runs a task in one tab at a time, between catching up and saving. */
export function exclusiveRunner(core: Core): Exclusive {
  const { device, settings, persistence, tab, time, reporter } = core;
  let locks: Locks | undefined = device.locks;
  return (name, timeout, task) => {
    if (!locks && device.isBrowser) {
      const message =
        'Web Locks are missing here, so exclusive() holds within this store only, not across tabs.';
      reporter.log(new StoreError('lock-unavailable', message));
    }
    locks ??= localLocks();
    return withLock(
      locks,
      `rxcs:${JSON.stringify([settings.name, name])}`,
      time.after(timeout),
      async () => {
        const caughtUp = await persistence.catchUp();
        if (core.isDestroyed) fail('destroyed', 'The store was destroyed before the task began.');
        if (!caughtUp) {
          fail(
            'not-loaded',
            'The storage could not be read, so the task could miss what another tab wrote.',
          );
        }
        tab.locks++;
        try {
          return await task();
        } finally {
          await persistence.flush();
          tab.locks--;
        }
      },
    );
  };
}
