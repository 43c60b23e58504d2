import { isSameVersion } from '../../engine/entries/migrate';
import { foldOf, type Fold } from '../../engine/reading/fold';
import type { Reader } from '../../engine/reading/reader';
import { isLocked, type Slot } from '../../engine/reading/slot';
import { levelsOf, stack, type CurrentRecord } from '../../model/format/layers';
import { isTombstone, type StoredRecord } from '../../model/format/record';
import { isEqual } from '../../model/values/equal';

/** The fold of a stack's edits up to `cut`, if this tab can judge them. */
export function foldUpTo(
  reader: Reader,
  slot: Slot,
  top: CurrentRecord,
  cut: CurrentRecord,
): Fold | undefined {
  if (isLocked(slot)) return undefined;
  try {
    const outcome = reader.outcomeAt(slot, cut);
    const { held, history, isFinal } = outcome;
    const isDeclaredAlike = !held || !slot.entry || isSameVersion(held.version, slot.entry.version);
    const isReadable = isTombstone(top) || reader.open(slot, top).state === 'present';
    // Without a history, every edit was skipped.
    return history && isFinal && isDeclaredAlike && isReadable
      ? foldOf(slot, cut, outcome)
      : undefined;
  } catch {
    // Whoever reads the key is told why it cannot be read.
    return undefined;
  }
}

/** A fold forgets how rows have moved. This tells whether a younger edit depends on knowing that. */
export function wouldChangeValue(
  reader: Reader,
  top: CurrentRecord,
  { slot, record: cut }: Fold,
  folded: StoredRecord,
): boolean {
  if (top === cut) return false;
  const levels = levelsOf(top);
  const refolded = levels
    .slice(levels.indexOf(cut) + 1)
    .reduce<CurrentRecord>((below, level) => stack(below, level.own ?? level, ''), folded);
  const valueAt = (level: CurrentRecord): unknown =>
    reader.outcomeAt(slot, level).held?.content.value;
  return !isEqual(valueAt(top), valueAt(refolded));
}
