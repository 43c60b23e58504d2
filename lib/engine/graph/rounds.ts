type Task = () => void;

/**
 * Keeps changing and telling apart. A change is applied whole before anyone hears of it, and what
 * a subscriber changes is told after the current round, so all see the same order.
 */
export class Rounds {
  readonly #inApp: (deliver: Task) => void;
  #lastSteps: Task[] = [];
  #queue: Task[] = [];
  #depth = 0;
  #telling = false;

  constructor(inApp: (deliver: Task) => void) {
    this.#inApp = inApp;
  }

  /** Runs a change. What it defers waits until the outermost change has ended. */
  readonly change = <T>(work: () => T): T => {
    this.begin();
    try {
      return work();
    } finally {
      this.end();
    }
  };

  /** With `end` in a `finally`, this is `change` without a closure. */
  begin(): void {
    this.#depth++;
  }

  end(): void {
    try {
      if (this.#depth === 1 && this.#lastSteps.length > 0) this.#finish();
    } finally {
      this.#depth--;
      this.#tell();
    }
  }

  /** Runs `task` as the last part of the change in progress, before anyone is told. */
  whenWhole(task: Task): void {
    this.#lastSteps.push(task);
  }

  readonly defer = (task: Task): void => {
    this.#queue.push(task);
    this.#tell();
  };

  /** Runs a delivery right now, as a round of its own or as part of the current one. */
  deliver<T>(work: () => T): T {
    const wasTelling = this.#telling;
    this.#telling = true;
    try {
      return work();
    } finally {
      this.#telling = wasTelling;
      this.#tell();
    }
  }

  #finish(): void {
    // Reading a cell can migrate or remove its value, which adds it to this list again.
    for (const task of this.#lastSteps) task();
    this.#lastSteps = [];
  }

  #tell(): void {
    if (this.#depth === 0 && !this.#telling && this.#queue.length > 0) {
      this.deliver(this.#drainInApp);
    }
  }

  readonly #drainInApp = (): void => this.#inApp(this.#drain);

  readonly #drain = (): void => {
    while (this.#queue.length > 0) {
      const tasks = this.#queue;
      this.#queue = [];
      for (const task of tasks) task();
    }
  };
}
