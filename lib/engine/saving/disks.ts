import { merge, Subject, type Observable } from 'rxjs';
import type { ErrorCode } from '../../model/errors';
import type { Address } from '../../model/format/address';
import type { Arrival, Batch } from '../../model/format/batch';
import { decodeRecords } from '../../model/format/commit-text';
import type { StoredRecord } from '../../model/format/record';
import { grouped } from '../../model/grouped';
import { STORAGES, type Storage } from '../../model/places';
import type { OpenedDisk } from '../../platform/backends/open-backends';
import { confirmedTimeOf } from '../../platform/clock/make-clock';
import type { Platform } from '../../platform/platform';
import type { Records } from '../graph/graph';
import type { Memory } from '../memory';
import { Generations } from './generations';
import { describeFailure, openSaver } from './open-saver';
import { whileSpillable } from './queue/pace';
import { Safeguard } from './safeguard';
import type { DiskEvents, Saver, SaverOptions, WriteKind } from './saver';
import { Status } from './status';
import { Tab } from './tab';

export interface DiskSettings {
  /** Whether the store follows other tabs. */
  readonly sync: boolean;
  /** Lets a test device end the wait between two saves. */
  readonly settling$: Observable<unknown>;
}

type MemoryPart = Pick<Memory, 'rounds' | 'graph' | 'identities'>;

/** Keeps memory and all of a store's disks in step: it saves the graph's batches, and loads into it. */
export class Disks {
  /** Emits what a disk held at start-up, once that is in the graph. */
  readonly loaded$ = new Subject<readonly Arrival[]>();
  /** Emits once what other tabs have saved is in the graph. */
  readonly arrived$ = new Subject<void>();
  /** Each storage that the browser finds full. */
  readonly full$ = new Subject<Storage>();
  /** False under `sync: false`. */
  readonly followsTabs: boolean;
  readonly tab: Tab;
  readonly generations: Generations;
  readonly safeguard: Safeguard;
  readonly status: Status;
  readonly #platform: Platform;
  readonly #memory: MemoryPart;
  readonly #savers: Saver[] = [];
  readonly #saverOf = {} as Record<Storage, Saver>;
  readonly #hurry$ = new Subject<void>();
  #catchUps = 0;

  constructor(platform: Platform, memory: MemoryPart, { sync, settling$ }: DiskSettings) {
    const { device, log, clock, stamps, names, notes, diskOf } = platform;
    const { rounds, graph } = memory;
    const tab = new Tab(platform, rounds.change);
    this.#platform = platform;
    this.#memory = memory;
    this.followsTabs = sync;
    this.tab = tab;
    this.generations = new Generations(notes, names);
    this.safeguard = new Safeguard(platform.stampMemo, tab, this.#savers);

    const hurry$ = merge(this.#hurry$, tab.leaving$, settling$);
    const options = {
      sync,
      names,
      notes,
      time: device.time,
      report: log.report,
      change: rounds.change,
      generations: this.generations,
      itemChanged$: tab.itemChanged$,
      pacing: whileSpillable(notes, names.of('memo', 'room'), () => tab.mayVanish, hurry$),
      hasLeft: () => tab.hasLeft,
      newId: () => stamps.next(),
      confirmedTime: () => confirmedTimeOf(clock),
      recordsAt: (address: Address) => rounds.change(() => graph.scopeAt(address).records),
    };
    for (const [disk, storages] of grouped(STORAGES, (storage) => diskOf[storage])) {
      this.#open(disk, storages, options);
    }
    this.status = new Status(this.#savers, rounds.defer);
    graph.batches$.subscribe((batch) => this.save(batch));
  }

  get isLoaded(): boolean {
    return this.#savers.every(({ isLoaded }) => isLoaded);
  }

  /** Whether there is nothing left to save. */
  get isIdle(): boolean {
    return this.#savers.every((saver) => saver.status === 'saved' || this.#isOnlyLoading(saver));
  }

  /** Starts loading, and listening to the page and to other tabs. */
  start(): void {
    const { running, clock, stampMemo } = this.#platform;
    const { rounds, graph } = this.#memory;
    const { tab, status } = this;
    tab.leaving$.subscribe(() => {
      this.safeguard.spill();
      clock.remember();
    });
    if (this.followsTabs) tab.hint$.subscribe(() => void this.catchUp());
    status.ready$.subscribe(() => rounds.change(() => graph.stopWaiting()));
    running.add(() => status.complete());

    running.add(tab.start());
    stampMemo.pull();
    this.generations.refreshAll();
    for (const saver of this.#savers) running.add(saver.start());
    status.update();
  }

  save({ scope: { address }, records }: Records): void {
    const generation = this.generationOf(address.user);
    this.#saverOf[address.storage].save({ address, generation, records });
    const { kind } = this.#platform.diskOf[address.storage];
    if (kind === 'async' || kind === 'sync') this.safeguard.afterWrite();
  }

  /** The generation that a user's records are saved under. */
  generationOf(user: string | null): number {
    const account = user === null ? undefined : this.#memory.identities.accounts.get(user);
    return account?.generation ?? this.generations.of(user);
  }

  unsaved(): Batch[] {
    return this.#savers.flatMap((saver) => saver.unsaved());
  }

  /** Ends the wait between two saves. */
  hurry(): void {
    this.#hurry$.next();
  }

  flush(): Promise<boolean> {
    const busy = this.#savers.filter((saver) => saver.isLoaded || this.#hasEarlyWrites(saver));
    return allTrue(busy.map((saver) => saver.flush()));
  }

  async catchUp(): Promise<boolean> {
    this.#catchUps++;
    const hasCaughtUp = await allTrue(this.#savers.map((saver) => saver.catchUp()));
    this.#catchUps--;
    return hasCaughtUp;
  }

  /** Whether the scope's disk may hold edits that memory lacks, as after the page has slept. */
  mayHoldNews({ storage }: Address): boolean {
    const isBehind = !this.followsTabs || this.tab.isHidden || this.#catchUps > 0;
    return isBehind && this.#platform.diskOf[storage].kind === 'async';
  }

  /**
   * Reads a scope's disk, and gives the records that memory has not taken in: none, unless it is
   * under `sync: false`. Resolves to `undefined` if the disk cannot be read.
   */
  async readUnheard({ id, storage }: Address): Promise<StoredRecord[] | undefined> {
    const saver = this.#saverOf[storage];
    if (this.followsTabs) return (await saver.catchUp()) ? [] : undefined;
    const arrivals = await saver.peek().catch(() => undefined);
    return arrivals?.flatMap(({ address, text }) => (address.id === id ? decodeRecords(text) : []));
  }

  refresh(address: Address, key: string, write: WriteKind): void {
    this.#saverOf[address.storage].refresh(address, key, write);
  }

  forget(users: ReadonlySet<string | null>): void {
    for (const saver of this.#savers) saver.forget(users);
  }

  purge(): Promise<boolean> {
    return allTrue(this.#savers.map((saver) => saver.purge()));
  }

  tidy(): void {
    for (const saver of this.#savers) saver.tidy();
  }

  #isOnlyLoading(saver: Saver): boolean {
    return saver.status === 'loading' && !this.#hasEarlyWrites(saver);
  }

  /** Until a disk has loaded, its scopes hold only this tab's own writes. */
  #hasEarlyWrites(saver: Saver): boolean {
    return [...this.#memory.graph.scopes.values()].some(
      ({ address, parsed }) => this.#saverOf[address.storage] === saver && !parsed.isEmpty,
    );
  }

  #open(
    disk: OpenedDisk,
    storages: readonly Storage[],
    options: Omit<SaverOptions, 'tell' | 'serves'>,
  ): void {
    const { graph, rounds } = this.#memory;
    /** Each kind of fault is reported once, until the disk has been well again. */
    const reported = new Set<ErrorCode>();
    const tell: DiskEvents = {
      loaded: (arrivals) => {
        graph.load(storages, arrivals);
        this.loaded$.next(arrivals);
      },
      arrived: (arrivals) => {
        graph.receive(arrivals);
        this.arrived$.next();
      },
      gone: (address, record) => graph.forget(address, record),
      saved: () => this.safeguard.afterSave(),
      changed: () => {
        if (saver.status !== 'failing') reported.clear();
        this.status.update();
      },
      failed: (cause, address) => {
        const error = describeFailure(cause, address?.storage ?? storages.join(' and '));
        if (reported.has(error.code)) return;
        reported.add(error.code);
        rounds.change(() => {
          options.report(error);
          if (error.code === 'storage-full' && address) this.full$.next(address.storage);
        });
      },
    };
    const serves = ({ storage }: Address): boolean => storages.includes(storage);
    const saver = openSaver(disk, { ...options, tell, serves });
    this.#savers.push(saver);
    for (const storage of storages) this.#saverOf[storage] = saver;
  }
}

async function allTrue(answers: Promise<boolean>[]): Promise<boolean> {
  return (await Promise.all(answers)).every(Boolean);
}
