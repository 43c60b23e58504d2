import { merge, Subscription } from 'rxjs';
import { placeOf, type Scope } from '../../engine/graph/scope';
import { type Fold } from '../../engine/reading/fold';
import { about } from '../../model/errors';
import { bottomOf, hasEdits, levelsOf, type CurrentRecord } from '../../model/format/layers';
import { recordSize, type StoredRecord } from '../../model/format/record';
import { timeOf, type Stamp } from '../../model/format/stamp';
import type { Engine, Feature } from '../feature';
import { foldUpTo, wouldChangeValue } from './old-edits';

/** Edits this young are left alone, so that one which reaches the disk after the fold is rare. */
const YOUNG = 30_000;
/** How long a key must be quiet. The tab that made its last edit goes first. */
const QUIET = 60_000;
const QUIET_ELSEWHERE = 90_000;
/** Edits that outweigh their value and this many characters are folded without waiting for quiet. */
const TOLERATED = 16 * 1024;
/** So are this many, since each costs time at start-up. */
const MAX_EDITS = 500;

/** After the compaction that a save sets off, which would copy the very records that a fold beats. */
const FIRST_LOOK = 2000;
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
  let isFolding = false;

  function watch(place: Place): void {
    watched.set(placeOf(place.scope, place), place);
    lookIn(FIRST_LOOK);
  }

  function lookIn(ms: number): void {
    if (!timer.closed || isFolding || watched.size === 0 || platform.isDestroyed) return;
    timer = time.after(ms).subscribe(look);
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

  function look(): void {
    timer.unsubscribe();
    const now = time.monotonic();
    looks = [
      ...looks.filter(({ at }) => at > now - 2 * QUIET_ELSEWHERE),
      { at: now, stamp: stamps.highest },
    ];
    const due: Place[] = [];
    for (const [id, place] of watched) {
      const top = rounds.change(() => topAt(place));
      if (!top) watched.delete(id);
      else if (!isDue(top)) continue;
      else if (rounds.change(() => foldAt(place))) due.push(place);
      // It is watched again after its next edit, or with the next encryption key or namespace.
      else if (isOlder(top.stamp, QUIET_ELSEWHERE)) watched.delete(id);
    }
    // The next look waits for the disk, so that a test on virtual time comes to an end.
    isFolding = due.length > 0;
    lookIn(LOOK_EVERY);
    if (!isFolding) return;
    void Promise.all(due.map(readAndFold)).then(() => {
      isFolding = false;
      lookIn(LOOK_EVERY);
    });
  }

  function topAt({ scope, key }: Place): CurrentRecord | undefined {
    const top = scope.records.winners.get(key);
    return hasEdits(top) ? top : undefined;
  }

  function foldAt(place: Place): Fold | undefined {
    const { scope, key } = place;
    const top = topAt(place);
    const cut = top && oldEditsOf(top).at(-1);
    return cut && spaces.at(scope.address) && foldUpTo(reader, slotAt(scope, key), top, cut);
  }

  /** Of two tabs' folds only one stays, so each must hold all that is saved, and nothing that is not. */
  async function readAndFold(place: Place): Promise<void> {
    const { scope, key } = place;
    const unheard = await disks.readUnheard(scope.address);
    if (!unheard || platform.isDestroyed) return;
    const isNews = (record: StoredRecord): boolean =>
      record.key === key && !scope.records.twinOf(record) && !scope.records.supersedes(record);
    if (unheard.some(isNews)) watched.delete(placeOf(scope, place));
    else rounds.change(() => saveFold(place));
  }

  function saveFold(place: Place): void {
    const { scope, key } = place;
    const [top, fold] = [topAt(place), foldAt(place)];
    if (!top || !fold || hasUnsaved(place, fold.record.stamp)) return;
    try {
      const record = writer.foldRecord({ ...fold, meta: clock.correct(fold.meta) });
      if (!wouldChangeValue(reader, top, fold, record)) graph.commit(scope, [record]);
    } catch (error) {
      watched.delete(placeOf(scope, place));
      platform.log.report(about('Folding', key, error));
    }
  }

  function hasUnsaved({ scope, key }: Place, upTo: Stamp): boolean {
    return disks
      .unsaved()
      .filter(({ address }) => address.id === scope.address.id)
      .some(({ records }) => records.some((record) => record.key === key && record.stamp <= upTo));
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
