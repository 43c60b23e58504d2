import { Observable } from 'rxjs';
import type { Port } from '../../store/port';

/** A lock that is free is granted well within this. */
const LOCK_WAIT = 5000;

/**
 * Which users are active in a tab. Each tab holds or awaits its user's Web Lock. A frozen tab keeps
 * it though it runs no timer, and a crashed one loses it.
 */
export interface Presence {
  /** The user is present while this is subscribed to. */
  readonly of: (user: string) => Observable<never>;
  /** Runs `task` unless the user is present. Resolves to whether it ran. */
  readonly ifAbsent: (user: string, task: () => Promise<void>) => Promise<boolean>;
}

export function createPresence({ page: { locks, time }, storeName }: Port): Presence {
  const nameOf = (user: string): string => `rxcs:${JSON.stringify([storeName, 'active', user])}`;
  return {
    of: (user) =>
      new Observable((subscriber) => {
        const controller = new AbortController();
        const left = new Promise<void>((resolve) => subscriber.add(resolve));
        // It rejects if the user leaves first. A browser that refuses it refuses `ifAbsent` too.
        locks?.request(nameOf(user), { signal: controller.signal }, () => left).catch(() => null);
        return () => controller.abort();
      }),

    async ifAbsent(user, task) {
      if (!locks) return task().then(() => true);
      const controller = new AbortController();
      const timer = time.after(LOCK_WAIT).subscribe(() => controller.abort());
      try {
        await locks.request(nameOf(user), { signal: controller.signal }, () => {
          timer.unsubscribe();
          return task();
        });
        return true;
      } catch (error) {
        if (controller.signal.aborted) return false;
        throw error;
      } finally {
        timer.unsubscribe();
      }
    },
  };
}
