import { bottomOf, type CurrentRecord } from '../../model/format/layers';
import type { Meta } from '../../model/format/record';
import { shortened } from '../../model/format/seen';
import type { Versioned } from '../entries/migrate';
import type { Outcome } from '../entries/outcome';
import type { Slot } from './slot';

/** A fold names this many dropped edits, so that a tab which slept through the drop can report it. */
const MAX_DROPPED = 20;

/** A value in a new form, to be saved just above the records that it was made from. */
export interface Fold {
  readonly slot: Slot;
  /** The highest of those records. */
  readonly record: CurrentRecord;
  /** Without one, the records have left no value. */
  readonly saved: Versioned | undefined;
  readonly meta: Meta;
}

/** The outcome of the edits up to `record` as one value, with the note of which edits it holds. */
export function foldOf(slot: Slot, record: CurrentRecord, { held, seen, dropped }: Outcome): Fold {
  const earlier = bottomOf(record)?.meta.dropped ?? [];
  const stamps = [...earlier, ...dropped.map((one) => one.record.stamp)].slice(-MAX_DROPPED);
  const note = { holds: shortened(seen), dropped: stamps.length > 0 ? stamps : undefined };
  return { slot, record, saved: held, meta: { ...(held ?? record).meta, ...note } };
}
