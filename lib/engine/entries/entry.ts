import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Version } from '../../model/format/record';
import type { Storage } from '../../model/places';
import type { Identity } from '../../model/types';
import type { Content } from '../../model/values/content';
import type { OnInstance } from '../../model/values/value-walk';

export const ON_INVALID = ['hide', 'clear', 'throw'] as const;
export type OnInvalid = (typeof ON_INVALID)[number];

export type Issues = readonly StandardSchemaV1.Issue[];
export type OnIssues = (key: string, issues: Issues, value: unknown) => void;

/** A declaration that has been checked. */
export interface Entry {
  readonly key: string;
  readonly prefix?: boolean;
  /** For a key that has no declaration of its own: that of the prefix, which this is a copy of. */
  readonly coveredBy?: Entry;
  readonly schema?: StandardSchemaV1;
  readonly default?: Content;
  readonly fillDefaults?: boolean;
  readonly storage?: Storage;
  readonly ttl?: number | null;
  readonly version?: Version;
  readonly migrate?: (old: unknown, fromVersion: Version) => unknown;
  /** Hears of the instances in what `migrate` gives, or an import holds. */
  readonly onInstance: OnInstance;
  readonly codec?: { encode(value: unknown): unknown; decode(stored: unknown): unknown };
  readonly adopt?: string | ((identity: Identity) => unknown);
  readonly adoptExpiry?: (old: unknown, name: string) => unknown;
  readonly retired?: boolean;
  readonly onInvalid?: OnInvalid;
}

/** The same object for all keys that one declaration covers. */
export function declarationOf(entry: Entry | undefined): Entry | undefined {
  return entry?.coveredBy ?? entry;
}

/** A schema or a codec gets a whole value of its own, which it may change. */
export function runsAppCode(entry: Entry | undefined): boolean {
  return !!(entry?.schema ?? entry?.codec);
}
