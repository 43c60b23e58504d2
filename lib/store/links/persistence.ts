import { BehaviorSubject, Subscription } from 'rxjs';
import type { Address } from '../../model/address';
import type { Arrival } from '../../model/batch';
import type { Storage } from '../../model/places';
import type { StoredRecord } from '../../model/record';
import type { StoreStatus } from '../../model/types';
import type { Core } from '../core';
import type { Link } from './link';
import { openLinks } from './open-links';
import { StampMemo } from './stamp-memo';

const SWEEP_DELAY = 3000;
const WORST_FIRST: readonly StoreStatus[] = ['failing', 'loading', 'saving'];

/** What happened in this tick, and so is left to do when it ends. */
interface Tick {
  pulled: boolean;
  wrote: boolean;
  saved: boolean;
}

/** All of a store's links as one: loading, saving and their status. */
export class Persistence {
  readonly links: Record<Storage, Link>;
  readonly stampMemo: StampMemo;
  readonly status$: BehaviorSubject<StoreStatus>;
  readonly ready: Promise<void>;
  /** Whether `ready` has settled: each link has loaded or failed to. */
  isReady = false;
  readonly #core: Core;
  readonly #all: readonly Link[];
  #status: StoreStatus;
  #becomeReady = (): void => undefined;
  #sweep = Subscription.EMPTY;
  #tick: Tick | undefined;

  constructor(core: Core) {
    this.#core = core;
    this.stampMemo = new StampMemo(core.notes.memo(core.names.of('memo', 'stamp')), core.stamps);
    this.ready = new Promise((resolve) => (this.#becomeReady = resolve));
    this.links = openLinks(core, {
      loaded: (storages, arrivals) => this.#loaded(storages, arrivals),
      saved: () => (this.#thisTick().saved = true),
      statusChanged: () => this.#updateStatus(),
    });
    this.#all = [...new Set(Object.values(this.links))];
    this.status$ = new BehaviorSubject((this.#status = this.#worstStatus()));
  }

  get isLoaded(): boolean {
    return this.#all.every((link) => link.isLoaded);
  }

  get isIdle(): boolean {
    const { early } = this.#core;
    return (
      !early.has() && this.#all.every(({ status }) => status === 'saved' || status === 'loading')
    );
  }

  start(): void {
    this.stampMemo.pull();
    this.#core.generations.refreshAll();
    this.each((link) => link.start?.());
    this.#updateStatus();
  }

  each(call: (link: Link) => void): void {
    this.#all.forEach(call);
  }

  beforeWrite(): void {
    const tick = this.#thisTick();
    if (tick.pulled) return;
    tick.pulled = true;
    this.stampMemo.pull();
  }

  save(address: Address, records: readonly StoredRecord[]): void {
    this.queue(address, records);
    if (this.links[address.storage].saves) this.afterWrite();
  }

  queue(address: Address, records: readonly StoredRecord[]): void {
    const generation = this.#core.accounts.generationOf(address.user);
    this.links[address.storage].save({ address, generation, records });
  }

  afterWrite(): void {
    const tick = this.#thisTick();
    // Queued behind the outbox's turn, so that the commit does not wait for it.
    if (!tick.wrote) void Promise.resolve().then(() => this.stampMemo.push());
    tick.wrote = true;
    // A page that has been left may not get as far as the end of the tick.
    if (this.#core.tab.hasLeft) this.spill();
  }

  spill(): void {
    this.#core.early.spill();
    this.each((link) => link.spill?.());
    if (this.#tick?.wrote) this.stampMemo.push();
  }

  flush(): Promise<boolean> {
    return this.#every((link) => link.flush());
  }

  async catchUp(): Promise<boolean> {
    return this.#every((link) => link.catchUp?.());
  }

  purge(): Promise<boolean> {
    return this.#every((link) => link.purge());
  }

  close(): void {
    this.#sweep.unsubscribe();
    this.each((link) => link.close?.());
    this.#becomeReady();
    this.#core.rounds.defer(() => this.status$.complete());
  }

  async #every(call: (link: Link) => Promise<boolean> | undefined): Promise<boolean> {
    const results = await Promise.all(this.#all.map(async (link) => call(link)));
    return !results.includes(false);
  }

  #thisTick(): Tick {
    if (this.#tick) return this.#tick;
    const tick: Tick = (this.#tick = { pulled: false, wrote: false, saved: false });
    void Promise.resolve().then(() => {
      const { tab } = this.#core;
      if (tick.wrote && tab.mayVanish) this.spill();
      this.#tick = undefined;
      if (tick.saved) tab.post({ type: 'saved' });
    });
    return tick;
  }

  #loaded(storages: readonly Storage[], arrivals: readonly Arrival[]): void {
    const core = this.#core;
    for (const scope of core.scopes.values()) {
      if (!scope.loading || !storages.includes(scope.address.storage)) continue;
      scope.reset();
      scope.loading = false;
    }
    if (this.isLoaded) core.accounts.loaded();
    core.ledger.load(arrivals);
    // An adopted item is saved data too, which early writes must land on.
    core.adoption.run();
    core.early.land();
    core.expiry.runDue();
    for (const space of core.spaces.all()) core.housekeeper.prune(space);
    core.touchAll();
    if (arrivals.length > 0 && this.#sweep.closed) {
      this.#sweep = core.time.after(SWEEP_DELAY).subscribe(() => void core.housekeeper.sweep());
    }
  }

  #worstStatus(): StoreStatus {
    return (
      WORST_FIRST.find((status) => this.#all.some((link) => link.status === status)) ?? 'saved'
    );
  }

  #updateStatus(): void {
    const { rounds } = this.#core;
    const status = this.#worstStatus();
    if (!this.isReady && this.#all.every((link) => link.status !== 'loading')) {
      this.isReady = true;
      this.#becomeReady();
      rounds.change(() => this.#core.touchAll());
    }
    if (status === this.#status) return;
    this.#status = status;
    rounds.defer(() => this.status$.next(status));
  }
}
