import {
  BehaviorSubject,
  defer,
  exhaustMap,
  firstValueFrom,
  race,
  Subject,
  Subscription,
  tap,
  type Observable,
} from 'rxjs';
import type { Memo, Time } from '../device/device';
import { StoreError, type Report } from '../../model/errors';
import { ALMOST_ZERO, DOUBTED, errorOf, REPLAY_LAG, UNCHECKED } from '../../model/format/guess';
import { clampTime, isTime, timeOf } from '../../model/instant';
import { isObject } from '../../model/kinds';
import type { Meta } from '../../model/format/record';
import type { ClockState } from '../../model/types';
import type { Clock } from './clock';
import { refuseCached } from './head-request';
import { sampleTime, type Sample, type TimeServers } from './sample-time';

/** The step of a `Date` header, and how far the two device clocks may drift apart unremarked. */
const JITTER = 1000;
const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 60_000;

/** After this many failures the clock asks again only when somebody needs the time. */
const UNPROMPTED_RETRIES = 6;

/** The device's clock plus an offset from the server, watched for jumps on monotonic time. */
export class ServerClock implements Clock {
  readonly state$: BehaviorSubject<ClockState>;
  guess: number | null;
  readonly #servers: TimeServers;
  readonly #time: Time;
  readonly #memo: Memo;
  readonly #report: Report;
  readonly #wanted$ = new Subject<void>();
  readonly #answered$ = new Subject<void>();
  readonly #sampling: Subscription;
  #retry = Subscription.EMPTY;
  #offset = 0;
  #source: ClockState['source'] = 'device';
  /** Wall time less monotonic time. It changes only when the device's clock jumps. */
  #gap: number | undefined;
  #latest = -Infinity;
  /** These two are on monotonic time. */
  #trustedUntil = -Infinity;
  #pausedUntil = Infinity;
  #asking = false;
  #failures = 0;
  /** The last answer of each URL. Before its first, that is the last visit's confirmed time. */
  readonly #answers = new Map<string, { answer: number; at: number }>();
  #lastVisit = -Infinity;
  /** Whether the latest answer had none before it to be compared with, and is not trusted yet. */
  #isFirstAnswer = false;
  /** Whether the offset rests on such an answer, with no jump since. */
  #isDoubted = false;
  /** Why the last request failed. */
  #cause: unknown;

  constructor(servers: TimeServers, time: Time, memo: Memo, report: Report) {
    this.#servers = servers;
    this.#time = time;
    this.#memo = memo;
    this.#report = report;
    const saved = memo.read();
    if (isObject(saved) && isTime(saved['offset']) && isTime(saved['latest'])) {
      this.#offset = Math.max(saved['offset'], saved['latest'] - time.now());
      this.#lastVisit = saved['latest'];
      this.#source = 'server';
    }
    this.guess = this.#estimate;
    this.state$ = new BehaviorSubject({ offset: this.#offset, source: this.#source });
    const checked = { ...servers, request: (url: string) => this.#request(url) };
    this.#sampling = this.#wanted$
      .pipe(exhaustMap(() => sampleTime(checked, time)))
      .subscribe((sample) => this.#take(sample));
  }

  /**
   * Asks when the time is first needed, or else once the caller has its store in hand. Until then
   * nothing here reads the wall clock, which a server that prerenders a page may forbid.
   */
  start(): void {
    this.#pausedUntil = -Infinity;
    // Fake timers hold back the timer, and a marble test ends before the promise settles.
    this.#retry = race(Promise.resolve(), this.#time.after(0)).subscribe(() => this.#ask());
  }

  now(): number {
    const jumped = this.#followJump();
    const monotonic = this.#time.monotonic();
    if (monotonic >= this.#trustedUntil) {
      this.guess = this.#estimate;
      if (monotonic >= this.#pausedUntil) this.#ask();
    }
    if (jumped) this.#announce();
    return (this.#latest = Math.max(this.#latest, this.#time.now() + this.#offset));
  }

  correct(meta: Meta): Meta {
    if (!meta.guesses || this.guess !== null) return meta;
    const [created, updated, expiry] = meta.guesses;
    const age = this.#time.now() + this.#offset - meta.updatedAt;
    const shift = (guess: number | null): number => errorOf(guess, this.#offset, age);
    // A write cannot lie ahead: if it seems to, the device's clock was set back since.
    const excess = Math.max(0, shift(updated) - age);
    const move = (time: number, guess: number | null): number =>
      guess === null ? time : clampTime(time + shift(guess) - excess);
    return {
      ...meta,
      createdAt: move(meta.createdAt, created),
      updatedAt: move(meta.updatedAt, updated),
      expiry: meta.expiry === null ? null : move(meta.expiry, expiry),
      guesses: undefined,
    };
  }

  async serverTime(): Promise<Date> {
    this.now();
    if (this.#asking) await firstValueFrom(this.#answered$, { defaultValue: undefined });
    return new Date(this.now());
  }

  /** Saves only confirmed time, so a wrong jump forward is forgotten with the page. */
  remember(): void {
    this.#followJump();
    if (this.#time.monotonic() >= this.#trustedUntil) return;
    this.#memo.write({ offset: this.#offset, latest: this.#time.now() + this.#offset });
  }

  stop(): void {
    this.#sampling.unsubscribe();
    this.#retry.unsubscribe();
    this.#answered$.complete();
    this.state$.complete();
  }

  /** The offset as a guess. */
  get #estimate(): number {
    if (this.#isDoubted) return this.#offset + DOUBTED;
    return this.#offset || (this.#source === 'device' ? UNCHECKED : ALMOST_ZERO);
  }

  /** Takes the later of the two device clocks. A jump forward may be sleep, or a changed clock. */
  #followJump(): boolean {
    const gap = this.#time.now() - this.#time.monotonic();
    const jump = gap - (this.#gap ??= gap);
    if (Math.abs(jump) <= JITTER) return false;
    this.#gap = gap;
    this.#isDoubted = false;
    if (jump < 0) this.#offset -= Math.round(jump);
    this.#trustedUntil = -Infinity;
    if (this.#failures === 0) this.#pausedUntil = -Infinity;
    return true;
  }

  #ask(): void {
    if (this.#asking) return;
    this.#asking = true;
    this.#cause = undefined;
    this.#retry.unsubscribe();
    this.#wanted$.next();
  }

  /** Refuses a repeated answer, and one that would set the clock back and has not kept pace. */
  #request(url: string): Observable<Date | null> {
    const { request, timeout } = this.#servers;
    return defer(() => request(url, timeout)).pipe(
      tap((date) => {
        const answer = timeOf(date);
        if (answer === undefined) return;
        const last = this.#answers.get(url);
        const at = this.#time.monotonic();
        // Asked twice within one step of its time, a live server repeats itself too.
        const isRepeat = answer === last?.answer;
        if (isRepeat && at - last.at < JITTER) return;
        this.#answers.set(url, { answer, at });
        this.#isFirstAnswer = !last;
        const behind = this.#time.now() + this.#offset - answer;
        // A cache that revalidates in the background moves on too, but one request late.
        const stale = last ? last.answer + (at - last.at) / 2 : this.#lastVisit;
        if (isRepeat || (answer <= stale && behind > REPLAY_LAG)) refuseCached(url);
      }),
      tap({ error: (error: unknown) => (this.#cause ??= error) }),
    );
  }

  #take(sample: Sample | null): void {
    this.#asking = false;
    this.#failures = sample ? 0 : this.#failures + 1;
    const pause = Math.min(LONGEST_PAUSE, FIRST_PAUSE * 2 ** this.#failures);
    if (sample) this.#anchor(sample);
    this.#pausedUntil = this.#time.monotonic() + pause;
    if (sample) this.#announce();
    else this.#failed(pause);
    this.#answered$.next();
  }

  #anchor({ time, roundTrip }: Sample): void {
    const wall = this.#time.now();
    const monotonic = this.#time.monotonic();
    const behind = wall + this.#offset - time;
    const setsBack = this.#source === 'server' && behind > 0;
    if (!setsBack || behind > JITTER + roundTrip) this.#offset = time - wall;
    this.#source = 'server';
    this.#gap = wall - monotonic;
    this.#latest = -Infinity;
    this.#isDoubted = setsBack && this.#isFirstAnswer && behind > REPLAY_LAG + roundTrip;
    if (this.#isDoubted) {
      // The device has jumped ahead, or the answer is old. It is a guess until the next one tells.
      this.#trustedUntil = -Infinity;
      this.#askIn(FIRST_PAUSE);
      return;
    }
    this.#isFirstAnswer = false;
    this.#trustedUntil = monotonic + this.#servers.ttl;
    this.guess = null;
    this.remember();
  }

  #askIn(ms: number): void {
    this.#retry = this.#time.after(ms).subscribe(() => this.#ask());
  }

  #failed(pause: number): void {
    if (this.#failures <= UNPROMPTED_RETRIES) this.#askIn(pause);
    if (this.#failures > 1) return;
    const cause = this.#cause;
    const hint = cause instanceof StoreError ? cause.message : 'Check timeServerUrls.';
    const message = `No time server gave the time, so it is estimated. ${hint}`;
    this.#report(new StoreError('time-unavailable', message, cause));
  }

  #announce(): void {
    this.state$.next({ offset: this.#offset, source: this.#source });
  }
}
