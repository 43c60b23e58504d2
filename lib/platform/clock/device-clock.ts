import { BehaviorSubject } from 'rxjs';
import type { Memo, Time } from '../device/device';
import { isArray } from '../../model/kinds';
import type { Meta, StoredRecord } from '../../model/format/record';
import { isDerived, isStamp, type Stamp, type Stamps } from '../../model/format/stamp';
import type { ClockState } from '../../model/types';
import type { Clock } from './clock';

/** The clock once showed `time`, when the records up to `stamp` already existed. */
type Mark = [time: number, stamp: Stamp];

const MAX_MARKS = 8;

/**
 * Serves where no time server is configured. It follows the device's clock even backwards, or one
 * wrong date would leave the store in the future for ever. Marks keep what had expired from
 * coming back.
 */
export class DeviceClock implements Clock {
  readonly state$ = new BehaviorSubject<ClockState>({ offset: 0, source: 'device' });
  readonly isConfirmed = true;
  readonly expectsAnswer = false;
  readonly estimate = null;
  readonly #time: Time;
  readonly #memo: Memo;
  readonly #stamps: Stamps;
  /** For those that the marks miss, while their removal waits for the disk. */
  readonly #expired = new WeakSet<StoredRecord>();
  #marks: Mark[];
  #last = -Infinity;
  /** As of `#last`. A stamp learnt since then may have been made after the clock was set back. */
  #lastStamp: Stamp = '';

  constructor(time: Time, memo: Memo, stamps: Stamps) {
    this.#time = time;
    this.#memo = memo;
    this.#stamps = stamps;
    this.#marks = this.#saved();
    for (const [, stamp] of this.#marks) stamps.observe(stamp);
  }

  start(): void {
    // There is no server to ask.
  }

  now(): number {
    const now = this.#time.now();
    if (now < this.#last) this.#mark(this.#last, this.#lastStamp);
    this.#lastStamp = this.#stamps.shared;
    return (this.#last = now);
  }

  correct(meta: Meta): Meta {
    return meta;
  }

  expiryOf(meta: Meta): number | null {
    return meta.expiry;
  }

  hasExpired(record: StoredRecord): boolean {
    const { stamp, meta } = record;
    const expiry = meta.expiry ?? Infinity;
    if (expiry <= this.now()) this.#expired.add(record);
    if (this.#expired.has(record)) return true;
    // A derived stamp does not say when its record was made.
    return this.#marks.some(([time, upTo]) => expiry <= time && stamp <= upTo && !isDerived(stamp));
  }

  serverTime(): Promise<Date> {
    return Promise.resolve(new Date(this.now()));
  }

  remember(): void {
    this.#mark(this.now(), this.#stamps.shared);
  }

  stop(): void {
    this.state$.complete();
  }

  #mark(time: number, stamp: Stamp): void {
    if (!stamp) return;
    const known = new Map([...this.#saved(), ...this.#marks]);
    const ahead = [...known].filter((mark) => mark[0] > time);
    this.#marks = [...ahead.slice(-MAX_MARKS), [time, stamp]];
    this.#memo.write(this.#marks);
  }

  #saved(): Mark[] {
    const saved = this.#memo.read();
    const isMark = (mark: unknown): mark is Mark =>
      isArray(mark) && typeof mark[0] === 'number' && isStamp(mark[1]);
    return isArray(saved) ? saved.filter(isMark) : [];
  }
}
