import type { Generations } from './generations';
import type { Gone } from './web/key-items';
import type { LayoutContext } from './layout';
import type { Notes } from '../../platform/backends/notes';
import type { Address } from '../../model/format/address';
import type { Arrival, Batch } from '../../model/format/batch';
import type { Time } from '../../platform/device/device';
import type { RecordSet } from '../../model/format/record-set';
import type { StoreStatus } from '../../model/types';
import type { Pacing } from './queue/pace';
import type { SaveQueue } from './queue/save-queue';

/** Loads and saves the storages that share one disk. */
export interface Saver {
  readonly status: StoreStatus;
  readonly isLoaded: boolean;
  /** Holds the batches that are not on the disk yet, if there is a disk. */
  readonly queue?: Pick<SaveQueue, 'batches' | 'flush' | 'discard' | 'close'>;
  save(batch: Batch): void;
  /** Whether the disk is now free of erased users' records. */
  purge(): Promise<boolean>;
  start?(): void;
  /** Whether the first read succeeds, if need be at one more try. */
  load?(): Promise<boolean>;
  /** Reads what other tabs have saved. */
  catchUp?(): Promise<boolean>;
  /** Reads the Web Storage items that another document has changed; without names, all of them. */
  itemChanged?(only: string[] | undefined): void;
  /** Before a write: finds out whether the key's Web Storage item has been removed or cleared. */
  recheck?(address: Address, key: string, isDefault?: boolean): void;
  /** Saves the evictions that a Web Storage holds back until the end of the round. */
  saveEvictions?(): void;
  /** Gets unsaved batches out of a page that may be about to go. */
  spill?(): void;
  /** Starts removing an erased user's records. */
  forget?(user: string): void;
  /** Reclaims space. */
  tidy?(): void;
  close?(): void;
}

/** What a saver tells. */
export interface DiskEvents {
  /** The first read has ended well. */
  loaded(arrivals: readonly Arrival[]): void;
  /** A later read has found what other tabs saved. */
  arrived(arrivals: readonly Arrival[]): void;
  /** Another document has removed a value's Web Storage item, and left no tombstone. */
  gone(gone: Gone): void;
  /** Something is on the disk that other tabs will want to read. */
  saved(): void;
  failed(error: unknown, address?: Address): void;
  /** The saver's status may have changed. */
  changed(): void;
}

export interface SaverOptions extends LayoutContext {
  readonly generations: Generations;
  readonly time: Time;
  readonly notes: Notes;
  readonly pacing: Pacing;
  /** Whether the store follows other tabs. */
  readonly sync: boolean;
  /** Ids for commits, in the order of writing. */
  readonly newId: () => string;
  /** What memory holds of a scope, which says what is garbage on the disk. */
  readonly recordsAt: (address: Address) => RecordSet;
  /** The time, if it is sure enough to remove things by, and else `-Infinity`. */
  readonly confirmedTime: () => number;
  /** Runs work whose outcome subscribers are to hear of as one change. */
  readonly change: <T>(work: () => T) => T;
  /** Runs work when the change in progress has been told. */
  readonly defer: (work: () => void) => void;
  readonly tell: DiskEvents;
}
