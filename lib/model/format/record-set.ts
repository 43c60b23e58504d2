import { PrefixMap, PrefixSearch } from '../prefixes';
import { FoldedEdits } from './folded-edits';
import { beats, bottomOf, layersOf, stack, type CurrentRecord } from './layers';
import { isCopy, isLayer, isTombstone, recordSize, type StoredRecord } from './record';
import { isDerived, type Stamp } from './stamp';

export type { CurrentRecord };

export type OnChange = (
  key: string,
  before: CurrentRecord | undefined,
  after: CurrentRecord | undefined,
) => void;

/**
 * The merge rule: each key has its highest whole value or tombstone, and the drafts and patches
 * above that. The outcome is the same in any order, and however often a record is added.
 */
export class RecordSet {
  readonly winners = new Map<string, CurrentRecord>();
  readonly clears = new PrefixMap<StoredRecord>();
  /** Set once a record should leave the disk soon, as a value that lost to a removal or a rewrite. */
  buried = false;
  readonly #onChange: OnChange | undefined;
  /** By key and stamp, the drafts and patches that are kept. The copies among them are in no stack. */
  readonly #layers = new Map<string, Map<Stamp, StoredRecord>>();
  readonly #folded = new FoldedEdits();
  /** Made at the first clear. */
  #search: { readonly winners: PrefixSearch; readonly clears: PrefixSearch } | undefined;

  constructor(onChange?: OnChange) {
    this.#onChange = onChange;
  }

  /** About how many characters the kept records take. */
  get size(): number {
    return this.records().reduce((size, record) => size + recordSize(record), 0);
  }

  get isEmpty(): boolean {
    return this.winners.size === 0 && this.clears.size === 0;
  }

  static of(records: Iterable<StoredRecord>): RecordSet {
    const set = new RecordSet();
    for (const record of records) set.add(record);
    return set;
  }

  /** The records of these batches, without those that others among them supersede. */
  static merge(batches: readonly { records: readonly StoredRecord[] }[]): StoredRecord[] {
    return RecordSet.of(batches.flatMap(({ records }) => records)).records();
  }

  add(record: StoredRecord): void {
    const { key, kind, stamp } = record;
    const current = this.winners.get(key);
    if (this.clears.size > 0 && stamp <= this.clearedAt(key)) {
      this.buried ||= !isTombstone(record);
    } else if (kind === 'clear') {
      this.#clear(record);
    } else if (current && this.supersedes(record)) {
      const bottom = bottomOf(current);
      if (bottom && bottom.stamp !== stamp) this.#bury(record, bottom);
      if (bottom?.meta.holds) this.#folded.add(bottom, record);
    } else if (isLayer(record)) {
      this.#addLayer(current, record);
    } else if (record.meta.holds) {
      // Each edit is then either on top of this fold, or among those that it has replaced.
      const edits = [...this.#folded.of(bottomOf(current), record), ...this.#layersAt(key)];
      this.#addWhole(current, record);
      for (const edit of edits) this.add(edit);
    } else {
      this.#addWhole(current, record);
    }
  }

  /** The stamp of the newest clear that covers `key`, or the empty string. */
  clearedAt(key: string): Stamp {
    let stamp = '';
    for (const clear of this.clears.covering(key)) if (clear.stamp > stamp) stamp = clear.stamp;
    return stamp;
  }

  /** The kept record with the key and stamp of `record`. */
  twinOf({ kind, key, stamp }: StoredRecord): StoredRecord | undefined {
    const whole = kind === 'clear' ? this.clears.get(key) : bottomOf(this.winners.get(key));
    return whole?.stamp === stamp ? whole : this.#layers.get(key)?.get(stamp);
  }

  /** Whether a kept record makes `record` pointless. */
  supersedes(record: StoredRecord): boolean {
    const bottom = record.kind === 'clear' ? undefined : bottomOf(this.winners.get(record.key));
    if (bottom && beats(bottom, record)) return true;
    return this.clears.size > 0 && this.clearedAt(record.key) >= record.stamp;
  }

  records(): StoredRecord[] {
    const records = [...this.clears.values()];
    for (const winner of this.winners.values()) {
      const bottom = bottomOf(winner);
      if (bottom) records.push(bottom);
      if (this.#layers.size > 0) {
        for (const layer of this.#layersAt(winner.key)) records.push(layer);
      }
    }
    // A copy can be here before its edit, or without it if that is damaged.
    for (const key of this.#layers.keys()) {
      if (!this.winners.has(key)) records.push(...this.#layersAt(key));
    }
    return records;
  }

  keysWithLayers(): Iterable<string> {
    return this.#layers.keys();
  }

  /** A key's drafts and patches, and their copies. */
  #layersAt(key: string): Iterable<StoredRecord> {
    return this.#layers.get(key)?.values() ?? [];
  }

  /** Takes the drafts and patches above `stamp` off a key's stack. */
  takeAbove(key: string, stamp: Stamp): StoredRecord[] {
    const above = [...this.#layersAt(key)].filter((layer) => layer.stamp > stamp);
    this.#restack(key, bottomOf(this.winners.get(key)), (layer) => layer.stamp <= stamp);
    return above;
  }

  /** For a storage that nothing else writes to, where a tombstone has nothing to beat. */
  forget({ kind, key }: StoredRecord): void {
    if (kind === 'clear') this.#dropClear(key);
    else this.#restack(key, undefined, () => false);
  }

  #addWhole(current: CurrentRecord | undefined, record: StoredRecord): void {
    const { key } = record;
    if (current) this.#bury(current.own ?? current, record);
    if (this.#layers.has(key)) this.#restack(key, record, (layer) => !beats(record, layer));
    else this.#put(key, record);
  }

  #addLayer(current: CurrentRecord | undefined, record: StoredRecord): void {
    const { key, stamp } = record;
    const layers = this.#layers.get(key) ?? new Map<Stamp, StoredRecord>();
    if (layers.has(stamp)) return;
    this.#layers.set(key, layers.set(stamp, record));
    if (isCopy(record)) {
      if (record.kind === 'draft') keepLastWholeCopy(layers);
      return;
    }
    // The levels below the new one stay the same objects, so what was worked out for them still holds.
    const above: StoredRecord[] = [];
    let below = current;
    for (; below?.own && below.own.stamp > stamp; below = below.below) above.push(below.own);
    this.#put(key, this.#stackAll(below, [record, ...above.reverse()]));
  }

  #clear(clear: StoredRecord): void {
    const search = (this.#search ??= {
      winners: new PrefixSearch(this.winners),
      clears: new PrefixSearch(this.clears),
    });
    for (const prefix of search.clears.keysUnder(clear.key)) {
      if ((this.clears.get(prefix)?.stamp ?? '') < clear.stamp) this.#dropClear(prefix);
    }
    this.clears.set(clear.key, clear);
    search.clears.added(clear.key);
    const isKept = ({ stamp }: StoredRecord): boolean => stamp > clear.stamp;
    for (const key of search.winners.keysUnder(clear.key)) {
      const winner = this.winners.get(key);
      if (!winner) continue;
      const bottom = bottomOf(winner);
      if (bottom && layersOf(winner).every(isKept)) continue;
      this.#bury(winner.base ?? winner, clear);
      this.#restack(key, bottom && isKept(bottom) ? bottom : undefined, isKept);
    }
  }

  #dropClear(prefix: string): void {
    this.clears.delete(prefix);
    this.#search?.clears.removed(prefix);
  }

  #restack(
    key: string,
    bottom: StoredRecord | undefined,
    isKept: (layer: StoredRecord) => boolean,
  ): void {
    const layers = this.#layers.get(key);
    for (const layer of this.#layersAt(key)) if (!isKept(layer)) layers?.delete(layer.stamp);
    if (layers?.size === 0) this.#layers.delete(key);
    const kept = layersOf(this.winners.get(key)).filter(({ stamp }) => layers?.has(stamp));
    this.#put(key, this.#stackAll(bottom, kept));
  }

  #stackAll(below: CurrentRecord | undefined, layers: StoredRecord[]): CurrentRecord | undefined {
    return layers.reduce(
      (top, layer) => stack(top, layer, top ? '' : this.clearedAt(layer.key)),
      below,
    );
  }

  #bury(loser: StoredRecord, winner: StoredRecord): void {
    this.buried ||= !isTombstone(loser) && (isTombstone(winner) || isDerived(winner.stamp));
  }

  #put(key: string, after: CurrentRecord | undefined): void {
    const before = this.winners.get(key);
    if (after) this.winners.set(key, after);
    else this.winners.delete(key);
    if (!after) this.#search?.winners.removed(key);
    else if (!before) this.#search?.winners.added(key);
    this.#onChange?.(key, before, after);
  }
}

/** An older release reads the last whole copy, and none below it. */
function keepLastWholeCopy(layers: Map<Stamp, StoredRecord>): void {
  const copies = [...layers.values()].filter((layer) => layer.kind === 'draft' && isCopy(layer));
  const stamps = copies.map(({ stamp }) => stamp).sort();
  for (const stamp of stamps.slice(0, -1)) layers.delete(stamp);
}
