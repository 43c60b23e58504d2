import { BehaviorSubject, defer, tap } from 'rxjs';
import { fail, type Report } from '../../model/errors';
import {
  corrected,
  endOf,
  REPLAY_LAG,
  UNCHECKED,
  type Estimate,
} from '../../model/format/estimate';
import type { Meta, StoredRecord } from '../../model/format/record';
import { isTime, mayBeSeconds, timeOf } from '../../model/instant';
import { isObject } from '../../model/kinds';
import type { ClockState } from '../../model/types';
import type { Memo, Time } from '../device/device';
import { CacheCheck } from './cache-check';
import type { Clock } from './clock';
import type { Sample, TimeServers } from './sample-time';
import { Sampler } from './sampler';

/** How far two clocks may differ unremarked. A `Date` header is no finer. */
const JITTER = 1000;

const WRONG_UNIT =
  'onRequestServerTime gave a date near 1970 or thousands of years ahead. new Date() takes milliseconds, not seconds or microseconds.';

/** The year 5138. */
const FAR_AHEAD = 1e14;

function isInWrongUnit(answer: number, deviceTime: number): boolean {
  return mayBeSeconds(answer, deviceTime) || (answer > FAR_AHEAD && deviceTime < FAR_AHEAD);
}

/**
 * The device's clock plus an offset from the server. A sample confirms the time until it is too
 * old, or until the device's clock jumps. At all other times the offset is an estimate.
 */
export class ServerClock implements Clock {
  readonly state$: BehaviorSubject<ClockState>;
  estimate: Estimate | null;
  readonly #time: Time;
  readonly #memo: Memo;
  readonly #sampler: Sampler;
  readonly #cacheCheck: CacheCheck;
  readonly #sampleTtl: number;
  #offset = 0;
  #source: ClockState['source'] = 'device';
  /** Wall time less monotonic time. It changes only when the device's clock jumps. */
  #gap: number | undefined;
  /** The last `now()`. Only a sample takes the time below it. */
  #latest = -Infinity;
  /** On monotonic time. */
  #confirmedUntil = -Infinity;
  /** Whether the offset is from an answer that may be cached, with no jump since. */
  #isDoubted = false;

  constructor(servers: TimeServers, time: Time, memo: Memo, report: Report) {
    this.#time = time;
    this.#memo = memo;
    this.#sampleTtl = servers.ttl;
    const lastVisit = readLastVisit(memo);
    // A release may have saved the offset of such an answer.
    if (lastVisit && !isInWrongUnit(lastVisit.latest, time.now())) {
      this.#offset = Math.max(lastVisit.offset, lastVisit.latest - time.now());
      this.#source = 'server';
    }
    this.estimate = this.#offsetAsEstimate();
    this.state$ = new BehaviorSubject({ offset: this.#offset, source: this.#source });
    this.#cacheCheck = new CacheCheck(() => time.monotonic(), lastVisit?.latest);
    this.#sampler = new Sampler(this.#refusingUnsound(servers), time, report, (sample) => {
      this.#setBy(sample);
      this.#announce();
    });
  }

  get isConfirmed(): boolean {
    return this.estimate === null;
  }

  get expectsAnswer(): boolean {
    return this.#sampler.expectsAnswer;
  }

  start(): void {
    this.#sampler.start();
  }

  now(): number {
    const hasJumped = this.#followJump();
    if (this.#needsSample()) {
      this.estimate = this.#offsetAsEstimate();
      this.#sampler.askUnlessPaused();
    }
    if (hasJumped) this.#announce();
    return (this.#latest = Math.max(this.#latest, this.#read()));
  }

  correct(meta: Meta): Meta {
    return meta.estimates && this.isConfirmed ? corrected(meta, this.#offset, this.#read()) : meta;
  }

  expiryOf(meta: Meta): number | null {
    return endOf(this.correct(meta), this.estimate);
  }

  hasExpired({ meta }: StoredRecord): boolean {
    const now = this.now();
    return (this.expiryOf(meta) ?? Infinity) <= now;
  }

  async serverTime(): Promise<Date> {
    this.now();
    if (this.#sampler.isAsking) await this.#sampler.answered();
    return new Date(this.now());
  }

  /** Saves only confirmed time, so a wrong jump forward is forgotten with the page. */
  remember(): void {
    this.#followJump();
    if (!this.#needsSample()) this.#memo.write({ offset: this.#offset, latest: this.#read() });
  }

  stop(): void {
    this.#sampler.stop();
    this.state$.complete();
  }

  #read(): number {
    return this.#time.now() + this.#offset;
  }

  #needsSample(): boolean {
    return this.#time.monotonic() >= this.#confirmedUntil;
  }

  #offsetAsEstimate(): Estimate {
    if (this.#source === 'device' && this.#offset === 0) return UNCHECKED;
    return { kind: this.#isDoubted ? 'doubted' : 'assumed', offset: this.#offset };
  }

  /** Takes the later of the two device clocks. A jump forward may be sleep, or a changed clock. */
  #followJump(): boolean {
    const gap = this.#time.now() - this.#time.monotonic();
    const jump = gap - (this.#gap ??= gap);
    if (Math.abs(jump) <= JITTER) return false;
    this.#gap = gap;
    this.#isDoubted = false;
    if (jump < 0) this.#offset -= Math.round(jump);
    this.#confirmedUntil = -Infinity;
    this.#sampler.endPause();
    return true;
  }

  #refusingUnsound(servers: TimeServers): TimeServers {
    const request: TimeServers['request'] = (url, timeout) =>
      defer(() => servers.request(url, timeout)).pipe(
        tap((date) => {
          const answer = timeOf(date);
          if (answer === undefined) return;
          if (isInWrongUnit(answer, this.#time.now())) fail('time-unavailable', WRONG_UNIT);
          this.#cacheCheck.check(url, answer, this.#read());
        }),
      );
    return { ...servers, request };
  }

  #setBy({ time, roundTrip }: Sample): void {
    const wall = this.#time.now();
    const monotonic = this.#time.monotonic();
    const behind = wall + this.#offset - time;
    const setsBack = this.#source === 'server' && behind > 0;
    if (!setsBack || behind > JITTER + roundTrip) this.#offset = time - wall;
    this.#source = 'server';
    this.#gap = wall - monotonic;
    this.#latest = -Infinity;
    this.#isDoubted = setsBack && this.#cacheCheck.isFirstAnswer && behind > REPLAY_LAG + roundTrip;
    if (this.#isDoubted) {
      // The device has jumped ahead, or the answer is cached. The next answer will tell.
      this.#confirmedUntil = -Infinity;
      this.#sampler.askAfterPause();
      return;
    }
    this.#cacheCheck.trustLatest();
    this.#confirmedUntil = monotonic + this.#sampleTtl;
    this.estimate = null;
    this.remember();
  }

  #announce(): void {
    this.state$.next({ offset: this.#offset, source: this.#source });
  }
}

/** The offset and the confirmed time that an earlier page saved with `remember()`. */
function readLastVisit(memo: Memo): { offset: number; latest: number } | undefined {
  const saved = memo.read();
  if (!isObject(saved)) return undefined;
  const { offset, latest } = saved;
  return isTime(offset) && isTime(latest) ? { offset, latest } : undefined;
}
