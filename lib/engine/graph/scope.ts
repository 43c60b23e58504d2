import { utf8Length } from '../../model/bytes';
import type { Address } from '../../model/format/address';
import { hasEdits } from '../../model/format/layers';
import { isTombstone, unlessTombstone, type StoredRecord } from '../../model/format/record';
import { RecordSet, type CurrentRecord, type OnChange } from '../../model/format/record-set';

export interface ScopeUsage {
  bytes: number;
  count: number;
}

/** What a record takes for its key and its payload, and for those that it builds on. */
export function bytesOf(record: CurrentRecord | undefined): number {
  if (!record || isTombstone(record)) return 0;
  let bytes = utf8Length(record.key);
  for (let layer: CurrentRecord | undefined = record; layer; layer = layer.base && layer.below) {
    bytes += utf8Length(layer.payload.toString());
  }
  return bytes;
}

/** The records of one key space. What was loaded is parsed when first used. */
export class Scope {
  readonly address: Address;
  /** While set, the scope holds only this tab's own writes. */
  loading: boolean;
  /** The records that have been parsed or written so far. */
  parsed = this.#emptySet();
  readonly #onChange: OnChange;
  readonly #bytesOfEdited: (record: CurrentRecord) => number | undefined;
  /** What was counted for the values with edits, which may be locked by the time that they change. */
  #counted = new WeakMap<CurrentRecord, number>();
  #unparsed: Iterator<readonly StoredRecord[]>[] = [];
  #usage: ScopeUsage | undefined;
  /** Keys that `#usage` leaves out until it is next asked for, since counting encodes a value. */
  readonly #uncounted = new Set<string>();

  constructor(
    address: Address,
    loading: boolean,
    onChange: OnChange,
    bytesOfEdited: (record: CurrentRecord) => number | undefined = () => undefined,
  ) {
    this.#bytesOfEdited = bytesOfEdited;
    this.address = address;
    this.loading = loading;
    this.#onChange = onChange;
  }

  get isParsed(): boolean {
    return this.#unparsed.length === 0;
  }

  get records(): RecordSet {
    this.parse();
    return this.parsed;
  }

  /** Counted once when first asked for, and from then on only where it has changed. */
  get usage(): Readonly<ScopeUsage> {
    const { winners } = this.records;
    const keys = this.#usage ? this.#uncounted : winners.keys();
    this.#usage ??= { bytes: 0, count: 0 };
    for (const key of keys) this.#count(this.#usage, winners.get(key), 1);
    this.#uncounted.clear();
    return this.#usage;
  }

  /** A value with edits counts as what they come to or, if they cannot be read, as they are saved. */
  bytesOf(record: CurrentRecord | undefined): number {
    if (!record || !hasEdits(record)) return bytesOf(record);
    return this.#counted.get(record) ?? this.#bytesOfEdited(record) ?? bytesOf(record);
  }

  /** Has all counted anew, as when a new encryption key opens other edits. */
  forgetUsage(): void {
    this.#usage = undefined;
    this.#counted = new WeakMap();
  }

  /** The record of `key`, unless it is a tombstone. It may have expired. */
  valueAt(key: string): CurrentRecord | undefined {
    return unlessTombstone(this.records.winners.get(key));
  }

  values(prefix = ''): CurrentRecord[] {
    const records = [...this.records.winners.values()];
    return records.filter((record) => !isTombstone(record) && record.key.startsWith(prefix));
  }

  /** Whether what the scope says of `key` holds whatever has yet to load. */
  isCertain(key: string): boolean {
    if (!this.loading) return true;
    const record = this.parsed.winners.get(key);
    return record ? !record.isGuess : this.parsed.clearedAt(key) !== '';
  }

  addLater(slices: Iterator<readonly StoredRecord[]>): void {
    this.#unparsed.push(slices);
  }

  parse(): void {
    while (!this.isParsed) this.parseSlice();
  }

  parseSlice(): void {
    const next = this.#unparsed[0]?.next();
    if (next?.done === false) for (const record of next.value) this.parsed.add(record);
    else this.#unparsed.shift();
  }

  reset(): void {
    this.parsed = this.#emptySet();
    this.#unparsed = [];
    this.forgetUsage();
  }

  #count(usage: ScopeUsage, record: CurrentRecord | undefined, sign: number): void {
    if (!record || isTombstone(record)) return;
    const bytes = this.bytesOf(record);
    if (hasEdits(record)) this.#counted.set(record, bytes);
    usage.bytes += sign * bytes;
    usage.count += sign;
  }

  #emptySet(): RecordSet {
    return new RecordSet((key, before, after) => {
      if (this.#usage && !this.#uncounted.has(key)) {
        this.#uncounted.add(key);
        this.#count(this.#usage, before, -1);
      }
      this.#onChange(key, before, after);
    });
  }
}

/** Names a key among those of all scopes. */
export function placeOf({ address }: Scope, { key }: { readonly key: string }): string {
  return address.id + key;
}
