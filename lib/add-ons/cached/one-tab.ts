import { Observable } from 'rxjs';
import type { AnyContextStore } from '../../api';
import type { StoreError } from '../../model/errors';

/**
 * Subscribes to `work` in one tab at a time. Tabs that wait too long for the holder queue for a
 * second lock, so that only one of them takes over. Where no lock can be had, it runs without.
 * `work` gets the number of its lock, which a later call can start from as `firstTurn`.
 */
export function inOneTab<T>(
  store: Pick<AnyContextStore, 'exclusive'>,
  name: string,
  work: (turn: number) => Observable<T>,
  firstTurn = 0,
): Observable<T> {
  return new Observable((subscriber) => {
    const ended = new Promise<void>((resolve) => subscriber.add(() => resolve()));
    const run = (turn: number): Promise<void> => {
      if (!subscriber.closed) work(turn).subscribe(subscriber);
      return ended;
    };
    const queue = (turn: number): void => {
      // A key may be as long as a lock's name. Names that are cut alike only wait for each other.
      const lock = `rxcs:cached:${turn}:${name}`.slice(0, 1024);
      store
        .exclusive(lock, () => run(turn))
        .catch((error: unknown) => {
          if (subscriber.closed) return;
          if ((error as StoreError).code === 'lock-timeout') queue(turn + 1);
          else void run(turn);
        });
    };
    queue(firstTurn);
  });
}
