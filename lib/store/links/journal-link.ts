import { Subject, takeUntil } from 'rxjs';
import type { AsyncDisk } from '../../backends/backend';
import { Journal } from '../../backends/journal';
import { Spills, type Spill } from '../../backends/spills';
import { withDeadlines } from '../../backends/with-deadlines';
import type { Address } from '../../model/address';
import type { Arrival, Batch } from '../../model/batch';
import { decodeRecords } from '../../model/commit-text';
import type { After } from '../../model/device';
import { errorName, isQuotaError } from '../../model/errors';
import { isTombstone } from '../../model/record';
import type { StoreStatus } from '../../model/types';
import type { EncodedCommit } from '../../pipeline/encode';
import { Inbox } from '../../pipeline/inbox';
import { Outbox } from '../../pipeline/outbox';
import type { Failure } from '../../pipeline/persist';
import { Compactor } from './compactor';
import type { Link, LinkHost } from './link';

interface Found {
  readonly items: Map<string, string>;
  readonly spills: readonly Spill[];
}

/** An asynchronous disk, kept as a journal. */
export class JournalLink implements Link {
  readonly label: string;
  readonly saves = true;
  readonly isShared = true;
  readonly writesAtOnce = false;
  isLoaded = false;
  readonly #host: LinkHost;
  readonly #disk: AsyncDisk;
  readonly #journal: Journal;
  readonly #spills: Spills;
  readonly #outbox: Outbox;
  readonly #compactor: Compactor;
  readonly #inbox: Inbox<Found>;
  readonly #closed$ = new Subject<void>();
  #purge: (() => Promise<void>) | undefined;

  constructor(disk: AsyncDisk, host: LinkHost) {
    const { core } = host;
    const after: After = (ms) => core.time.after(ms).pipe(takeUntil(this.#closed$));
    this.label = disk.label;
    this.#host = host;
    this.#disk = withDeadlines(disk, after, () => this.#retry());
    this.#journal = new Journal(this.#disk, host.layout, () => core.stamps.next());
    this.#spills = new Spills(core.notes, host.layout);
    this.#inbox = new Inbox(
      {
        read: () => this.#read(),
        take: (found) => core.rounds.change(() => this.#take(found)),
        failed: (error) => core.rounds.change(() => this.#readFailed(error)),
      },
      after,
    );
    this.#outbox = new Outbox(
      { write: (commit) => this.#write(commit), changed: (failures) => this.#changed(failures) },
      after,
    );
    this.#compactor = new Compactor(core, this.#journal, {
      isSaving: ({ id }) => this.#outbox.batches().some(({ address }) => address.id === id),
      spilledRemovals: (address) =>
        this.#removals(address).flatMap(({ spill, records }) => (spill ? records : [])),
      ran: () => this.#purgeIfNeeded(),
    });
  }

  get status(): StoreStatus {
    if (this.#inbox.isFailing) return 'failing';
    return this.isLoaded ? this.#outbox.status : 'loading';
  }

  start(): void {
    this.#inbox.start();
  }

  save(batch: Batch): void {
    this.#outbox.add(batch);
  }

  async flush(): Promise<boolean> {
    const { core, storages } = this.#host;
    if (this.isLoaded) return this.#outbox.flush();
    return !core.early.has(storages) || ((await this.#awaitLoad()) && this.#outbox.flush());
  }

  catchUp(): Promise<boolean> {
    return this.#inbox.read();
  }

  spill(): void {
    const groups = new Map<string, Batch[]>();
    for (const batch of this.#outbox.batches()) {
      if (batch.spill !== undefined) continue;
      const id = `${batch.address.id}${batch.generation}`;
      if (!groups.get(id)?.push(batch)) groups.set(id, [batch]);
    }
    for (const batches of groups.values()) this.#spills.write(batches);
  }

  forget(user: string): void {
    this.#outbox.discard((batch) => this.#host.core.generations.isVoid(batch));
    this.#spills.read();
    if (!this.isLoaded) return;
    this.#journal.forget(user);
    void this.#inbox.read();
    this.#purgeIfNeeded();
  }

  async purge(): Promise<boolean> {
    return (this.isLoaded || (await this.#awaitLoad())) && this.#outbox.flush([this.#queuePurge()]);
  }

  tidy(): void {
    for (const { address } of this.#journal.items.values()) this.#compactor.consider(address);
  }

  close(): void {
    this.#inbox.close();
    this.#outbox.close();
    this.#compactor.close();
    this.#closed$.next();
    this.#disk.disconnect();
  }

  #retry(): void {
    if (this.#inbox.isFailing) void this.#inbox.read();
    this.#outbox.retry();
  }

  async #awaitLoad(): Promise<boolean> {
    this.#retry();
    await this.#inbox.nextAnswer();
    return this.isLoaded;
  }

  async #read(): Promise<Found> {
    // A spill is removed once its commit is saved, so reading spills first can miss neither.
    const spills = this.#spills.read();
    const items = await this.#journal.readNew(!this.isLoaded);
    return { items, spills: [...spills, ...this.#spills.read()] };
  }

  #take({ items, spills }: Found): void {
    const { generations, ledger } = this.#host.core;
    generations.refreshAll();
    const commits = this.#journal.accept(items);
    const replayed = spills.filter((spill) => this.#replay(spill));
    for (const { address, text } of commits) {
      this.#outbox.supersede(address, () => decodeRecords(text));
    }
    if (this.isLoaded) ledger.receive([...commits, ...replayed]);
    else this.#land([...commits, ...replayed]);
    this.#purgeIfNeeded();
    this.#host.statusChanged();
  }

  /** Held and queued in one step, because a held spill that no batch needs is removed. */
  #replay(spill: Spill): boolean {
    const { address, generation, text, name } = spill;
    if (this.#host.core.generations.isVoid(spill) || !this.#spills.hold(name)) return false;
    this.#outbox.add({ address, generation, records: decodeRecords(text), spill: name });
    return true;
  }

  #land(arrivals: readonly Arrival[]): void {
    this.isLoaded = true;
    this.#host.loaded(arrivals);
    this.#outbox.open();
  }

  #readFailed(error: unknown): void {
    this.#host.failed(error);
    // A browser that forbids the database has no saved data to wait for.
    if (!this.isLoaded && errorName(error) === 'SecurityError') this.#land([]);
    this.#host.statusChanged();
  }

  async #write(commit: EncodedCommit): Promise<void> {
    const { generations } = this.#host.core;
    const { address } = commit;
    generations.refresh(address.user);
    if (generations.isVoid(commit)) return;
    // The true generation, where the batch was made under a stand-in.
    await this.#journal.append(address, generations.of(address.user), commit.text());
    this.#host.saved();
    this.#compactor.consider(address);
    this.#purgeIfNeeded();
  }

  #changed(failures: readonly Failure[]): void {
    this.#spills.release(() => this.#outbox.batches());
    for (const { error, address } of failures) {
      this.#host.failed(error, address);
      if (address && isQuotaError(error)) this.#makeRoom(address);
    }
    this.#host.statusChanged();
  }

  /** A delete is a record too, and a full disk refuses it. Once spilled, it can free its value. */
  #makeRoom(address: Address): void {
    const removals = this.#removals(address);
    this.#spills.write(removals.filter(({ spill }) => spill === undefined));
    if (removals.length > 0) this.#compactor.consider(address);
  }

  #removals({ id }: Address): Batch[] {
    return this.#outbox
      .batches()
      .filter(({ address, records }) => address.id === id && records.every(isTombstone));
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
    this.#outbox.add((this.#purge = purge));
    return purge;
  }
}
