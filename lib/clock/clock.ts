import type { BehaviorSubject } from 'rxjs';
import type { Meta, StoredRecord } from '../model/record';
import type { ClockState } from '../model/types';

/** `hidden` is over on a clock that the server has yet to confirm; `gone` is over for good. */
export type Life = 'live' | 'hidden' | 'gone';

/** The store's time: the server's where one is configured, else the device's. */
export interface Clock {
  /** Replays the offset, and emits whenever expiries must be judged anew. */
  readonly state$: BehaviorSubject<ClockState>;
  /** As of the last `now()`: the offset that is assumed, or `null` if the time is confirmed. */
  readonly guess: number | null;
  /** Called once the store is whole. Until then the clock calls none of the app's code. */
  start?(): void;
  now(): number;
  /** Replaces guessed times once the clock is confirmed. Else returns `meta` itself. */
  correct(meta: Meta): Meta;
  /** Whether a record that `now()` calls live expired before the device's clock was set back. */
  outlived(record: StoredRecord): boolean;
  serverTime(): Promise<Date>;
  /** Saves what the next visit needs to know. */
  remember(): void;
  stop(): void;
}

export function lifeOf(record: StoredRecord, clock: Clock): Life {
  if (record.meta.expiry === null) return 'live';
  const now = clock.now();
  if ((clock.correct(record.meta).expiry ?? Infinity) > now && !clock.outlived(record)) {
    return 'live';
  }
  return clock.guess === null ? 'gone' : 'hidden';
}
