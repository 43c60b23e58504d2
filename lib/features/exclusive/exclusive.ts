import { of, switchMap } from 'rxjs';
import { fail } from '../../model/errors';
import { localLocks, withLock } from '../../platform/device/locks';
import type { Engine, FeatureWith } from '../feature';

type Task<T> = () => T | PromiseLike<T>;

export interface ExclusiveCalls {
  /** `timeout` is for the wait, and not for the task. */
  readonly run: <T>(name: string, timeout: number, task: Task<T>) => Promise<T>;
}

/** Runs a task in one tab at a time, between catching up and saving. */
export function startExclusive({ platform, disks }: Engine): FeatureWith<ExclusiveCalls> {
  const { device, log } = platform;
  const locks = device.locks ?? localLocks();

  async function runLocked<T>(task: Task<T>): Promise<T> {
    const hasCaughtUp = await disks.catchUp();
    if (platform.isDestroyed) fail('destroyed', 'The store was destroyed before the task began.');
    if (!hasCaughtUp) {
      fail(
        'not-loaded',
        'Saved data could not be read, so the task could miss what another tab wrote.',
      );
    }
    disks.tab.locks++;
    disks.hurry();
    try {
      return await task();
    } finally {
      await disks.flush();
      disks.tab.locks--;
    }
  }

  const run: ExclusiveCalls['run'] = (name, timeout, task) => {
    if (!device.locks && device.isBrowser) {
      log.warn(
        'lock-unavailable',
        'Web Locks are missing here, so exclusive() holds within this store only, not across tabs.',
      );
    }
    disks.hurry();
    const lockName = `rxcs:${JSON.stringify([platform.name, name])}`;
    // A prerendered page is given no lock until the user opens it.
    const timeout$ = (device.activated$ ?? of(null)).pipe(
      switchMap(() => device.time.after(timeout)),
    );
    return withLock(locks, lockName, timeout$, () => runLocked(task));
  };
  return { calls: { run } };
}
