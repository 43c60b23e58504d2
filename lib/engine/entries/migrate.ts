import { mayLoseContent } from '../../model/values/value-walk';
import { Content } from '../../model/values/content';
import { fail } from '../../model/errors';
import type { Version } from '../../model/format/record';
import type { Entry } from './entry';

/** Stored data, with the version that it is in. */
export interface Versioned {
  readonly content: Content;
  readonly version: Version | undefined;
  /** Whether `migrate` gave something that does not read back, so that its source must be kept. */
  readonly isPartial?: boolean;
}

/** Data without a version is version 0. */
export function isSameVersion(a: Version = 0, b: Version = 0): boolean {
  return a === b;
}

/** Only integers are ordered. */
export function isNewer(a: Version = 0, b: Version = 0): boolean {
  return typeof a === 'number' && typeof b === 'number' && a > b;
}

/** Brings data to the entry's version. Returns `saved` itself if there is nothing to do. */
export function migrate(entry: Entry | undefined, saved: Versioned): Versioned {
  if (!entry || isSameVersion(saved.version, entry.version)) return saved;
  const from = saved.version ?? 0;
  const refuse = (problem: string, cause?: unknown): never =>
    fail(
      'migration-failed',
      `Its data is version ${from}, not ${entry.version ?? 0}, and ${problem}. It is hidden and kept.`,
      cause,
    );
  if (isNewer(from, entry.version)) return refuse('needs newer code');
  if (!entry.migrate) return refuse('the entry has no migrate');
  const old = saved.content.copy();
  try {
    const next = entry.migrate(old, from);
    if (next !== undefined) {
      let isPartial = false;
      const content = Content.of(next, undefined, (path, kind, loss) => {
        isPartial ||= mayLoseContent(loss);
        entry.onInstance(path, kind, loss);
      });
      return { content, version: entry.version, isPartial };
    }
  } catch (error) {
    return refuse('migrate failed', error);
  }
  return refuse('migrate returned nothing');
}
