import type { StoredRecord } from '../../model/format/record';
import type { Clock } from '../../platform/clock/clock';

/** `hidden` is over on a clock that the server has yet to confirm; `gone` is over for good. */
export type Life = 'live' | 'hidden' | 'gone';

export function lifeOf(record: StoredRecord, clock: Clock): Life {
  if (record.meta.expiry === null || !clock.hasExpired(record)) return 'live';
  return clock.isConfirmed ? 'gone' : 'hidden';
}
