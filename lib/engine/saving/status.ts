import { BehaviorSubject, Subject } from 'rxjs';
import type { StoreStatus } from '../../model/types';
import type { Rounds } from '../graph/rounds';
import type { Saver } from './saver';

const WORST_FIRST: readonly StoreStatus[] = ['failing', 'loading', 'saving'];

/** How loading and saving are going, as the app is told it. */
export class Status {
  readonly status$: BehaviorSubject<StoreStatus>;
  /** Emits and completes when each disk has loaded or failed to. */
  readonly ready$ = new Subject<void>();
  readonly ready = new Promise<void>((complete) => this.ready$.subscribe({ complete }));
  readonly #savers: readonly Saver[];
  readonly #defer: Rounds['defer'];
  #latest: StoreStatus;

  constructor(savers: readonly Saver[], defer: Rounds['defer']) {
    this.#savers = savers;
    this.#defer = defer;
    this.#latest = this.#worst();
    this.status$ = new BehaviorSubject(this.#latest);
  }

  update(): void {
    if (this.ready$.observed && !this.#has('loading')) {
      this.ready$.next();
      this.ready$.complete();
    }
    const status = this.#worst();
    if (status === this.#latest) return;
    this.#latest = status;
    // A status that has not outlasted its round is not worth telling.
    this.#defer(() => {
      if (status === this.#latest && status !== this.status$.value) this.status$.next(status);
    });
  }

  complete(): void {
    this.#defer(() => {
      this.ready$.complete();
      this.status$.complete();
    });
  }

  #worst(): StoreStatus {
    return WORST_FIRST.find((status) => this.#has(status)) ?? 'saved';
  }

  #has(status: StoreStatus): boolean {
    return this.#savers.some((saver) => saver.status === status);
  }
}
