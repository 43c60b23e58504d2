import type { BehaviorSubject } from 'rxjs';
import type { Meta, StoredRecord } from '../../model/format/record';
import type { ClockState } from '../../model/types';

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
  outlived?(record: StoredRecord): boolean;
  serverTime(): Promise<Date>;
  /** Saves what the next visit needs to know. */
  remember(): void;
  stop(): void;
}
