import type { Batch } from '../../../model/format/batch';
import { decodeSlices, encodeCommit } from '../../../model/format/commit-text';
import type { StoredRecord } from '../../../model/format/record';
import { RecordSet } from '../../../model/format/record-set';
import type { Journal, JournalItem } from './journal';
import { isOldTombstone } from '../layout';
import { segments } from '../../../platform/backends/segments';

const KB = 1024;

const SMALL = 8 * KB;
const TOLERATED_WASTE = 64 * KB;

/** A scope of up to this size is rewritten whole, which keeps its keys in order. */
const SMALL_SCOPE = 256 * KB;
const MAX_SMALL_ITEMS = 32;
const LONGEST_OUTLINE = 32;

export interface CompactionContext {
  readonly journal: Pick<Journal, 'read' | 'append' | 'remove' | 'holdsMore'>;
  /** The confirmed time, or `-Infinity` while there is none. */
  readonly now: number;
  /** Removals that a full disk has refused, and that wait in a spill. */
  readonly spilled?: readonly StoredRecord[];
  /** Lets the page breathe. Rejects to end the work. */
  readonly pause: () => Promise<void>;
}

interface Input {
  readonly item: JournalItem;
  readonly records: StoredRecord[];
}

export function isWorthCompacting(items: readonly JournalItem[], liveSize: number): boolean {
  const small = items.filter((item) => item.size < SMALL);
  const size = items.reduce((sum, item) => sum + item.size, 0);
  return small.length > MAX_SMALL_ITEMS || size > 1.5 * liveSize + TOLERATED_WASTE;
}

/** What to remember of a commit, so that it need not be read to see that it has been replaced. */
export function outlineOf(batches: readonly Pick<Batch, 'records'>[]): JournalItem['outline'] {
  const records = batches.flatMap((batch) => batch.records);
  if (records.length > LONGEST_OUTLINE) return undefined;
  return records.map((record) => ({ ...record, payload: '' }));
}

/**
 * The items whose every record is beaten by one that this tab has saved, by their outlines. That
 * cannot be told of an edit: the fold that holds it may have lost to another tab's.
 */
export function replacedItems(items: readonly JournalItem[]): JournalItem[] {
  const merged = RecordSet.of(items.flatMap(({ outline }) => outline ?? []));
  const isReplaced = (record: StoredRecord): boolean =>
    record.kind !== 'patch' && !merged.twinOf(record);
  return items.filter(({ outline }) => outline?.every(isReplaced));
}

/**
 * Rewrites the commits of one scope and generation without their superseded records. It needs no
 * key and no lock, and is safe at any interruption: a record leaves the disk only when a higher
 * one was read from the disk, or after this very run has written a new copy of it.
 */
export async function compact(
  items: readonly JournalItem[],
  context: CompactionContext,
): Promise<void> {
  const { journal, pause } = context;
  const merged = new RecordSet();
  const doubled = new Set<StoredRecord>();
  const inputs: Input[] = [];
  let withOld: JournalItem | undefined;
  for (const item of items) {
    const text = await journal.read(item.name);
    if (text === null) continue;
    const records: StoredRecord[] = [];
    for (const slice of decodeSlices(text)) {
      for (const record of slice) {
        const twin = merged.twinOf(record);
        if (twin) doubled.add(twin);
        else merged.add(record);
        if (isOldTombstone(record, context.now)) withOld = item;
        records.push(record);
      }
      await pause();
    }
    inputs.push({ item, records });
  }
  const found = inputs.map(({ item }) => item);
  // Another tab is compacting. It may have removed a value that was read here, and its tombstone.
  if (found.length < items.length) return compact(found, context);

  // No tombstone is dropped while a commit that was not read may hold the value under it.
  const mayDrop = withOld && !(await journal.holdsMore(withOld.address, items));
  const now = mayDrop ? context.now : -Infinity;
  const rest = await removeDead(inputs, merged, context);
  const { stale, kept } = await choose(rest, merged, doubled, { ...context, now });
  const [first] = stale;
  if (!first) return;
  for (const segment of segments(kept)) {
    await pause();
    await journal.append(first.address, first.generation, encodeCommit(segment, first.generation));
  }
  await Promise.all(stale.map(({ name }) => journal.remove(name)));
}

/** Items with nothing left to keep go first, since a full disk has no room for copies until then. */
async function removeDead(
  inputs: readonly Input[],
  merged: RecordSet,
  { journal, pause, spilled = [] }: CompactionContext,
): Promise<Input[]> {
  const removals = RecordSet.of(spilled);
  // A spilled removal that has just been saved must stay: its spill is about to go.
  const isDead = (record: StoredRecord): boolean =>
    !merged.twinOf(record) || (removals.supersedes(record) && !removals.twinOf(record));
  const dead = new Set<Input>();
  for (const input of inputs) {
    if (input.records.length > 0 && input.records.every(isDead)) dead.add(input);
    await pause();
  }
  await Promise.all([...dead].map(({ item }) => journal.remove(item.name)));
  return inputs.filter((input) => !dead.has(input));
}

/** Which items to replace, and the records that their replacement must hold. */
async function choose(
  inputs: readonly Input[],
  merged: RecordSet,
  doubled: ReadonlySet<StoredRecord>,
  { now, pause }: CompactionContext,
): Promise<{ stale: JournalItem[]; kept: Iterable<StoredRecord> }> {
  const stale: JournalItem[] = [];
  const kept = new Set<StoredRecord>();
  const beaten = new Set<string>();
  // Both copies of a doubled record are rewritten, or two tabs could each trust the other's copy.
  const isSettled = (record: StoredRecord): boolean =>
    merged.twinOf(record) === record && !doubled.has(record) && !isOldTombstone(record, now);
  const isWhole = merged.size < SMALL_SCOPE;
  let hasGarbage = false;
  for (const { item, records } of inputs) {
    const settled = records.every(isSettled);
    hasGarbage ||= !settled;
    if (!settled || isWhole || item.size < SMALL) stale.push(item);
    for (const record of stale.at(-1) === item ? records : []) {
      const twin = merged.twinOf(record);
      if (twin) kept.add(twin);
      else beaten.add(record.key);
    }
    await pause();
  }
  const edited = [...merged.keysWithLayers()];
  // Until the removals are done, a tombstone still has its value to hold down. And without it, the
  // edits above it would seem to have lost their value.
  const isNeeded = (record: StoredRecord): boolean =>
    !isOldTombstone(record, now) ||
    (record.kind === 'clear'
      ? beaten.size > 0 || edited.some((key) => key.startsWith(record.key))
      : beaten.has(record.key) || edited.includes(record.key));
  return { stale: hasGarbage || stale.length > 1 ? stale : [], kept: [...kept].filter(isNeeded) };
}
