import { rootOf, writerOf, type Stamp } from './stamp';

/**
 * Which writes are in a value: all up to the first stamp, which is mostly that of its last whole
 * write, and of each writer's edits since, those up to the one that is listed.
 */
export type Seen = readonly Stamp[];

/** A fold names this many writers. Each visit to the page is one. */
const MAX_WRITERS = 16;

export function hasSeen(seen: Seen, stamp: Stamp): boolean {
  const root = rootOf(stamp);
  const writer = writerOf(root);
  return seen.some((last, index) => root <= last && (index === 0 || writerOf(last) === writer));
}

export function hasSeenAll(seen: Seen, other: Seen): boolean {
  return other.every((stamp) => hasSeen(seen, stamp));
}

export function withEdit([floor = '', ...lasts]: Seen, stamp: Stamp): Seen {
  const writer = writerOf(stamp);
  const isLate = lasts.some((last) => last > stamp && writerOf(last) === writer);
  const others = isLate ? lasts : [...lasts.filter((last) => writerOf(last) !== writer), stamp];
  return [floor, ...others];
}

/** The writes that are in either. */
export function joined([floor = '', ...lasts]: Seen, [other = '', ...more]: Seen): Seen {
  return more.reduce(withEdit, [floor > other ? floor : other, ...lasts]);
}

/** Leaves out the writers of longest ago. All that is older than their edits then counts as seen. */
export function shortened([floor = '', ...lasts]: Seen): Seen {
  return lasts.length > MAX_WRITERS ? lasts.sort().slice(-MAX_WRITERS - 1) : [floor, ...lasts];
}
