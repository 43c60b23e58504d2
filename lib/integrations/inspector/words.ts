// How the panel puts numbers, times and places.
import type { Address } from '../../model/format/address';

const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
] as const;

const numbers = new Intl.NumberFormat('en');

export function count(number: number): string {
  return numbers.format(number);
}

export function size(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  const kilobytes = bytes / 1024;
  return kilobytes < 1024 ? `${kilobytes.toFixed(1)} KB` : `${(kilobytes / 1024).toFixed(1)} MB`;
}

/** In the largest unit of which it has two. */
export function duration(ms: number): string {
  const [name, length] = UNITS.find(([, length]) => ms >= 2 * length) ?? ['s', 1000];
  return `${count(Math.round(ms / length))} ${name}`;
}

export function timeOfDay(time: number): string {
  return new Date(time).toTimeString().slice(0, 8);
}

export function dateAndTime(time: number): string {
  return `${new Date(time).toDateString().slice(4)}, ${timeOfDay(time)}`;
}

/** The namespaces and collections that lead to a key, each followed by `/`. */
export function spaceOf({ space }: Address): string {
  return space.map(([name, version]) => `${name}${version ? `@${version}` : ''}/`).join('');
}

export function ownerOf({ user, subject }: Address): string {
  if (user === null) return 'this device';
  return subject === null ? user : `${user} / ${subject}`;
}
