import type { Subscription } from 'rxjs';
import type { Address } from '../../../model/format/address';
import { isRemoval, type Batch } from '../../../model/format/batch';
import { unlessTombstone } from '../../../model/format/record';
import type { StoreStatus } from '../../../model/types';
import type { SyncDisk } from '../../../platform/backends/backend';
import { SaveQueue } from '../queue/save-queue';
import type { Saver, SaverOptions, WriteKind } from '../saver';
import { KeyItems } from './key-items';

/** A Web Storage. Writes go straight through, and only those that fail wait in a queue. */
export class WebSaver implements Saver {
  readonly isLoaded = true;
  readonly #queue: SaveQueue;
  readonly #isShared: boolean;
  readonly #options: SaverOptions;
  readonly #items: KeyItems;
  #started = false;
  #unreadable = false;

  constructor(disk: SyncDisk, isShared: boolean, options: SaverOptions) {
    const { time, tell } = options;
    this.#options = options;
    this.#isShared = isShared;
    this.#items = new KeyItems(disk.storage, options, isShared);
    this.#queue = new SaveQueue(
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
    return this.#unreadable ? 'failing' : this.#queue.status;
  }

  start(): Subscription {
    this.#started = true;
    this.#queue.open();
    this.#read(undefined, 'loaded');
    const running = this.#options.itemChanged$.subscribe((name) => this.#itemChanged(name));
    running.add(() => this.#queue.close());
    return running;
  }

  save(batch: Batch): void {
    if (!this.#tryToWrite(batch)) this.#queue.add(batch);
    // A removal may have made the room that an earlier write lacked.
    else if (isRemoval(batch)) this.spill();
  }

  unsaved(): Batch[] {
    return this.#queue.batches();
  }

  flush(): Promise<boolean> {
    return this.#queue.flush();
  }

  catchUp(): Promise<boolean> {
    return Promise.resolve(!this.#isShared || this.#read());
  }

  /** This disk holds no edits, so nobody needs to know. */
  peek(): Promise<[]> {
    return Promise.resolve([]);
  }

  refresh(address: Address, key: string, write: WriteKind): void {
    const { names, recordsAt, sync } = this.#options;
    try {
      const item = [names.inScope('entry', address, key)];
      const isGone = this.#readGone(item);
      // The change is made to what the item holds now, so that it keeps the fields of other writers.
      if (write === 'part') this.#read(item);
      if (
        write !== 'default' ||
        !(sync || isGone) ||
        unlessTombstone(recordsAt(address).winners.get(key))
      ) {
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
    for (const batch of this.#queue.batches()) this.#tryToWrite(batch);
  }

  forget(users: ReadonlySet<string | null>): void {
    this.#queue.discard((batch) => this.#options.generations.isVoid(batch));
    if (!this.#started) return;
    this.#items.forget(users);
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

  #itemChanged(name: string | null): void {
    const { names, sync, change } = this.#options;
    if (name !== null && !('key' in names.parse(name))) return;
    const only = name === null ? undefined : [name];
    if (sync || !this.#isShared) this.#read(only);
    else change(() => this.#readGone(only));
  }

  /** A batch that fails belongs in the queue, which reports the fault. */
  #tryToWrite(batch: Batch): boolean {
    try {
      this.#write(batch);
    } catch {
      return false;
    }
    this.#queue.supersede(batch.address, batch.records);
    return true;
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
    for (const { address, record } of found) this.#options.tell.gone(address, record);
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
