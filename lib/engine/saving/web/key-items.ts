import type { Address } from '../../../model/format/address';
import type { Arrival, Batch } from '../../../model/format/batch';
import {
  decodeHeader,
  decodeRecords,
  encodeCommit,
  FORMAT,
} from '../../../model/format/commit-text';
import { isTombstone, type StoredRecord } from '../../../model/format/record';
import { namesIn } from '../../../platform/backends/notes';
import type { WebStorageLike } from '../../../platform/device/device';
import { isOldTombstone, readableHeader, type LayoutContext } from '../layout';

/** All of an origin shares about 5 MB, so past this many, tombstones stay for a day only. */
const MAX_TOMBSTONES = 1000;
const DAY = 24 * 60 * 60 * 1000;

export interface Gone {
  readonly address: Address;
  readonly record: StoredRecord;
}

/** Records in a Web Storage: one item for each key, and one for each cleared prefix. */
export class KeyItems {
  readonly #storage: WebStorageLike;
  readonly #context: LayoutContext;
  readonly #shared: boolean;
  /** The text of each item, as last read or written. */
  readonly #seen = new Map<string, string>();
  /** What this tab wrote, as long as it knows of nothing newer. */
  readonly #own = new Map<string, Batch>();
  /** What this tab has written again over an item of a later generation. */
  readonly #insisted = new WeakSet<StoredRecord>();

  constructor(storage: WebStorageLike, context: LayoutContext, shared: boolean) {
    this.#storage = storage;
    this.#context = context;
    this.#shared = shared;
  }

  /** Saves a record unless the item holds a newer one. Throws what the storage throws. */
  write(address: Address, generation: number, record: StoredRecord): void {
    const name = this.#context.names.inScope(
      record.kind === 'clear' ? 'clear' : 'entry',
      address,
      record.key,
    );
    const held = this.#storage.getItem(name);
    const header = held === null ? undefined : decodeHeader(held);
    if (header && !this.#context.generations.isVoid({ address, generation: header.generation })) {
      if (header.format > FORMAT) throw new Error('The item is in a newer format, and is kept.');
      if (stampIn(held) >= record.stamp) return;
    }
    const put = (): void => this.#put(name, { address, generation, records: [record] });
    const removeCovered = (): void => {
      if (record.kind !== 'clear') this.#remove(name);
      else this.#removeWhere((other, scope) => scope.id === address.id && covers(record, other));
    };
    if (!isTombstone(record)) {
      put();
    } else if (!this.#shared) {
      removeCovered();
    } else {
      try {
        // The tombstone goes first: other tabs learn nothing from an item that is merely gone.
        put();
        if (record.kind === 'clear') removeCovered();
      } catch {
        // A delete must make room even when the storage is too full for its tombstone.
        removeCovered();
        put();
      }
    }
  }

  /**
   * The values that this tab saw, and whose items another document has removed.
   * An item that is not shared has no tombstone, so there an older record in its place counts too.
   */
  readGone(only?: string[]): Gone[] {
    const gone: Gone[] = [];
    for (const name of only ?? this.#seen.keys()) {
      const text = this.#seen.get(name);
      const now = text && this.#storage.getItem(name);
      if (!text || now === text) continue;
      if (now && (this.#shared || stampIn(now) >= stampIn(text))) continue;
      const item = this.#context.names.parse(name);
      const record = recordIn(text);
      if ('key' in item && record && !isTombstone(record)) {
        gone.push({ address: item.address, record });
      }
      this.#unsee(name);
    }
    return gone;
  }

  /**
   * The items that differ from what this tab last saw. Void ones are removed. Two tabs can write
   * an item at once and the older write land last: `undone` is what this tab must write again.
   */
  readChanged(only?: string[]): { arrivals: Arrival[]; undone: Batch[] } {
    const { names, generations, report, serves } = this.#context;
    const arrivals: Arrival[] = [];
    const undone: Batch[] = [];
    for (const name of only ?? namesIn(this.#storage, names.prefix())) {
      const text = this.#storage.getItem(name);
      if (text === null || text === this.#seen.get(name)) continue;
      const item = names.parse(name);
      if (item.kind !== 'unknown' && !('key' in item && serves(item.address))) continue;
      this.#seen.set(name, text);
      if (!('key' in item)) {
        readableHeader(name, '', report);
        continue;
      }
      const arrival = {
        address: item.address,
        generation: decodeHeader(text)?.generation ?? 0,
        text,
      };
      const own = this.#own.get(name);
      const isVoid = generations.isVoid(arrival);
      if (isVoid) this.#remove(name);
      else if (!readableHeader(name, text, report)) continue;
      else arrivals.push(arrival);
      this.#own.delete(name);
      const record = own?.records[0];
      if (!record || !(isVoid || record.stamp > stampIn(text))) continue;
      // A later generation may be a stand-in, so it is overwritten once. If it follows an erase that
      // this tab has missed, its writer undoes that each time, and the two would go on for ever.
      const isBehind = arrival.generation > own.generation;
      if (!(isBehind && this.#insisted.has(record))) undone.push(own);
      if (isBehind) this.#insisted.add(record);
    }
    return { arrivals, undone };
  }

  /** Makes the next `readChanged` look at the users' items again. */
  forget(users: ReadonlySet<string | null>): void {
    for (const name of this.#seen.keys()) {
      const item = this.#context.names.parse(name);
      if ('key' in item && users.has(item.address.user)) this.#unsee(name);
    }
  }

  /** Removes values that a clear from another tab missed, and then old tombstones. */
  sweep(isCleared: (address: Address, record: StoredRecord) => boolean, now: number): void {
    this.#removeWhere((record, address) => record.kind !== 'clear' && isCleared(address, record));
    const times: number[] = [];
    this.#removeWhere((record) => {
      if (isTombstone(record)) times.push(record.meta.updatedAt);
      return isOldTombstone(record, now);
    });
    const surplus = times.sort((a, b) => b - a)[MAX_TOMBSTONES];
    if (surplus === undefined) return;
    const limit = Math.min(surplus, now - DAY);
    this.#removeWhere((record) => isTombstone(record) && record.meta.updatedAt <= limit);
  }

  #removeWhere(isDone: (record: StoredRecord, address: Address) => boolean): void {
    const { names, serves } = this.#context;
    for (const name of namesIn(this.#storage, names.prefix())) {
      const item = names.parse(name);
      if (!('key' in item) || !serves(item.address)) continue;
      const record = recordIn(this.#storage.getItem(name));
      if (record && isDone(record, item.address)) this.#remove(name);
    }
  }

  #put(name: string, batch: Batch): void {
    const text = encodeCommit(batch.records, batch.generation);
    this.#storage.setItem(name, text);
    this.#seen.set(name, text);
    if (this.#shared) this.#own.set(name, batch);
  }

  #remove(name: string): void {
    this.#storage.removeItem(name);
    this.#unsee(name);
  }

  #unsee(name: string): void {
    this.#seen.delete(name);
    this.#own.delete(name);
  }
}

function recordIn(text: string | null): StoredRecord | undefined {
  if (text === null || decodeHeader(text)?.format !== FORMAT) return undefined;
  const [record] = decodeRecords(text);
  return record;
}

function stampIn(text: string | null): string {
  return recordIn(text)?.stamp ?? '';
}

function covers(clear: StoredRecord, record: StoredRecord): boolean {
  return record.stamp < clear.stamp && record.key.startsWith(clear.key);
}
