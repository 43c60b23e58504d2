import type { Clock } from '../../platform/clock/clock';
import { endOf, type Meta, type StoredRecord } from '../../model/format/record';

/** `hidden` is over on a clock that the server has yet to confirm; `gone` is over for good. */
export type Life = 'live' | 'hidden' | 'gone';

/** When a value ends, on the store's clock. */
export function expiryOf(meta: Meta, clock: Clock): number | null {
  return endOf(clock.correct(meta), clock.guess);
}

export function lifeOf(record: StoredRecord, clock: Clock): Life {
  if (record.meta.expiry === null) return 'live';
  const now = clock.now();
  if ((expiryOf(record.meta, clock) ?? Infinity) > now && !clock.outlived?.(record)) return 'live';
  return clock.guess === null ? 'gone' : 'hidden';
}
