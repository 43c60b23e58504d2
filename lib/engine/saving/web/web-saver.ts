import type { SyncDisk } from '../../../platform/backends/backend';
import { KeyItems } from './key-items';
import type { Address } from '../../../model/format/address';
import type { Batch } from '../../../model/format/batch';
import { unlessTombstone } from '../../../model/format/record';
import type { StoreStatus } from '../../../model/types';
import { SaveQueue } from '../queue/save-queue';
import type { Saver, SaverOptions } from '../saver';

/** A Web Storage. Writes go straight through, and only those that fail wait in a queue. */
export class WebSaver implements Saver {
  readonly isLoaded = true;
  readonly queue: SaveQueue;
  readonly #isShared: boolean;
  readonly #options: SaverOptions;
  readonly #items: KeyItems;
  /** The evictions that wait for the end of their round. */
  readonly #evictions: Batch[] = [];
  #started = false;
  #unreadable = false;

  constructor(disk: SyncDisk, isShared: boolean, options: SaverOptions) {
    const { time, tell } = options;
    this.#options = options;
    this.#isShared = isShared;
    this.#items = new KeyItems(disk.storage, options, isShared);
    this.queue = new SaveQueue(
      {
        write: async ({ batches }) => {
          await Promise.resolve();
          for (const batch of batches) this.#write(batch);
          return 0;
        },
        changed: (failures) => {
          for (const { error, address } of failures) tell.failed(error, address);
          tell.changed();
        },
      },
      time.after,
    );
  }

  get status(): StoreStatus {
    return this.#unreadable ? 'failing' : this.queue.status;
  }

  start(): void {
    this.#started = true;
    this.queue.open();
    this.#read(undefined, 'loaded');
  }

  /** An eviction follows the write that needs the room, so a crash in that write costs no value. */
  save(batch: Batch): void {
    if (batch.records[0]?.kind === 'evict') {
      this.#evictions.push(batch);
      // One at a time, each once the app has heard of it.
      this.#options.defer(() => this.saveEvictions(1));
    } else this.#saveNow(batch);
  }

  saveEvictions(count = Infinity): void {
    for (const batch of this.#evictions.splice(0, count)) this.#saveNow(batch);
  }

  catchUp(): Promise<boolean> {
    return Promise.resolve(!this.#isShared || this.#read());
  }

  itemChanged(only: string[] | undefined): void {
    if (this.#options.sync || !this.#isShared) this.#read(only);
    else this.#options.change(() => this.#readGone(only));
  }

  recheck(address: Address, key: string, isDefault?: boolean): void {
    const { names, recordsAt, sync } = this.#options;
    // A subscriber's default would lose to the item of a value that has just been evicted.
    this.saveEvictions();
    try {
      const isGone = this.#readGone([names.inScope('entry', address, key)]);
      if (!isDefault || !(sync || isGone) || unlessTombstone(recordsAt(address).winners.get(key))) {
        return;
      }
      // A default has the lowest stamp that it can, so it has to know each clear that covers it.
      const prefixes = Array.from({ length: key.length + 1 }, (_, end) => key.slice(0, end));
      this.#read(prefixes.map((prefix) => names.inScope('clear', address, prefix)));
    } catch {
      // The write will meet the same fault, and report it.
    }
  }

  /** There is nowhere else to put them, so this is their last try. */
  spill(): void {
    for (const batch of this.queue.batches()) {
      try {
        this.#write(batch);
      } catch {
        // It has been reported, and stays in the queue.
      }
    }
  }

  forget(user: string): void {
    if (!this.#started) return;
    this.#items.forget(user);
    void this.purge();
  }

  /** Reading removes the void items. */
  purge(): Promise<boolean> {
    return Promise.resolve(this.#read());
  }

  tidy(): void {
    const { recordsAt, confirmedTime } = this.#options;
    try {
      this.#items.sweep(
        (address, { key, stamp }) => recordsAt(address).clearedAt(key) > stamp,
        confirmedTime(),
      );
    } catch {
      // Tidying can wait for the next visit.
    }
  }

  #saveNow(batch: Batch): void {
    try {
      this.#write(batch);
      this.queue.supersede(batch.address, batch.records);
    } catch {
      if (this.#evictions.length === 0) {
        this.queue.add(batch);
        return;
      }
      // The browser may need that room too.
      this.saveEvictions();
      this.#saveNow(batch);
    }
  }

  #write(batch: Batch): void {
    const { generations } = this.#options;
    // A clear from a session that has been erased must not remove what a later sign-in wrote.
    generations.refresh(batch.address.user);
    if (generations.isVoid(batch)) return;
    for (const record of batch.records) this.#items.write(batch.address, batch.generation, record);
    if (this.#isShared) this.#options.tell.saved();
  }

  #readGone(only?: string[]): boolean {
    const found = this.#items.readGone(only);
    for (const gone of found) this.#options.tell.gone(gone);
    return found.length > 0;
  }

  /** Reads the items with these names, or else all. */
  #read(names?: string[], event: 'loaded' | 'arrived' = 'arrived'): boolean {
    // After a failed read, only a whole one can tell that the storage is well again.
    const only = this.#unreadable ? undefined : names;
    return this.#options.change(() => {
      try {
        if (!only) this.#options.generations.refreshAll();
        this.#readGone(only);
        const { arrivals, undone } = this.#items.readChanged(only);
        this.#unreadable = false;
        this.#options.tell[event](arrivals);
        for (const batch of undone) this.save(batch);
      } catch (error) {
        this.#unreadable = true;
        this.#options.tell.failed(error);
      }
      this.#options.tell.changed();
      return !this.#unreadable;
    });
  }
}
