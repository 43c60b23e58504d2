import { Subject } from 'rxjs';
import type { StampMemo } from '../../platform/stamp-memo';
import type { Saver } from './saver';
import type { Tab } from './tab';

/** What has happened in one tick. */
interface Tick {
  hasPulledStamp: boolean;
  hasWritten: boolean;
  hasSaved: boolean;
}

/**
 * What is done around writes, at most once in a tick: stamps are shared with other tabs, those are told
 * of a save, and a page that may be about to go spills.
 */
export class Safeguard {
  /** Emits before a spill, for whoever holds writes that no saver has yet. */
  readonly spilling$ = new Subject<void>();
  readonly #stampMemo: StampMemo;
  readonly #tab: Tab;
  readonly #savers: readonly Saver[];
  #tick: Tick | undefined;
  #isSpilling = false;

  constructor(stampMemo: StampMemo, tab: Tab, savers: readonly Saver[]) {
    this.#stampMemo = stampMemo;
    this.#tab = tab;
    this.#savers = savers;
  }

  /** Makes the next stamps count on from those of other tabs. */
  beforeWrite(): void {
    const tick = this.#currentTick();
    if (tick.hasPulledStamp) return;
    tick.hasPulledStamp = true;
    this.#stampMemo.pull();
  }

  /** Shares the highest stamp with other tabs, and spills if the page may be about to go. */
  afterWrite(): void {
    if (this.#isSpilling) return;
    const tick = this.#currentTick();
    // Queued behind the save's own turn, so that the commit does not wait for it.
    if (!tick.hasWritten) void Promise.resolve().then(() => this.#stampMemo.push());
    tick.hasWritten = true;
    // A page that has been left may not get as far as the end of the tick.
    if (this.#tab.hasLeft) this.spill();
  }

  /** Tells other tabs, when the tick ends, that the disk is worth reading. */
  afterSave(): void {
    this.#currentTick().hasSaved = true;
  }

  /** Copies all that is unsaved to localStorage. */
  spill(): void {
    this.#isSpilling = true;
    this.spilling$.next();
    this.#isSpilling = false;
    for (const saver of this.#savers) saver.spill();
    if (this.#tick?.hasWritten) this.#stampMemo.push();
  }

  #currentTick(): Tick {
    if (this.#tick) return this.#tick;
    const tick: Tick = { hasPulledStamp: false, hasWritten: false, hasSaved: false };
    void Promise.resolve().then(() => {
      if (tick.hasWritten && this.#tab.mayVanish) this.spill();
      this.#tick = undefined;
      if (tick.hasSaved) this.#tab.channel.post({ type: 'saved' });
    });
    return (this.#tick = tick);
  }
}
