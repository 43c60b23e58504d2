import { kindOf } from './kinds';
import { MAX_TIME } from './limits';

const ISO =
  /^([+-]\d{6}|\d{4})-?(\d\d)-?(\d\d)[T ](\d\d):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)? ?(?:Z|([+\u2212-])(\d\d)(?::?([0-5]\d))?)$/i;

export function isTime(value: unknown): value is number {
  return typeof value === 'number' && Math.abs(value) <= MAX_TIME;
}

/** Epoch milliseconds from a valid `Date` or from such a number. */
export function timeOf(value: unknown): number | undefined {
  const time = kindOf(value) === 'Date' ? (value as Date).getTime() : value;
  return isTime(time) ? time : undefined;
}

/** Read as milliseconds, a smaller number is before 1974. On a virtual clock, all times are. */
export function mayBeSeconds(time: number, now: number): boolean {
  return time > 0 && time < 1e11 && now >= 1e11;
}

export function clampTime(time: number): number {
  return Math.max(-MAX_TIME, Math.min(MAX_TIME, time));
}

export function toIso(time: number): string {
  return new Date(clampTime(time)).toISOString();
}

/** Reads ISO 8601 that names its offset. Without one a time is ambiguous, and gives `undefined`. */
export function parseIso(text: string): number | undefined {
  const match = ISO.exec(text.trim());
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second = '00', fraction = '', sign] = match;
  const [offsetHours = '00', offsetMinutes = '00'] = match.slice(9);
  const date = [year, month, day].join('-');
  const millis = fraction.padEnd(3, '0').slice(0, 3);
  const offset = `${!sign || sign === '+' ? '+' : '-'}${offsetHours}:${offsetMinutes}`;
  // Engines roll 30 February over into March rather than refuse it.
  if (new Date(`${date}T00:00Z`).getUTCDate() !== Number(day)) return undefined;
  return timeOf(Date.parse(`${date}T${[hour, minute, second].join(':')}.${millis}${offset}`));
}
