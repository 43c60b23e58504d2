import type { Clock } from '../../platform/clock/clock';
import type { Meta, StoredRecord } from '../../model/format/record';

/** `hidden` is over on a clock that the server has yet to confirm; `gone` is over for good. */
export type Life = 'live' | 'hidden' | 'gone';

/** When a value ends, on the store's clock. */
export function expiryOf(meta: Meta, clock: Clock): number | null {
  return clock.expiryOf(meta);
}

export function lifeOf(record: StoredRecord, clock: Clock): Life {
  if (record.meta.expiry === null || !clock.hasExpired(record)) return 'live';
  return clock.isConfirmed ? 'gone' : 'hidden';
}
