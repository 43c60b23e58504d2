import { merge, Subscription } from 'rxjs';
import { isSameVersion } from '../../engine/entries/migrate';
import { placeOf, type Scope } from '../../engine/graph/scope';
import { foldOf, type Fold } from '../../engine/reading/fold';
import { isLocked } from '../../engine/reading/slot';
import { about } from '../../model/errors';
import { bottomOf, hasEdits, levelsOf, stack, type CurrentRecord } from '../../model/format/layers';
import { isTombstone, recordSize, type StoredRecord } from '../../model/format/record';
import { timeOf, type Stamp } from '../../model/format/stamp';
import { isEqual } from '../../model/values/equal';
import type { Engine, Feature } from '../feature';

/** Edits this young are left alone, so that one which reaches the disk after the fold is rare. */
const YOUNG = 30_000;
/** How long a key must be quiet. The tab that made its last edit goes first. */
const QUIET = 60_000;
const QUIET_ELSEWHERE = 90_000;
/** Edits that outweigh their value and this many characters are folded without waiting for quiet. */
const TOLERATED = 16 * 1024;
/** So are this many, since each costs time at start-up. */
const MAX_EDITS = 500;

const FIRST_LOOK = 1000;
const LOOK_EVERY = 10_000;

interface Place {
  readonly scope: Scope;
  readonly key: string;
}

/** Replaces a key's old edits by the value that they come to, which bounds the disk and the start-up. */
export function startFolding({ platform, memory, disks, writer }: Engine): Feature {
  const { stamps, clock, keyring } = platform;
  const { time } = platform.device;
  const { graph, reader, rounds, spaces, slotAt } = memory;
  /** The keys with edits that are still to be looked at. */
  const watched = new Map<string, Place>();
  /** The highest stamp at each look. It tells an edit's age where the device's clock has gone back. */
  let looks: { readonly at: number; readonly stamp: Stamp }[] = [];
  let timer = Subscription.EMPTY;

  function watch(place: Place): void {
    watched.set(placeOf(place.scope, place), place);
    if (timer.closed) lookIn(FIRST_LOOK);
  }

  function lookIn(ms: number): void {
    if (!platform.isDestroyed) timer = time.after(ms).subscribe(() => void look());
  }

  function isOlder(stamp: Stamp, age: number): boolean {
    const before = time.monotonic() - age;
    return (
      timeOf(stamp) <= time.now() - age ||
      looks.some((one) => one.at <= before && stamp <= one.stamp)
    );
  }

  function isDue(top: CurrentRecord): boolean {
    if (isOlder(top.stamp, stamps.isOwn(top.stamp) ? QUIET : QUIET_ELSEWHERE)) return true;
    const old = oldEditsOf(top);
    const weight = old.reduce((sum, level) => sum + recordSize(level), 0);
    const bottom = bottomOf(top);
    return old.length > MAX_EDITS || weight > Math.max(TOLERATED, bottom ? recordSize(bottom) : 0);
  }

  function oldEditsOf(top: CurrentRecord): CurrentRecord[] {
    return levelsOf(top).filter((level) => hasEdits(level) && isOlder(level.stamp, YOUNG));
  }

  async function look(): Promise<void> {
    const now = time.monotonic();
    looks = [
      ...looks.filter(({ at }) => at > now - 2 * QUIET_ELSEWHERE),
      { at: now, stamp: stamps.highest },
    ];
    const due: Place[] = [];
    for (const [id, place] of watched) {
      const top = place.scope.parsed.winners.get(place.key);
      if (!top || !hasEdits(top)) watched.delete(id);
      else if (isDue(top)) due.push(place);
    }
    if (watched.size > 0) lookIn(LOOK_EVERY);
    const judged = due.filter((place) => rounds.change(() => foldAt(place)));
    // A key that cannot be folded now is watched again after its next edit, or with the next key.
    for (const place of due) {
      if (!judged.includes(place) && isQuiet(place)) watched.delete(placeOf(place.scope, place));
    }
    if (judged.length === 0) return;

    // Of two tabs' folds only one stays, so each must hold all that is saved, and nothing that is not.
    const unheard = (await disks.flush()) && (await disks.lookForNews());
    if (!unheard || platform.isDestroyed) return;
    rounds.change(() => {
      for (const place of judged) {
        const { scope, key } = place;
        const isNews = (record: StoredRecord): boolean =>
          record.key === key && !scope.records.twinOf(record) && !scope.records.supersedes(record);
        if (unheard(scope.address).some(isNews)) watched.delete(placeOf(scope, place));
        else fold(place);
      }
    });
  }

  function isQuiet({ scope, key }: Place): boolean {
    return isOlder(scope.parsed.winners.get(key)?.stamp ?? '', QUIET_ELSEWHERE);
  }

  /** The fold of a key's old edits, if this tab can judge them. */
  function foldAt({ scope, key }: Place): Fold | undefined {
    const slot = slotAt(scope, key);
    const top = scope.records.winners.get(key);
    const cut = top && oldEditsOf(top).at(-1);
    if (!cut || isLocked(slot) || !spaces.at(scope.address)) return undefined;
    try {
      const outcome = reader.outcomeAt(slot, cut);
      const { held, history, isFinal } = outcome;
      const isDeclaredAlike =
        !held || !slot.entry || isSameVersion(held.version, slot.entry.version);
      const isReadable = isTombstone(top) || reader.open(slot, top).state === 'present';
      return history && isFinal && isDeclaredAlike && isReadable
        ? foldOf(slot, cut, outcome)
        : undefined;
    } catch {
      // Whoever reads the key is told why it cannot be read.
      return undefined;
    }
  }

  /** A fold forgets how rows have moved, so it waits while a younger edit depends on knowing that. */
  function changesNothing({ slot, record: cut }: Fold, record: StoredRecord): boolean {
    const top = slot.scope.records.winners.get(slot.key);
    if (!top || top === cut) return true;
    const levels = levelsOf(top);
    const young = levels.slice(levels.indexOf(cut) + 1);
    const refolded = young.reduce<CurrentRecord>(
      (below, level) => stack(below, level.own ?? level, ''),
      record,
    );
    const [now, then] = [reader.outcomeAt(slot, top), reader.outcomeAt(slot, refolded)];
    return isEqual(now.held?.content.value, then.held?.content.value);
  }

  function fold(place: Place): void {
    const found = foldAt(place);
    try {
      const record = found && writer.foldRecord({ ...found, meta: clock.correct(found.meta) });
      if (record && changesNothing(found, record)) graph.commit(place.scope, [record]);
    } catch (error) {
      platform.log.report(about('Folding', place.key, error));
    }
  }

  graph.edited$.subscribe(watch);
  merge(keyring.changed$, spaces.opened$).subscribe(() => {
    for (const scope of graph.loadedScopes()) {
      for (const key of scope.parsed.keysWithLayers()) watch({ scope, key });
    }
  });
  platform.running.add(() => timer.unsubscribe());
  return {};
}
