import type { Observable, Subscription } from 'rxjs';
import type { Address } from '../../model/format/address';
import type { Arrival, Batch } from '../../model/format/batch';
import type { StoredRecord } from '../../model/format/record';
import type { RecordSet } from '../../model/format/record-set';
import type { StoreStatus } from '../../model/types';
import type { Notes } from '../../platform/backends/notes';
import type { Time } from '../../platform/device/device';
import type { LayoutContext } from './layout';
import type { Pacing } from './queue/pace';

export type WriteKind = 'whole' | 'part' | 'default';

/** Loads and saves the storages that share one disk. */
export interface Saver {
  readonly status: StoreStatus;
  readonly isLoaded: boolean;
  /** Makes the first read. The saver works until the result is unsubscribed. */
  start(): Subscription;

  save(batch: Batch): void;
  /** The batches that are not on the disk yet. */
  unsaved(): Batch[];
  /** Whether those get saved at the next try. */
  flush(): Promise<boolean>;
  /** Gets them out of a page that may be about to go. */
  spill(): void;

  /** Reads what other tabs have saved. Resolves to whether that worked. */
  catchUp(): Promise<boolean>;
  /** Before a write: catches up on one key, if the disk can be read at once. */
  refresh(address: Address, key: string, write: WriteKind): void;
  /** What `catchUp` would find, though memory is not to hear of it. Rejects if it cannot be read. */
  peek(): Promise<readonly Arrival[]>;

  /** Drops what an erase of these users has voided, and starts removing it from the disk. */
  forget(users: ReadonlySet<string | null>): void;
  /** Whether the disk is now free of erased users' records. */
  purge(): Promise<boolean>;
  /** Reclaims space. */
  tidy(): void;
}

/** What a saver tells. */
export interface DiskEvents {
  /** The first read has ended well. */
  loaded(arrivals: readonly Arrival[]): void;
  /** A later read has found what other tabs saved. */
  arrived(arrivals: readonly Arrival[]): void;
  /** Other code has removed a value from the disk, and left no tombstone. */
  gone(address: Address, record: StoredRecord): void;
  /** Something is on the disk that other tabs will want to read. */
  saved(): void;
  failed(error: unknown, address?: Address): void;
  /** The saver's status may have changed. */
  changed(): void;
}

/** What a saver is given. */
export interface SaverOptions extends LayoutContext {
  readonly time: Time;
  readonly notes: Notes;
  readonly pacing: Pacing;
  /** Whether the store follows other tabs. */
  readonly sync: boolean;
  /** The name of a Web Storage item that another document has changed, or `null` for any. */
  readonly itemChanged$: Observable<string | null>;
  /** Whether the page has had its `pagehide`. */
  readonly hasLeft: () => boolean;
  /** Ids for commits, in the order of writing. */
  readonly newId: () => string;
  /** What memory holds of a scope, which says what is garbage on the disk. */
  readonly recordsAt: (address: Address) => RecordSet;
  /** The time, if it is sure enough to remove things by, and else `-Infinity`. */
  readonly confirmedTime: () => number;
  /** Runs work whose outcome subscribers are to hear of as one change. */
  readonly change: <T>(work: () => T) => T;
  readonly tell: DiskEvents;
}
