import type { After, Locks } from './device';
import { fail } from '../../model/errors';

/** Runs `task` under the lock. The timeout covers only the wait for it. */
export async function withLock<T>(
  locks: Locks,
  name: string,
  timeout$: ReturnType<After>,
  task: () => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const timer = timeout$.subscribe(() => controller.abort());
  let isGranted = false as boolean;
  try {
    return await locks.request(name, { signal: controller.signal }, () => {
      isGranted = true;
      timer.unsubscribe();
      return task();
    });
  } catch (error) {
    if (isGranted) throw error;
    return controller.signal.aborted
      ? fail('lock-timeout', 'The lock was not free in time. Its holder may be slow or frozen.')
      : fail('lock-unavailable', 'The browser refused the lock.', error);
  } finally {
    timer.unsubscribe();
  }
}

/** Locks that hold among their own callers only, for where Web Locks are missing. */
export function localLocks(): Locks {
  const tails = new Map<string, Promise<unknown>>();
  return {
    request(name, { signal }, task) {
      const previous = tails.get(name);
      const result = new Promise((resolve, reject) => {
        signal.addEventListener('abort', reject);
        void Promise.resolve(previous).then(resolve);
      }).then(task);
      const tail = Promise.allSettled([previous, result]).then(() => {
        if (tails.get(name) === tail) tails.delete(name);
      });
      tails.set(name, tail);
      return result;
    },
  };
}
