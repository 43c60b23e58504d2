import type { StoredRecord } from '../../model/format/record';
import type { Records } from '../graph/graph';
import { placeOf, type Scope } from '../graph/scope';
import type { WriteRequest } from './request';

/** One key's part in a call that was made before loading. */
export interface Row {
  record: StoredRecord;
  readonly isDefault?: boolean;
  /** Set if the write has no saved form, as an `updateData`. It runs again on the saved value. */
  readonly rerun?: WriteRequest;
  /** Whether it may remove a list's item, and so would remove another if it applied twice. */
  readonly mayShift?: boolean;
}

export interface Call {
  readonly scope: Scope;
  readonly rows: readonly Row[];
  /** On the monotonic clock. */
  readonly at: number;
  isSpilled: boolean;
}

/**
 * Marks the calls that can be spilled, and gives their records. A write that must run again cannot
 * be. What builds on one waits with it until the page is left, so that their order holds.
 */
export function takeSpillable(calls: readonly Call[], hasLeft: boolean): Records[] {
  const waiting = new Set<string>();
  const spilled: Records[] = [];
  for (const call of calls) {
    const { scope, rows } = call;
    const buildsOnWaiting = (row: Row): boolean =>
      waiting.has(placeOf(scope, row.record)) &&
      (row.record.kind === 'patch' || !!row.isDefault || takesExpiry(row));
    const waits = rows.some((row) => row.rerun ?? buildsOnWaiting(row));
    if (!call.isSpilled && (hasLeft || !waits)) {
      call.isSpilled = true;
      // The write that named this expiry may be lost with the page.
      for (const row of rows.filter(buildsOnWaiting).filter(takesExpiry)) {
        row.record = { ...row.record, meta: { ...row.record.meta, keepsExpiry: undefined } };
      }
      const records = savedRecordsOf(rows);
      if (records.length > 0) spilled.push({ scope, records });
    }
    for (const { record } of rows) {
      const place = placeOf(scope, record);
      if (waits) waiting.add(place);
      else if (record.kind !== 'clear') waiting.delete(place);
      else for (const other of waiting) if (other.startsWith(place)) waiting.delete(other);
    }
  }
  return spilled;
}

function takesExpiry({ record: { meta } }: Row): boolean {
  return !!meta.keepsExpiry && meta.expiry !== null;
}

export function savedRecordsOf(rows: readonly Row[]): StoredRecord[] {
  return rows.flatMap(({ record, rerun }) => (rerun ? [] : record));
}

/** What the calls have spilled for a key, defaults aside. */
export function spilledFor(calls: readonly Call[], scope: Scope, key: string): StoredRecord[] {
  return calls
    .filter((call) => call.isSpilled && call.scope === scope)
    .flatMap(({ rows }) => savedRecordsOf(rows.filter(({ isDefault }) => !isDefault)))
    .filter((record) =>
      record.kind === 'clear' ? key.startsWith(record.key) : record.key === key,
    );
}
