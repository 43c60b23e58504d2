import { isStamp, type Stamps } from '../model/format/stamp';
import type { Memo } from './device/device';

/**
 * Keeps the highest stamp in localStorage. A tab that has not loaded, or has not heard of the last
 * write, can then still stamp its own above it, even if the device's clock went back.
 */
export class StampMemo {
  readonly #memo: Memo;
  readonly #stamps: Stamps;

  constructor(memo: Memo, stamps: Stamps) {
    this.#memo = memo;
    this.#stamps = stamps;
  }

  pull(): void {
    const saved = this.#memo.read();
    if (!isStamp(saved)) return;
    this.#stamps.observe(saved);
    if (saved > this.#stamps.shared && saved <= this.#stamps.highest) this.#stamps.shared = saved;
  }

  push(): void {
    this.pull();
    const { highest, shared } = this.#stamps;
    if (highest > shared) this.#memo.write((this.#stamps.shared = highest));
  }

  /** Picks a time, and makes sure that no tab stamps anything earlier from now on. */
  reserve(pick: () => number): number {
    this.pull();
    const time = pick();
    this.#stamps.next(time);
    this.push();
    return time;
  }
}
