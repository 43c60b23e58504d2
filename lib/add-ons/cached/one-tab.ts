import { Observable } from 'rxjs';
import type { AnyContextStore } from '../../api';
import type { StoreError } from '../../model/errors';

/**
 * Subscribes to `work$` in one tab at a time. Tabs that wait too long for the holder queue for a
 * second lock, so that only one of them takes over. Where no lock can be had, it runs without.
 */
export function inOneTab<T>(
  store: Pick<AnyContextStore, 'exclusive'>,
  name: string,
  work$: Observable<T>,
): Observable<T> {
  return new Observable((subscriber) => {
    const ended = new Promise<void>((resolve) => subscriber.add(() => resolve()));
    const run = (): Promise<void> => {
      if (!subscriber.closed) work$.subscribe(subscriber);
      return ended;
    };
    const queue = (turn: number): void => {
      // A key may be as long as a lock's name. Names that are cut alike only wait for each other.
      store.exclusive(`rxcs:cached:${turn}:${name}`.slice(0, 1024), run).catch((error: unknown) => {
        if (subscriber.closed) return;
        if ((error as StoreError).code === 'lock-timeout') queue(turn + 1);
        else void run();
      });
    };
    queue(0);
  });
}
