import type { After } from '../device/device';
import type { AsyncDisk } from './backend';

export const DEADLINE = 10_000;
const LONGEST_DEADLINE = 80_000;

export function timeoutError(): Error {
  return Object.assign(new Error('The storage did not answer in time.'), { name: 'TimeoutError' });
}

/**
 * Makes every call settle, and reconnects after a failure. Each timeout doubles the next deadline,
 * so that a slow disk gets through in the end. `onLateAnswer` tells that it is worth trying again.
 */
export function withDeadlines(disk: AsyncDisk, after: After, onLateAnswer: () => void): AsyncDisk {
  let deadline = DEADLINE;
  const guard = async <T>(call: () => Promise<T>): Promise<T> => {
    try {
      const answer = call();
      return await new Promise<T>((resolve, reject) => {
        const timer = after(deadline).subscribe(() => {
          deadline = Math.min(LONGEST_DEADLINE, deadline * 2);
          Promise.resolve(answer).then(onLateAnswer, () => undefined);
          reject(timeoutError());
        });
        void Promise.resolve(answer)
          .then(resolve, reject)
          .then(() => timer.unsubscribe());
      });
    } catch (error) {
      disk.disconnect();
      throw error;
    }
  };
  const { readAll } = disk;
  return {
    ...disk,
    readAll: readAll && (() => guard(readAll)),
    keys: () => guard(() => disk.keys()),
    get: (name) => guard(() => disk.get(name)),
    set: (name, text) => guard(() => disk.set(name, text)),
    remove: (name) => guard(() => disk.remove(name)),
  };
}
