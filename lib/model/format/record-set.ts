import { inherit } from './estimate';
import {
  isEarly,
  isLaterDefault,
  isTombstone,
  recordSize,
  SEALED,
  wasLive,
  type StoredRecord,
} from './record';
import { isDerived, type Stamp } from './stamp';

/** The winning record of a key. An early one carries the metadata it inherits from `below`. */
export interface CurrentRecord extends StoredRecord {
  readonly own?: StoredRecord;
  readonly below?: CurrentRecord | undefined;
  /** On a patch: the lowest record that it builds on. */
  readonly base?: CurrentRecord;
}

export type OnChange = (
  key: string,
  before: CurrentRecord | undefined,
  after: CurrentRecord | undefined,
) => void;

/** The records that make up a winner, oldest first. */
export function layersOf(winner: CurrentRecord | undefined): StoredRecord[] {
  const layers: StoredRecord[] = [];
  for (let layer = winner; layer; layer = layer.below) layers.push(layer.own ?? layer);
  return layers.reverse();
}

/** A patch for another key or an older version will be dropped, so its lifetime must not count. */
function keepsExpiry({ kind, meta, payload }: StoredRecord, base: CurrentRecord): boolean {
  if (meta.keepsExpiry || kind !== 'patch') return !!meta.keepsExpiry;
  const keyOf = (text: string): string | undefined =>
    text.startsWith(SEALED) ? text.split(':', 2)[1] : undefined;
  const [held = 0, own = 0] = [base.meta.version, meta.version];
  const isBehind = typeof held === 'number' && typeof own === 'number' && own < held;
  return isBehind || keyOf(payload.toString()) !== keyOf(base.payload.toString());
}

/** The merge rule: for each key the highest stamp wins, in any order and however often added. */
export class RecordSet {
  readonly winners = new Map<string, CurrentRecord>();
  readonly clears = new Map<string, StoredRecord>();
  /** Set once a value has lost to a removal or a rewrite, and so should leave the disk soon. */
  buried = false;
  readonly #onChange: OnChange | undefined;

  constructor(onChange?: OnChange) {
    this.#onChange = onChange;
  }

  /** About how many characters the kept records take. */
  get size(): number {
    let size = 0;
    for (const record of this.winners.values()) size += recordSize(record);
    return size;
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
    if (this.clears.size > 0 && record.stamp <= this.clearedAt(record.key)) {
      this.buried ||= !isTombstone(record);
    } else if (record.kind === 'clear') {
      this.#clear(record);
    } else {
      const current = this.winners.get(record.key);
      if (!current || record.stamp > current.stamp) {
        this.#put(record.key, current, this.#stack(current, record));
      } else this.#addBelow(current, record);
    }
  }

  /** The stamp of the newest clear that covers `key`, or the empty string. */
  clearedAt(key: string): Stamp {
    let stamp = '';
    for (const clear of this.clears.values()) {
      if (clear.stamp > stamp && key.startsWith(clear.key)) stamp = clear.stamp;
    }
    return stamp;
  }

  /** The kept record with the key and stamp of `record`. */
  twinOf(record: StoredRecord): StoredRecord | undefined {
    let layer: CurrentRecord | undefined = (
      record.kind === 'clear' ? this.clears : this.winners
    ).get(record.key);
    while (layer && layer.stamp !== record.stamp) layer = layer.below;
    return layer?.own ?? layer;
  }

  /** Whether a kept record makes `record` pointless. */
  supersedes({ kind, key, stamp }: StoredRecord): boolean {
    const base = kind === 'clear' ? undefined : layersOf(this.winners.get(key))[0];
    return this.clearedAt(key) >= stamp || (!!base && !isEarly(base) && base.stamp >= stamp);
  }

  records(): StoredRecord[] {
    const records = [...this.clears.values()];
    for (const winner of this.winners.values()) {
      if (winner.own) for (const layer of layersOf(winner)) records.push(layer);
      else records.push(winner);
    }
    return records;
  }

  /** For a storage that nothing else writes to, where a tombstone has nothing to beat. */
  forget({ kind, key }: StoredRecord): void {
    if (kind === 'clear') this.clears.delete(key);
    else this.#put(key, this.winners.get(key), undefined);
  }

  #stack(below: CurrentRecord | undefined, record: StoredRecord): CurrentRecord {
    if (!isEarly(record)) {
      if (below) this.#bury(below, record);
      return record;
    }
    const { meta } = record;
    if (!below || !wasLive(below, meta) || isLaterDefault(below, record)) {
      return { ...record, own: record, below };
    }
    const base = below.base ?? below;
    const inherited = inherit(meta, below.meta, keepsExpiry(record, base));
    const stacked = { ...record, meta: inherited, own: record, below };
    return record.kind === 'patch' ? { ...stacked, base } : stacked;
  }

  #addBelow(current: CurrentRecord, record: StoredRecord): void {
    if (this.twinOf(record)) return;
    if (this.supersedes(record)) {
      this.#bury(record, current);
      return;
    }
    const layers = [...layersOf(current), record].sort((a, b) => (a.stamp < b.stamp ? -1 : 1));
    this.#restack(record.key, current, layers);
  }

  #clear(clear: StoredRecord): void {
    for (const [prefix, { stamp }] of this.clears) {
      if (stamp < clear.stamp && prefix.startsWith(clear.key)) this.clears.delete(prefix);
    }
    this.clears.set(clear.key, clear);
    for (const [key, winner] of this.winners) {
      if (!key.startsWith(clear.key)) continue;
      const layers = layersOf(winner);
      const kept = layers.filter(({ stamp }) => stamp > clear.stamp);
      if (kept.length === layers.length) continue;
      this.#bury(winner, clear);
      this.#restack(key, winner, kept);
    }
  }

  #restack(key: string, current: CurrentRecord, layers: StoredRecord[]): void {
    let top: CurrentRecord | undefined;
    for (const layer of layers) top = this.#stack(top, layer);
    this.#put(key, current, top);
  }

  #bury(loser: StoredRecord, winner: StoredRecord): void {
    this.buried ||= !isTombstone(loser) && (isTombstone(winner) || isDerived(winner.stamp));
  }

  #put(key: string, before: CurrentRecord | undefined, after: CurrentRecord | undefined): void {
    if (after) this.winners.set(key, after);
    else this.winners.delete(key);
    this.#onChange?.(key, before, after);
  }
}
