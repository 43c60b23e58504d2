import type { BehaviorSubject } from 'rxjs';
import type { Estimate } from '../../model/format/estimate';
import type { Meta, StoredRecord } from '../../model/format/record';
import type { ClockState } from '../../model/types';

/** The store's time: the server's where one is configured, else the device's. */
export interface Clock {
  /** Replays the offset, and emits whenever expiries must be judged anew. */
  readonly state$: BehaviorSubject<ClockState>;
  /** Whether the last `now()` is sure enough to remove values by. */
  readonly isConfirmed: boolean;
  /** Whether a time server is being asked, and has not failed since its last answer. */
  readonly expectsAnswer: boolean;
  /** What the last `now()` rests on, for a new write to carry. `null` if it is confirmed. */
  readonly estimate: Estimate | null;
  /** Called once the store is whole. Until then the clock calls none of the app's code. */
  start(): void;
  now(): number;
  /** Replaces estimated times once the clock is confirmed. Else returns `meta` itself. */
  correct(meta: Meta): Meta;
  /** When a value ends on this clock, or `null` if it never does. */
  expiryOf(meta: Meta): number | null;
  /** Reads the time, and says whether the record's expiry has passed. */
  hasExpired(record: StoredRecord): boolean;
  serverTime(): Promise<Date>;
  /** Saves what the next visit needs to know. */
  remember(): void;
  stop(): void;
}
