import { defer, Observable, type ObservableInput } from 'rxjs';
import type { Port } from '../store/port';

/** Like `defer`, but once the store has told of all that has changed, and in the app's zone. */
export function afterRound<T>(
  { deliver }: Pick<Port, 'deliver'>,
  make: () => ObservableInput<T>,
): Observable<T> {
  return new Observable((subscriber) =>
    deliver(() => {
      if (!subscriber.closed) defer(make).subscribe(subscriber);
    }),
  );
}
