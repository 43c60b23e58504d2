import { defer, exhaustMap, firstValueFrom, race, Subject, Subscription, tap } from 'rxjs';
import type { Time } from '../device/device';
import { StoreError, type Report } from '../../model/errors';
import { sampleTime, type Sample, type TimeServers } from './sample-time';

const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 60_000;

/** After this many failures the servers are asked again only when somebody needs the time. */
const UNPROMPTED_RETRIES = 6;

/** Decides when the time servers are asked: one round at a time, with pauses that grow on failure. */
export class Sampler {
  isAsking = false;
  readonly #time: Time;
  readonly #report: Report;
  readonly #wanted$ = new Subject<void>();
  readonly #answered$ = new Subject<void>();
  readonly #sampling: Subscription;
  #timer = Subscription.EMPTY;
  /** On monotonic time. */
  #pausedUntil = Infinity;
  #failures = 0;
  /** The first error of the latest round. */
  #cause: unknown;

  constructor(servers: TimeServers, time: Time, report: Report, use: (sample: Sample) => void) {
    this.#time = time;
    this.#report = report;
    const request: TimeServers['request'] = (url, timeout) =>
      defer(() => servers.request(url, timeout)).pipe(
        tap({ error: (error: unknown) => (this.#cause ??= error) }),
      );
    this.#sampling = this.#wanted$
      .pipe(exhaustMap(() => sampleTime({ ...servers, request }, time)))
      .subscribe((sample) => {
        this.isAsking = false;
        this.#failures = sample ? 0 : this.#failures + 1;
        this.#pausedUntil = time.monotonic() + this.#pause;
        if (sample) use(sample);
        else this.#failed();
        this.#answered$.next();
      });
  }

  /**
   * Asks when the time is first needed, or else once the caller has its store in hand. Until then
   * nothing reads the wall clock, which a server that prerenders a page may forbid.
   */
  start(): void {
    this.#pausedUntil = -Infinity;
    // Fake timers hold back the timer, and a marble test ends before the promise settles.
    this.#timer = race(Promise.resolve(), this.#time.after(0)).subscribe(() => this.#ask());
  }

  get expectsAnswer(): boolean {
    return this.isAsking && this.#failures === 0;
  }

  askUnlessPaused(): void {
    if (this.#time.monotonic() >= this.#pausedUntil) this.#ask();
  }

  askAfterPause(): void {
    this.#timer = this.#time.after(this.#pause).subscribe(() => this.#ask());
  }

  /** Ends the pause that follows an answer. Servers that are failing keep theirs. */
  endPause(): void {
    if (this.#failures === 0) this.#pausedUntil = -Infinity;
  }

  /** Resolves when the round that is under way ends, with or without a sample. */
  answered(): Promise<void> {
    return firstValueFrom(this.#answered$, { defaultValue: undefined });
  }

  stop(): void {
    this.#sampling.unsubscribe();
    this.#timer.unsubscribe();
    this.#answered$.complete();
  }

  get #pause(): number {
    return Math.min(LONGEST_PAUSE, FIRST_PAUSE * 2 ** this.#failures);
  }

  #ask(): void {
    if (this.isAsking) return;
    this.isAsking = true;
    this.#cause = undefined;
    this.#timer.unsubscribe();
    this.#wanted$.next();
  }

  #failed(): void {
    if (this.#failures <= UNPROMPTED_RETRIES) this.askAfterPause();
    if (this.#failures > 1) return;
    const cause = this.#cause;
    const hint = cause instanceof StoreError ? cause.message : 'Check timeServerUrls.';
    const message = `No time server gave the time, so it is estimated. ${hint}`;
    this.#report(new StoreError('time-unavailable', message, cause));
  }
}
