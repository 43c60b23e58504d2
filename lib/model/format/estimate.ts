import { clampTime } from '../instant';

/**
 * What a clock adds to the device's time while no server confirms it.
 *
 * - `unchecked`: nothing, since no server has ever checked this device.
 * - `assumed`: an offset from an earlier answer, or one that makes up for a clock set back.
 * - `doubted`: an offset from an answer that may have come from a cache.
 */
export type Estimate =
  | { readonly kind: 'unchecked'; readonly offset: 0 }
  | { readonly kind: 'assumed' | 'doubted'; readonly offset: number };

export const UNCHECKED: Estimate = { kind: 'unchecked', offset: 0 };

/** The estimate that each time rests on, or `null` for a time that is certain. */
export interface Estimates {
  readonly createdAt: Estimate | null;
  readonly updatedAt: Estimate | null;
  readonly expiry: Estimate | null;
}

/** A record's times, in epoch milliseconds, and how sure they are. */
export interface Times {
  readonly createdAt: number;
  readonly updatedAt: number;
  readonly expiry: number | null;
  /** Set until a confirmed clock has corrected the times. */
  readonly estimates?: Estimates | undefined;
  /** In memory only: when it was imported on an unchecked clock, as `updatedAt` may be its own. */
  readonly importedAt?: number | undefined;
}

/** A live server may repeat itself within the step of its time, and its answer takes a while. */
export const REPLAY_LAG = 3000;

/** An expiry that was overdue by under two seconds, or by over ten years, is meant to be over. */
const LEAST_OVERDUE = 2000;
const MOST_OVERDUE = 3.2e11;

/** Two days. An imported expiry that is longer overdue tells of an old backup, not a fast device. */
const MOST_OVERDUE_IN_IMPORT = 172_800_000;

/** Long enough for the time servers to answer or fail. */
const GRACE = 60_000;

/** For a new write. Its expiry rests on the clock only if it was given as a ttl. */
export function newEstimates(estimate: Estimate | null, hasTtl: boolean): Estimates | undefined {
  if (!estimate) return undefined;
  return { createdAt: estimate, updatedAt: estimate, expiry: hasTtl ? estimate : null };
}

/** The times of an overwrite: `createdAt` survives, and so may the expiry. */
export function inherit<T extends Times>(times: T, previous: Times, keepsExpiry: boolean): T {
  const source = keepsExpiry ? previous : times;
  const createdAt = previous.estimates?.createdAt ?? null;
  const updatedAt = times.estimates?.updatedAt ?? null;
  const expiry = source.estimates?.expiry ?? null;
  return {
    ...times,
    createdAt: previous.createdAt,
    expiry: source.expiry,
    estimates: (createdAt ?? updatedAt ?? expiry) ? { createdAt, updatedAt, expiry } : undefined,
  };
}

/** Lays an imported row's `own` fields over those of a new write. Its own times are certain. */
export function withImported<T extends Times>(times: T, own: Partial<T>): T {
  const estimates = times.estimates && {
    createdAt: 'createdAt' in own ? null : times.estimates.createdAt,
    updatedAt: 'updatedAt' in own ? null : times.estimates.updatedAt,
    expiry: times.estimates.expiry,
  };
  const isRecent = times.updatedAt - (times.expiry ?? 0) < MOST_OVERDUE_IN_IMPORT;
  const importedAt = isRecent && wasUnchecked(times) ? times.updatedAt : undefined;
  return { ...times, estimates, importedAt, ...own };
}

/** Makes estimated times certain, by a confirmed clock that has `offset` and shows `now`. */
export function corrected<T extends Times>(times: T, offset: number, now: number): T {
  const { estimates } = times;
  if (!estimates) return times;
  const age = now - times.updatedAt;
  // A write cannot lie ahead: if it seems to, the device's clock was set back since.
  const excess = Math.max(0, errorOf(estimates.updatedAt, offset, age) - age);
  const move = (time: number, estimate: Estimate | null): number =>
    estimate ? clampTime(time + errorOf(estimate, offset, age) - excess) : time;
  return {
    ...times,
    createdAt: move(times.createdAt, estimates.createdAt),
    updatedAt: move(times.updatedAt, estimates.updatedAt),
    expiry: times.expiry === null ? null : move(times.expiry, estimates.expiry),
    estimates: undefined,
  };
}

/**
 * When a value ends for a clock with this estimate. If a fixed expiry was overdue as it was written
 * on an unchecked clock, the device is probably fast, so a server gets a short time to say so.
 */
export function endOf(times: Times, estimate: Estimate | null): number | null {
  const { expiry, estimates } = times;
  if (estimate?.kind !== 'unchecked' || !estimates || estimates.expiry) return expiry;
  const writtenAt = wasUnchecked(times) ? times.updatedAt : times.importedAt;
  if (writtenAt === undefined || expiry === null) return expiry;
  const overdue = writtenAt - expiry;
  return overdue > LEAST_OVERDUE && overdue < MOST_OVERDUE ? writtenAt + GRACE : expiry;
}

/** Whether a value had yet to end when a later write was made. */
export function lastedUntil(times: Times, write: Times): boolean {
  const estimate = write.estimates?.updatedAt ?? null;
  const age = write.updatedAt - times.updatedAt;
  // Two estimated times compare on the device's clock, which they have in common.
  const skew = estimate ? errorOf(times.estimates?.expiry, estimate.offset, age) : 0;
  return (endOf(times, estimate) ?? Infinity) + skew > write.updatedAt;
}

function wasUnchecked({ estimates }: Times): boolean {
  return estimates?.updatedAt?.kind === 'unchecked';
}

/** What to add to a time that rests on `estimate`, on a clock with `offset`, `age` after its write. */
function errorOf(estimate: Estimate | null | undefined, offset: number, age: number): number {
  if (!estimate) return 0;
  const error = Math.round(offset - estimate.offset);
  // A cached answer makes a write look older, by at most its age. Any other error is a later jump.
  const mayComeFromCache = error >= 0 && error <= age + REPLAY_LAG;
  return estimate.kind === 'doubted' && !mayComeFromCache ? 0 : error;
}
