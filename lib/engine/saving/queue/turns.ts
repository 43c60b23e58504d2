import { Subject } from 'rxjs';

/** Starts one turn of work at a time: at the end of this tick, or once the last turn is done. */
export class Turns {
  readonly start$ = new Subject<void>();
  #busy: boolean;
  #wanted = false;

  /** When `held`, no turn starts until the first `release()`. */
  constructor(held = false) {
    this.#busy = held;
  }

  request(): void {
    this.#wanted = true;
    if (!this.#busy) this.release();
  }

  /** Lets the next turn start. */
  release(): void {
    this.#busy = this.#wanted;
    if (!this.#wanted) return;
    // A promise rather than queueMicrotask, which Jest's fake timers would hold back.
    void Promise.resolve().then(() => {
      this.#wanted = false;
      this.start$.next();
    });
  }
}
