import { fail, StoreError } from '../../model/errors';
import type { Meta, Version } from '../../model/format/record';
import { mayBeSeconds, parseIso, timeOf } from '../../model/instant';
import { hasFields, isCount, ownField } from '../../model/kinds';
import { MAX_NAME_LENGTH } from '../../model/limits';

export interface ImportRow {
  readonly data: unknown;
  /** `undefined` where the row does not say. */
  readonly expiry: number | null | undefined;
  readonly version: Version | undefined;
  /** The metadata that the row has. The rest is filled in. */
  readonly kept: Partial<Meta>;
}

/** Reads one envelope of an import. Throws the reason for skipping it. */
export function toImportRow(row: unknown, now: number): ImportRow {
  if (row instanceof StoreError) throw row;
  if (!hasFields(row) || ownField(row, 'data') === undefined) {
    fail('invalid-value', 'It is not an envelope with data.');
  }
  const field = (name: string): unknown => ownField(row, name) ?? undefined;
  const time = (name: string): number | undefined =>
    field(name) === undefined ? undefined : toTime(name, field(name), now);

  const kept: { -readonly [Name in keyof Meta]?: Meta[Name] } = {};
  for (const name of ['createdAt', 'updatedAt'] as const) {
    const value = time(name);
    if (value !== undefined) kept[name] = value;
  }
  for (const name of ['appName', 'appVersion', 'sdkVersion'] as const) {
    const value = field(name);
    if (typeof value === 'string' && value.length <= MAX_NAME_LENGTH) kept[name] = value;
  }
  const version = field('version');
  if (version !== undefined && !isCount(version) && typeof version !== 'string') {
    fail('invalid-value', 'Its version must be a whole number or a string.');
  }
  return {
    data: row['data'],
    kept,
    version,
    expiry: ownField(row, 'expiry') === null ? null : time('expiry'),
  };
}

function toTime(name: string, value: unknown, now: number): number {
  if (typeof value === 'number' && mayBeSeconds(value, now)) {
    fail('invalid-value', `Its ${name} is ambiguous: it may be seconds. Give epoch milliseconds.`);
  }
  const time = typeof value === 'string' ? parseIso(value) : timeOf(value);
  return (
    time ??
    fail(
      'invalid-value',
      `Its ${name} is ambiguous or no time. Give ISO 8601 with an offset, or epoch milliseconds.`,
    )
  );
}
