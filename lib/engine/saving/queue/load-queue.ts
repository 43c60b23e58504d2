import {
  filter,
  firstValueFrom,
  map,
  Subject,
  Subscription,
  takeUntil,
  type Observable,
} from 'rxjs';
import { DEADLINE, timeoutError } from '../../../platform/backends/with-deadlines';
import type { After } from '../../../platform/device/device';
import { Backoff } from './backoff';
import { load, type Loaded } from './load';
import { Turns } from './turns';

export interface LoadSource<Found> {
  read(): Promise<Found>;
  /** True if a part was missing, so that it is worth reading again. */
  take(found: Found): boolean;
  failed(error: unknown): void;
}

/** Reads a disk on request, one read at a time, and after a failure again with backoff. */
export class LoadQueue<Found> {
  isFailing = false;
  readonly #source: LoadSource<Found>;
  readonly #after: After;
  readonly #askers$ = new Subject<symbol>();
  readonly #results$ = new Subject<Loaded<symbol, Found>>();
  readonly #turns = new Turns();
  readonly #backoff: Backoff;
  readonly #running = new Subscription();

  constructor(source: LoadSource<Found>, after: After) {
    this.#source = source;
    this.#after = after;
    this.#backoff = new Backoff(after, () => void this.read());
  }

  /** Makes the first read. One that takes too long counts as failed, but is still waited for. */
  start(): void {
    const slow = this.#after(DEADLINE).subscribe(() =>
      this.#settle({ askers: [], error: timeoutError() }),
    );
    this.#running.add(slow);
    this.#running.add(
      this.#askers$
        .pipe(load(this.#turns.start$, () => this.#source.read()))
        .subscribe((result) => {
          slow.unsubscribe();
          this.#turns.release();
          this.#settle(result);
        }),
    );
    void this.read();
  }

  /** Whether a read that starts after this call succeeds. */
  read(): Promise<boolean> {
    const asker = Symbol();
    this.#askers$.next(asker);
    this.#turns.request();
    return this.#nextOf(this.#results$.pipe(filter(({ askers }) => askers.includes(asker))));
  }

  /** Resolves when a read ends either way, or at the deadline. */
  nextAnswer(): Promise<unknown> {
    return this.#nextOf(this.#results$.pipe(takeUntil(this.#after(DEADLINE))));
  }

  close(): void {
    this.#running.unsubscribe();
    this.#backoff.reset();
    this.#results$.complete();
  }

  #nextOf(results$: Observable<Loaded<symbol, Found>>): Promise<boolean> {
    return firstValueFrom(results$.pipe(map((result) => 'found' in result)), {
      defaultValue: false,
    });
  }

  #settle(result: Loaded<symbol, Found>): void {
    this.isFailing = 'error' in result;
    if ('error' in result) {
      this.#backoff.failed();
      this.#source.failed(result.error);
    } else if (this.#source.take(result.found)) this.#backoff.failed();
    else this.#backoff.reset();
    this.#results$.next(result);
  }
}
