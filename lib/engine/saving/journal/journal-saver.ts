import { Subject, Subscription, takeUntil } from 'rxjs';
import { errorName, isQuotaError } from '../../../model/errors';
import type { Address } from '../../../model/format/address';
import { byScope, isRemoval, type Arrival, type Batch } from '../../../model/format/batch';
import { decodeRecords } from '../../../model/format/commit-text';
import type { StoreStatus } from '../../../model/types';
import type { AsyncDisk } from '../../../platform/backends/backend';
import { withDeadlines } from '../../../platform/backends/with-deadlines';
import type { After } from '../../../platform/device/device';
import type { EncodedCommit } from '../queue/encode';
import { LoadQueue } from '../queue/load-queue';
import type { Failure } from '../queue/persist';
import { SaveQueue } from '../queue/save-queue';
import type { Saver, SaverOptions } from '../saver';
import { outlineOf } from './compaction';
import { Compactor } from './compactor';
import { Journal } from './journal';
import { isOnSavedValues, refill } from './refill';
import { Spills, type Spill } from './spills';

interface Found {
  readonly items: Map<string, string>;
  readonly spills: readonly Spill[];
}

/** A fault that passes can look like a lost file, so that is asked for again, this many times. */
const REREADS = 8;

/** An asynchronous disk, kept as a journal. */
export class JournalSaver implements Saver {
  isLoaded = false;
  readonly #queue: SaveQueue;
  readonly #options: SaverOptions;
  readonly #disk: AsyncDisk;
  readonly #journal: Journal;
  readonly #spills: Spills;
  readonly #compactor: Compactor;
  readonly #reads: LoadQueue<Found>;
  readonly #closed$ = new Subject<void>();
  #purge: (() => Promise<void>) | undefined;
  #rereads = 0;

  constructor(disk: AsyncDisk, options: SaverOptions) {
    const { time, notes, newId, change, pacing } = options;
    const after: After = (ms) => time.after(ms).pipe(takeUntil(this.#closed$));
    this.#options = options;
    this.#disk = withDeadlines(disk, after, () => this.#retry());
    this.#journal = new Journal(this.#disk, options, newId);
    this.#spills = new Spills(notes, options);
    this.#reads = new LoadQueue(
      {
        read: () => this.#read(),
        take: (found) => change(() => this.#take(found)),
        failed: (error) => change(() => this.#readFailed(error)),
      },
      after,
    );
    this.#queue = new SaveQueue(
      { write: (commit) => this.#write(commit), changed: (failures) => this.#changed(failures) },
      after,
      pacing,
    );
    this.#compactor = new Compactor(
      this.#journal,
      options,
      (address) => this.#unsavedAt(address),
      () => this.#purgeIfNeeded(),
    );
  }

  get status(): StoreStatus {
    if (this.#reads.isFailing) return 'failing';
    return this.isLoaded ? this.#queue.status : 'loading';
  }

  start(): Subscription {
    this.#reads.start();
    return new Subscription(() => {
      this.#queue.close();
      this.#reads.close();
      this.#compactor.close();
      this.#closed$.next();
      this.#disk.disconnect();
    });
  }

  save(batch: Batch): void {
    this.#queue.add(batch);
  }

  unsaved(): Batch[] {
    return this.#queue.batches();
  }

  async flush(): Promise<boolean> {
    return (this.isLoaded || (await this.#load())) && this.#queue.flush();
  }

  catchUp(): Promise<boolean> {
    return this.#reads.read();
  }

  async peek(): Promise<readonly Arrival[]> {
    const { items, spills } = await this.#read();
    const commits = [...items].flatMap(([name, text]) => {
      const item = this.#options.names.parse(name);
      return item.kind === 'commit' ? { ...item, text } : [];
    });
    return [...commits, ...spills];
  }

  refresh(): void {
    // This disk cannot be read at once.
  }

  spill(): void {
    const unspilled = this.#queue.batches().filter(({ spill }) => !spill);
    const pageStays = !this.#options.hasLeft();
    for (const batches of byScope(unspilled)) this.#spills.write(batches, pageStays);
  }

  forget(users: ReadonlySet<string | null>): void {
    this.#queue.discard((batch) => this.#options.generations.isVoid(batch));
    this.#spills.read();
    if (!this.isLoaded) return;
    this.#journal.forget(users);
    void this.#reads.read();
    this.#purgeIfNeeded();
  }

  async purge(): Promise<boolean> {
    return (this.isLoaded || (await this.#load())) && this.#queue.flush([this.#queuePurge()]);
  }

  tidy(): void {
    this.#compactor.tidy();
  }

  /** Whether the first read succeeds, if need be at one more try. */
  async #load(): Promise<boolean> {
    this.#retry();
    await this.#reads.nextAnswer();
    return this.isLoaded;
  }

  #retry(): void {
    if (this.#reads.isFailing) void this.#reads.read();
    this.#queue.retry();
  }

  async #read(): Promise<Found> {
    // A spill is removed once its commit is saved, so reading spills first can miss neither.
    const spills = this.#spills.read();
    const items = await this.#journal.readNew(!this.isLoaded);
    const known = new Set(spills.map(({ name }) => name));
    const later = this.#spills.read().filter(({ name }) => !known.has(name));
    if (later.length === 0) return { items, spills };
    // A later spill may hold a patch for a value that was saved after the disk was read.
    return {
      items: await this.#journal.readNew(!this.isLoaded),
      spills: [...spills, ...later],
    };
  }

  #take({ items, spills }: Found): boolean {
    const { generations, tell, recordsAt } = this.#options;
    generations.refreshAll();
    const commits = this.#journal.accept(items);
    const requeued = spills.filter((spill) => this.#requeue(spill));
    if (this.#queue.status === 'failing') {
      for (const { address, text } of commits) this.#queue.supersede(address, decodeRecords(text));
    }
    if (this.isLoaded) tell.arrived([...commits, ...requeued]);
    else this.#land([...commits, ...requeued]);
    for (const address of this.#journal.takeWiped()) {
      // With a write on its way, the scope is about to be filled again.
      const records =
        this.#unsavedAt(address).length > 0 ? [] : recordsAt(address).winners.values();
      for (const record of records) tell.gone(address, record);
    }
    this.#purgeIfNeeded();
    tell.changed();
    if (this.#journal.lost.size > 0) return this.#rereads++ < REREADS;
    this.#rereads = 0;
    return false;
  }

  /** Held and queued in one step, because a held spill that no batch needs is removed. */
  #requeue(spill: Spill): boolean {
    const { address, generation, text, name } = spill;
    if (this.#options.generations.isVoid(spill) || !this.#spills.hold(name)) return false;
    this.#queue.add({ address, generation, records: decodeRecords(text), spill: name });
    return true;
  }

  #land(arrivals: readonly Arrival[]): void {
    this.isLoaded = true;
    this.#options.tell.loaded(arrivals);
    this.#queue.open();
  }

  #readFailed(error: unknown): void {
    this.#options.tell.failed(error);
    // A browser that forbids the database has no saved data to wait for.
    if (!this.isLoaded && errorName(error) === 'SecurityError') this.#land([]);
    this.#options.tell.changed();
  }

  async #write(commit: EncodedCommit): Promise<number> {
    const { generations } = this.#options;
    const { address } = commit;
    generations.refresh(address.user);
    if (generations.isVoid(commit)) return 0;
    const text = commit.text();
    // The batch may date from before the user's generation was known.
    const generation = generations.of(address.user);
    const written = await this.#journal.append(
      address,
      generation,
      text,
      outlineOf(commit.batches),
    );
    const wasEmptied =
      isOnSavedValues(commit.batches) && !(await this.#journal.holdsMore(address, written));
    if (wasEmptied && !generations.isVoid(commit)) {
      const values = refill({ address, generation }, this.#unsavedAt(address), this.#options);
      await this.#journal.append(address, generation, values);
    }
    this.#options.tell.saved();
    this.#compactor.consider(address);
    this.#purgeIfNeeded();
    return text.length;
  }

  #changed(failures: readonly Failure[]): void {
    this.#spills.release(() => this.#queue.batches());
    for (const { error, address } of failures) {
      this.#options.tell.failed(error, address);
      if (address && isQuotaError(error)) this.#makeRoom(address);
    }
    this.#options.tell.changed();
  }

  /** A delete is a record too, and a full disk refuses it. Once spilled, it can free its value. */
  #makeRoom(address: Address): void {
    const removals = this.#unsavedAt(address).filter(isRemoval);
    this.#spills.write(removals.filter(({ spill }) => !spill));
    if (removals.length > 0) this.#compactor.consider(address);
  }

  #unsavedAt({ id }: Address): Batch[] {
    return this.#queue.batches().filter(({ address }) => address.id === id);
  }

  #purgeIfNeeded(): void {
    if (this.#journal.needsPurge) this.#queuePurge();
  }

  /** One that has not started yet serves everybody who asks. */
  #queuePurge(): () => Promise<void> {
    if (this.#purge) return this.#purge;
    const purge = async (): Promise<void> => {
      if (this.#purge === purge) this.#purge = undefined;
      try {
        await this.#compactor.running;
        await this.#journal.purge();
      } catch (error) {
        this.#purge ??= purge;
        throw error;
      }
    };
    this.#queue.add((this.#purge = purge));
    return purge;
  }
}
