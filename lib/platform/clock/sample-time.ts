import {
  catchError,
  concatMap,
  defer,
  filter,
  first,
  from,
  map,
  take,
  takeUntil,
  type Observable,
  type ObservableInput,
} from 'rxjs';
import { timeOf } from '../../model/instant';
import type { Time } from '../device/device';

export interface TimeServers {
  readonly urls: readonly string[];
  readonly request: (url: string, timeout: number) => ObservableInput<Date | null>;
  readonly timeout: number;
  /** How long a sample is trusted. */
  readonly ttl: number;
}

export interface Sample {
  /** The server's time at the moment the sample is emitted. */
  readonly time: number;
  readonly roundTrip: number;
}

/** Asks each URL in turn, and emits the first sound answer, or `null` if there is none. */
export function sampleTime(servers: TimeServers, time: Time): Observable<Sample | null> {
  return from(servers.urls).pipe(
    concatMap((url) => ask(url, servers, time)),
    first(null, null),
  );
}

function ask(url: string, { request, timeout }: TimeServers, time: Time): Observable<Sample> {
  const sent = time.monotonic();
  return defer(() => request(url, timeout)).pipe(
    takeUntil(time.after(timeout)),
    take(1),
    map((answer) => {
      const roundTrip = time.monotonic() - sent;
      return { time: Math.round((timeOf(answer) ?? NaN) + roundTrip / 2), roundTrip };
    }),
    // A blocked page, as under `confirm()`, may get a stale answer before its overdue timer.
    filter((sample) => !Number.isNaN(sample.time) && sample.roundTrip <= timeout),
    catchError(() => []),
  );
}
