import { REPLAY_LAG } from '../../model/format/estimate';
import { refuseCached } from './head-request';

/** A `Date` header counts whole seconds. */
const DATE_STEP = 1000;

/** Tells a cached time from a live one, by comparing each URL's answer with its last. */
export class CacheCheck {
  /** Whether the latest answer had none before it to be compared with, and is not trusted yet. */
  isFirstAnswer = false;
  /** `at` is on monotonic time. */
  readonly #answers = new Map<string, { answer: number; at: number }>();
  readonly #monotonic: () => number;
  readonly #lastVisit: number;

  /** `lastVisit` is the last confirmed time of an earlier page. A live answer comes after it. */
  constructor(monotonic: () => number, lastVisit = -Infinity) {
    this.#monotonic = monotonic;
    this.#lastVisit = lastVisit;
  }

  /** Throws for a repeated answer, and for one that is behind `now` and has not kept pace. */
  check(url: string, answer: number, now: number): void {
    const last = this.#answers.get(url);
    const at = this.#monotonic();
    const isRepeat = answer === last?.answer;
    // Asked twice within one step of its time, a live server repeats itself too.
    if (isRepeat && at - last.at < DATE_STEP) return;
    this.#answers.set(url, { answer, at });
    this.isFirstAnswer = !last;
    // A cache that revalidates in the background moves on too, but one request late.
    const stale = last ? last.answer + (at - last.at) / 2 : this.#lastVisit;
    if (isRepeat || (answer <= stale && now - answer > REPLAY_LAG)) refuseCached(url);
  }

  trustLatest(): void {
    this.isFirstAnswer = false;
  }
}
