import { Subscription } from 'rxjs';
import type { After } from '../../../platform/device/device';

const FIRST_WAIT = 250;
const LONGEST_WAIT = 30_000;

/** Calls `retry` after a wait that doubles with each failure. */
export class Backoff {
  readonly #after: After;
  readonly #retry: () => void;
  #wait = FIRST_WAIT;
  #timer = Subscription.EMPTY;

  constructor(after: After, retry: () => void) {
    this.#after = after;
    this.#retry = retry;
  }

  failed(): void {
    if (!this.#timer.closed) return;
    this.#timer = this.#after(this.#wait).subscribe(this.#retry);
    this.#wait = Math.min(LONGEST_WAIT, this.#wait * 2);
  }

  reset(): void {
    this.#timer.unsubscribe();
    this.#wait = FIRST_WAIT;
  }
}
