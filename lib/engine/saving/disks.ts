import { Subject } from 'rxjs';
import type { Gone } from './web/key-items';
import type { Address } from '../../model/format/address';
import type { Arrival, Batch } from '../../model/format/batch';
import type { ErrorCode } from '../../model/errors';
import { grouped } from '../../model/grouped';
import { STORAGES, type Storage } from '../../model/places';
import type { StoreStatus } from '../../model/types';
import { describeFailure, type Disks } from '../../platform/backends/open-backends';
import { JournalSaver } from './journal/journal-saver';
import { memorySaver } from './memory-saver';
import type { DiskEvents, Saver, SaverOptions } from './saver';
import { WebSaver } from './web/web-saver';

const WORST_FIRST: readonly StoreStatus[] = ['failing', 'loading', 'saving'];

export interface SaversOptions extends Omit<SaverOptions, 'tell' | 'serves'> {
  readonly disks: Disks;
  /** The writes that wait for their disk to load. */
  readonly waiting: () => readonly { readonly scope: { readonly address: Address } }[];
}

/** All of a store's disks as one. */
export class Savers {
  /** What a disk held at start-up. */
  readonly loaded$ = new Subject<{ storages: readonly Storage[]; arrivals: readonly Arrival[] }>();
  /** What other tabs have saved since. */
  readonly arrivals$ = new Subject<readonly Arrival[]>();
  /** Each value whose Web Storage item another document has removed. */
  readonly gone$ = new Subject<Gone>();
  /** Emits when something is on a disk that other tabs will want to read. */
  readonly saved$ = new Subject<void>();
  /** Each storage that the browser finds full. */
  readonly full$ = new Subject<Storage>();
  /** Emits when `status` may have changed. */
  readonly changed$ = new Subject<void>();
  readonly all: readonly Saver[];
  readonly #options: SaversOptions;
  readonly #byStorage = {} as Record<Storage, Saver>;

  constructor(options: SaversOptions) {
    this.#options = options;
    this.all = [...grouped(STORAGES, (storage) => options.disks[storage])].map(
      ([disk, storages]) => {
        const saver = this.#open(disk, storages);
        for (const storage of storages) this.#byStorage[storage] = saver;
        return saver;
      },
    );
  }

  get status(): StoreStatus {
    return WORST_FIRST.find((status) => this.#has(status)) ?? 'saved';
  }

  get isLoaded(): boolean {
    return this.all.every(({ isLoaded }) => isLoaded);
  }

  /** Whether each disk has loaded or failed to. */
  get isReady(): boolean {
    return !this.#has('loading');
  }

  get isIdle(): boolean {
    return !this.#has('saving') && !this.#has('failing') && this.#options.waiting().length === 0;
  }

  of({ storage }: Address): Saver {
    return this.#byStorage[storage];
  }

  unsaved(): Batch[] {
    return this.all.flatMap((saver) => saver.queue?.batches() ?? []);
  }

  flush(): Promise<boolean> {
    return this.#every(async (saver) => {
      if (!saver.isLoaded) {
        const waiting = this.#options.waiting();
        if (!waiting.some(({ scope }) => this.of(scope.address) === saver)) return true;
        if (!(await saver.load?.())) return false;
      }
      saver.saveEvictions?.();
      return saver.queue?.flush() ?? saver.status === 'saved';
    });
  }

  catchUp(): Promise<boolean> {
    return this.#every(async (saver) => saver.catchUp?.());
  }

  purge(): Promise<boolean> {
    return this.#every((saver) => saver.purge());
  }

  #has(status: StoreStatus): boolean {
    return this.all.some((saver) => saver.status === status);
  }

  async #every(call: (saver: Saver) => Promise<boolean | undefined>): Promise<boolean> {
    return !(await Promise.all(this.all.map(call))).includes(false);
  }

  #open(disk: Disks[Storage], storages: readonly Storage[]): Saver {
    const { change, report } = this.#options;
    /** Each kind of fault is reported once, until the disk has been well again. */
    const reported = new Set<ErrorCode>();
    const tell: DiskEvents = {
      loaded: (arrivals) => this.loaded$.next({ storages, arrivals }),
      arrived: (arrivals) => this.arrivals$.next(arrivals),
      gone: (gone) => this.gone$.next(gone),
      saved: () => this.saved$.next(),
      changed: () => {
        if (saver.status !== 'failing') reported.clear();
        this.changed$.next();
      },
      failed: (cause, address) => {
        const storage = address?.storage;
        const error = describeFailure(cause, storage ?? storages.join(' and '));
        if (reported.has(error.code)) return;
        reported.add(error.code);
        change(() => {
          report(error);
          if (error.code === 'storage-full' && storage) this.full$.next(storage);
        });
      },
    };
    const options: SaverOptions = {
      ...this.#options,
      tell,
      serves: ({ storage }) => storages.includes(storage),
    };
    const saver: Saver =
      disk.kind === 'async'
        ? new JournalSaver(disk, options)
        : disk.kind === 'sync'
          ? new WebSaver(disk, disk.isShared, options)
          : memorySaver(disk.kind === 'blocked', tell);
    return saver;
  }
}
