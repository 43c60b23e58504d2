import { randomId } from '../bytes';

/** Orders the records of a key. Stamps compare as strings, and the highest wins. */
export type Stamp = string;

const TIME_DIGITS = 9;
const COUNTER_DIGITS = 4;
const MAX_STAMP_TIME = 34 * 36 ** (TIME_DIGITS - 1);
const MAX_COUNTER = 36 ** COUNTER_DIGITS - 1;

/** No device makes a time that starts with `z`. It is damage, and no write could beat it. */
export const STAMP_PATTERN = '(?:-[0-9a-z]|[0-9a-y])[0-9a-z]{20}(?:\\.[0-9a-z]{13})?';
const SHAPE = new RegExp(`^${STAMP_PATTERN}$`);

const WRITER_LENGTH = 8;

/**
 * By how many steps housekeeping leads its source. Another tab may be folding, migrating and
 * re-timing the same value: a re-seal must beat those three, and a removal all of them.
 */
const LEADS = { rewrite: 0, reseal: 3, removal: 9 };

export type Purpose = keyof typeof LEADS;

export function isStamp(text: unknown): text is Stamp {
  return typeof text === 'string' && SHAPE.test(text);
}

/** Whether it is the stamp of a default, which sorts below every write. */
export function isDefaultStamp(stamp: Stamp): boolean {
  return stamp.startsWith('-');
}

/** The stamp of the write that housekeeping has derived this one from, or else the stamp itself. */
export function rootOf(stamp: Stamp): Stamp {
  const end = stamp.indexOf('.');
  return end < 0 ? stamp : stamp.slice(0, end);
}

export function writerOf(stamp: Stamp): string {
  const start = TIME_DIGITS + COUNTER_DIGITS;
  return stamp.slice(start, start + WRITER_LENGTH);
}

/** The device's time at the write, or the time of a later stamp that its writer had seen. */
export function timeOf(stamp: Stamp): number {
  return parseInt(madeAt(stamp).slice(0, TIME_DIGITS), 36);
}

/** Whether housekeeping or a default made the stamp, rather than a write. */
export function isDerived(stamp: Stamp): boolean {
  return isDefaultStamp(stamp) || stamp.includes('.');
}

/** The stamp of a write that was made at the same moment. It differs only for a default. */
export function madeAt(stamp: Stamp): Stamp {
  return isDefaultStamp(stamp) ? mirrored(stamp.slice(1)) : stamp;
}

/** Whether two stamps go back to the same write. */
export function isSameWrite(a: Stamp, b: Stamp): boolean {
  return b.includes('.') && rootOf(a) === rootOf(b);
}

/** A hybrid logical clock: device time, a counter and this writer's id. It never goes back. */
export class Stamps {
  /** The highest stamp that was made or seen. */
  highest: Stamp = '';
  /** The highest stamp that other tabs and later visits are known to count on from. */
  shared: Stamp = '';
  readonly #now: () => number;
  #id: string | undefined;
  #time = -1;
  #timeText = '';
  #counter = 0;

  constructor(now: () => number, writer?: string) {
    this.#now = now;
    this.#id = writer;
  }

  /** Drawn at the first write: a server that prerenders a page may forbid random numbers. */
  get #writer(): string {
    return (this.#id ??= randomId(WRITER_LENGTH));
  }

  /** The time of the next stamp: the device's, unless a later one was seen. */
  get time(): number {
    return Math.max(this.#time, Math.min(Math.floor(this.#now()), MAX_STAMP_TIME), 0);
  }

  next(time = this.time): Stamp {
    if (time > this.#time) this.#moveTo(time, 0);
    else if (this.#counter < MAX_COUNTER) this.#counter++;
    else this.#moveTo(this.#time + 1, 0);
    return (this.highest = this.#timeText + digits(this.#counter, COUNTER_DIGITS) + this.#writer);
  }

  observe(stamp: Stamp): void {
    if (stamp <= this.highest || isDefaultStamp(stamp)) return;
    this.highest = stamp;
    this.#moveTo(
      timeOf(stamp),
      parseInt(stamp.slice(TIME_DIGITS, TIME_DIGITS + COUNTER_DIGITS), 36),
    );
  }

  /** Whether the stamp goes back to a write or a default of this writer's. */
  isOwn(stamp: Stamp): boolean {
    return writerOf(madeAt(stamp)) === this.#writer;
  }

  /** Sorts directly after `source`, below every later write. */
  after(source: Stamp, purpose: Purpose = 'rewrite'): Stamp {
    const [base, suffix] = source.split('.');
    const step = LEADS[purpose] + (suffix ? parseInt(suffix.slice(0, COUNTER_DIGITS), 36) + 1 : 0);
    const rank =
      digits(Math.min(step, MAX_COUNTER), COUNTER_DIGITS) + (purpose === 'removal' ? 'z' : '0');
    return `${base ?? ''}.${rank}${this.#writer}`;
  }

  /** Sorts below every write. Its digits are mirrored, so that of two defaults the first stays. */
  lowest(): Stamp {
    return `-${mirrored(this.next())}`;
  }

  #moveTo(time: number, counter: number): void {
    if (time !== this.#time) this.#timeText = digits(time, TIME_DIGITS);
    this.#time = time;
    this.#counter = counter;
  }
}

function mirrored(text: string): string {
  return text.replace(/\w/g, (digit) => (35 - parseInt(digit, 36)).toString(36));
}

export function digits(value: number, width: number): string {
  return value.toString(36).padStart(width, '0');
}
