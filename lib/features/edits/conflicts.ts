import { toConflict, VALUE_REMOVED, type Outcome } from '../../engine/entries/outcome';
import type { Change } from '../../engine/graph/graph';
import { foldOf } from '../../engine/reading/fold';
import { isLocked, type Slot } from '../../engine/reading/slot';
import { about, StoreError, toStoreError } from '../../model/errors';
import { bottomOf, hasEdits, seenIn, type CurrentRecord } from '../../model/format/layers';
import { isTombstone, type StoredRecord } from '../../model/format/record';
import { joined } from '../../model/format/seen';
import type { Engine, Feature } from '../feature';

interface OwnEdit {
  readonly edit: StoredRecord;
  /** The stack up to the edit. What becomes of an edit never depends on the writes above it. */
  readonly level: CurrentRecord;
}

/**
 * Looks after this tab's edits when another tab's records arrive. An edit that was dropped is
 * reported. If only housekeeping has taken away the value below it, the whole value is saved.
 */
export function startConflicts({ platform, memory, writer }: Engine): Feature {
  const { stamps, clock, log } = platform;
  const { graph, reader, slotAt, rounds } = memory;
  const reported = new WeakSet<StoredRecord>();

  function report(slot: Slot, edit: StoredRecord, error?: StoreError): void {
    if (reported.has(edit)) return;
    reported.add(edit);
    const conflict = error ?? toConflict(VALUE_REMOVED, reader.editIn(edit, slot));
    // Not within the merge: an `onLog` that uses the store would find it half done.
    rounds.defer(() => log.report(about('Entry', slot.key, conflict)));
  }

  /** This tab's edits that no whole write has replaced. */
  function ownEditsIn(top: CurrentRecord | undefined): OwnEdit[] {
    const edits: OwnEdit[] = [];
    for (let level = top; level?.own?.kind === 'patch'; level = level.below) {
      if (stamps.isOwn(level.own.stamp)) edits.push({ edit: level.own, level });
    }
    return edits.reverse();
  }

  function tryOutcome(slot: Slot, top: CurrentRecord): Outcome | StoreError {
    try {
      return reader.outcomeAt(slot, top);
    } catch (error) {
      return toStoreError(error);
    }
  }

  /** Whether the value below these edits has expired or was evicted, migrated or sealed with another key. */
  function areStranded(slot: Slot, edits: readonly OwnEdit[]): boolean {
    const onValue = edits.filter(({ edit }) => edit.meta.on !== undefined);
    // Another tab may have begun a new value between two of them.
    if (onValue.some(({ level }) => level.kind === 'expire')) return true;
    const last = edits.at(-1);
    if (!last || last !== onValue.at(-1)) return false;
    const outcome = tryOutcome(slot, last.level);
    if (outcome instanceof Error) return isForeign(outcome);
    const expiry = clock.expiryOf(last.level.meta) ?? Infinity;
    return outcome.skipped.includes(last.edit) || expiry <= clock.correct(last.edit.meta).updatedAt;
  }

  function wereApplied(slot: Slot, before: CurrentRecord): boolean {
    const edits = ownEditsIn(before);
    return edits.length > 0 && !areStranded(slot, edits);
  }

  /** What the `news` has replaced stays replaced, also for a tab that gets the whole value first. */
  function saveWhole(slot: Slot, before: CurrentRecord, news: StoredRecord | undefined): boolean {
    const outcome = tryOutcome(slot, before);
    if (outcome instanceof Error || !outcome.held) return false;
    const seen = news ? joined(outcome.seen, seenIn(news)) : outcome.seen;
    const fold = foldOf(slot, before, { ...outcome, seen });
    graph.commit(slot.scope, [writer.foldRecord(fold, 'reseal')]);
    return true;
  }

  function review({ scope, key, before, after }: Change): void {
    const slot = slotAt(scope, key);
    const bottom = bottomOf(after);
    const droppedInFold = bottom?.meta.dropped;
    for (const { edit } of droppedInFold ? ownEditsIn(before) : []) {
      if (droppedInFold?.includes(edit.stamp)) {
        report(slot, edit, toConflict(DROPPED_ELSEWHERE, reader.editIn(edit, slot)));
      }
    }

    const edits = ownEditsIn(after);
    const [first, last] = [edits[0], edits.at(-1)];
    if (!before || !after || !first || !last) return;
    if (isLocked(slot)) {
      if (isTombstone(after)) for (const { edit } of edits) report(slot, edit);
      return;
    }
    // A first edit replaces no value that its tab cannot read, just as the call would not have.
    const found = first.edit.meta.on === undefined && tryOutcome(slot, first.level);
    if (found && isForeign(found)) {
      for (const { edit } of edits) {
        const made = reader.editIn(edit, slot);
        if (made) report(slot, edit, toConflict(found, made));
      }
      return;
    }
    if (areStranded(slot, edits)) {
      // A whole value takes the place of its last edit, so it would lose to what is above that.
      if (bottom && last.edit.stamp < bottom.stamp) {
        report(slot, last.edit, toConflict(REWRITTEN, reader.editIn(last.edit, slot)));
      } else if (wereApplied(slot, before) && saveWhole(slot, before, bottom)) return;
    }
    const outcome = tryOutcome(slot, after);
    for (const { record, error } of outcome instanceof Error ? [] : outcome.dropped) {
      if (error.code === 'conflict' && stamps.isOwn(record.stamp)) report(slot, record, error);
    }
  }

  graph.received$.subscribe((change) => {
    if (hasEdits(change.before) || hasEdits(change.after)) review(change);
  });
  return {};
}

/** Whether the value needs another key or newer code. */
function isForeign(outcome: Outcome | StoreError): boolean {
  return outcome instanceof Error && ['wrong-key', 'migration-failed'].includes(outcome.code);
}

const DROPPED_ELSEWHERE = new StoreError('conflict', 'It did not fit what another write had left.');
const REWRITTEN = new StoreError('conflict', 'Another tab has migrated or re-sealed the value.');
