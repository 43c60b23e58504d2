import type { Address } from '../model/address';
import { utf8Length } from '../model/bytes';
import { isTombstone, unlessTombstone, type StoredRecord } from '../model/record';
import { RecordSet, type Winner } from '../model/record-set';
import type { Identity } from '../model/types';

export interface Change {
  readonly key: string;
  readonly before: Winner | undefined;
  readonly after: Winner | undefined;
}

export interface ScopeUsage {
  bytes: number;
  count: number;
}

/** A patch that has yet to be folded counts with what it builds on. */
export function bytesOf(record: Winner | undefined): number {
  if (!record || isTombstone(record)) return 0;
  return utf8Length(record.key) + utf8Length(record.payload) + (record.bytesBelow ?? 0);
}

export function belongsTo({ address }: Scope, { user, subject }: Identity): boolean {
  return (address.user ?? user) === user && (address.subject ?? subject) === subject;
}

/** The records of one key space. What was loaded is parsed when first used. */
export class Scope {
  readonly address: Address;
  /** While set, the scope holds only this tab's own writes. */
  loading: boolean;
  /** Keys whose value was worked out without the saved one, which has yet to load. */
  readonly provisional = new Set<string>();
  readonly #onWinner: (scope: Scope, winner: Winner) => void;
  #records = this.#emptySet();
  #unparsed: Iterator<readonly StoredRecord[]>[] = [];
  #changes: Change[] | undefined;
  #usage: ScopeUsage | undefined;

  constructor(
    address: Address,
    loading: boolean,
    onWinner: (scope: Scope, winner: Winner) => void,
  ) {
    this.address = address;
    this.loading = loading;
    this.#onWinner = onWinner;
  }

  get isParsed(): boolean {
    return this.#unparsed.length === 0;
  }

  /** Whether nothing has been parsed or written yet. */
  get isUntouched(): boolean {
    return this.#records.winners.size === 0;
  }

  get records(): RecordSet {
    if (this.#unparsed.length > 0) this.parse();
    return this.#records;
  }

  /** Counted once when first asked for, and kept up to date from then on. */
  get usage(): Readonly<ScopeUsage> {
    const { winners } = this.records;
    if (!this.#usage) {
      this.#usage = { bytes: 0, count: 0 };
      for (const winner of winners.values()) count(this.#usage, winner, 1);
    }
    return this.#usage;
  }

  /** The record of `key`, unless it is a tombstone. It may have expired. */
  valueAt(key: string): Winner | undefined {
    return unlessTombstone(this.records.winners.get(key));
  }

  *values(prefix = ''): Generator<Winner> {
    for (const winner of this.records.winners.values()) {
      if (!isTombstone(winner) && winner.key.startsWith(prefix)) yield winner;
    }
  }

  /** Whether what the scope says of `key` holds whatever has yet to load. */
  isCertain(key: string): boolean {
    if (!this.loading) return true;
    const { records } = this;
    return records.winners.has(key) ? !this.provisional.has(key) : records.clearedAt(key) !== '';
  }

  addLater(slices: Iterator<readonly StoredRecord[]>): void {
    this.#unparsed.push(slices);
  }

  parse(): void {
    while (!this.isParsed) this.parseSlice();
  }

  parseSlice(): void {
    const next = this.#unparsed[0]?.next();
    if (next?.done === false) for (const record of next.value) this.#records.add(record);
    else this.#unparsed.shift();
  }

  merge(records: Iterable<StoredRecord>): Change[] {
    const set = this.records;
    const changes: Change[] = (this.#changes = []);
    for (const record of records) set.add(record);
    this.#changes = undefined;
    return changes;
  }

  reset(): void {
    this.#records = this.#emptySet();
    this.#unparsed = [];
    this.#usage = undefined;
    this.provisional.clear();
  }

  #emptySet(): RecordSet {
    return new RecordSet((key, before, after) => {
      this.#changes?.push({ key, before, after });
      if (this.#usage) {
        count(this.#usage, before, -1);
        count(this.#usage, after, 1);
      }
      if (after) this.#onWinner(this, after);
    });
  }
}

function count(usage: ScopeUsage, record: StoredRecord | undefined, sign: number): void {
  if (!record || isTombstone(record)) return;
  usage.bytes += sign * bytesOf(record);
  usage.count += sign;
}
