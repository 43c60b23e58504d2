import { fail, type Warn } from '../../model/errors';
import { inherit, newEstimates, withImported, type Estimate } from '../../model/format/estimate';
import type { Meta, Version } from '../../model/format/record';
import type { Stamp, Stamps } from '../../model/format/stamp';
import { clampTime, mayBeSeconds } from '../../model/instant';
import type { Clock } from '../../platform/clock/clock';
import type { Scope } from '../graph/scope';
import type { Lifetime, Resolved, Stamped } from './request';
import { step, type Step } from './step';

export type Origin = Pick<Meta, 'appName' | 'appVersion' | 'sdkVersion'>;

/** Gives each write its times, its expiry, its writer and the stamp that orders it. */
export function envelope(
  clock: Pick<Clock, 'now' | 'estimate'>,
  stamps: Stamps,
  origin: Origin,
  warn: Warn,
): Step<Resolved, Stamped> {
  let last: Meta | undefined;
  // A burst of writes shares one object, which saves memory and encoding.
  const shared = (meta: Meta): Meta => (last && isAlike(last, meta) ? last : (last = meta));
  return step((writes) => {
    const now = clock.now();
    return writes.map((write) => {
      const { request, content, patch, lifetime, previous, version } = write;
      if (lifetime && 'at' in lifetime) checkTime(lifetime, now, warn);
      let meta =
        (content ?? patch)
          ? freshMeta(origin, now, clock.estimate, lifetime, version)
          : freshMeta(origin, now, clock.estimate);
      if (request.imported) {
        meta = withImported(meta, { ...request.imported, version: meta.version });
      } else meta = shared(previous && content ? inherit(meta, previous, !lifetime) : meta);
      if (write.edit) {
        meta = { ...meta, on: write.edit.on, keepsExpiry: lifetime ? undefined : true };
        return { write, meta, copyStamps: stampsForCopies(stamps, write), stamp: stamps.next() };
      }
      const { scope, key } = request.slot;
      const stamp = request.ifAbsent ? stampForDefault(stamps, scope, key) : stamps.next();
      if (scope.loading && takesSavedExpiry(write)) meta = { ...meta, keepsExpiry: true };
      return { write, stamp, meta };
    });
  });
}

/** Whether the lifetime of a write before loading depends on what turns out to be saved. */
function takesSavedExpiry({
  request,
  lifetime,
  previous,
  content,
  patch,
  isGuess,
}: Resolved): boolean {
  if (request.ifAbsent) return isGuess;
  if (lifetime || request.imported || !(content ?? patch)) return false;
  const { scope, key } = request.slot;
  // A guess may yet be refused, and its lifetime with it.
  return !previous || !!previous.keepsExpiry || !!scope.valueAt(key)?.isGuess;
}

/** A copy is known by its derived stamp. It sorts below its edit, so a fold of the edit beats it too. */
function stampsForCopies(stamps: Stamps, { copies = [] }: Resolved): Stamp[] {
  let stamp: Stamp | undefined;
  return copies.map(() => (stamp = stamps.after(stamp ?? stamps.next())));
}

/** The lowest stamp that still beats what is left of the key's last value. */
export function stampForDefault(stamps: Stamps, { records }: Scope, key: string): Stamp {
  const floor = records.winners.get(key)?.stamp ?? records.clearedAt(key);
  // Stamp it above any tombstone that another tab may write for the old value.
  return floor ? stamps.after(stamps.after(floor, 'removal')) : stamps.lowest();
}

export function freshMeta(
  { appName, appVersion, sdkVersion }: Origin,
  now: number,
  estimate: Estimate | null,
  lifetime?: Lifetime,
  version?: Version,
): Meta {
  const expiry = lifetime ? expiryOf(lifetime, now) : null;
  const hasTtl = lifetime !== undefined && 'ttl' in lifetime && expiry !== null;
  return {
    createdAt: now,
    updatedAt: now,
    expiry,
    appName,
    appVersion,
    sdkVersion,
    version,
    estimates: newEstimates(estimate, hasTtl),
  };
}

function expiryOf(lifetime: Lifetime, now: number): number | null {
  if ('ttl' in lifetime) {
    return lifetime.ttl === null ? null : clampTime(Math.ceil(now + lifetime.ttl));
  }
  return lifetime.at;
}

function checkTime(
  { at, isBare }: Extract<Lifetime, { at: number }>,
  now: number,
  warn: Warn,
): void {
  if (at <= 1 || !mayBeSeconds(at, now)) return;
  const message = 'expiresAt is ambiguous: it may be seconds. Give epoch milliseconds, or a ttl.';
  // Like 0 and 1, a date soon after the epoch is a common way to say "already over".
  if (isBare || at > 1e8) fail('invalid-argument', message);
  warn('invalid-argument', message);
}

/** For metadata from the same writer. */
function isAlike(a: Meta, b: Meta): boolean {
  return (
    a.createdAt === b.createdAt &&
    a.updatedAt === b.updatedAt &&
    a.expiry === b.expiry &&
    a.version === b.version &&
    a.estimates === b.estimates
  );
}
