import type { StoredRecord } from '../../model/format/record';
import { isDerived, type Stamps } from '../../model/format/stamp';
import type { Records } from '../graph/graph';
import { placeOf, type Scope } from '../graph/scope';
import type { Accepted, WriteRequest } from './request';

/** One key's part in a call that was made before loading. */
export interface Row {
  /** What to save: a record that takes from the saved one below it what it could not yet know. */
  record: StoredRecord;
  /** A request that has no saved form, such as an `updateData`. It runs again on the saved value. */
  readonly rerun?: WriteRequest | undefined;
  readonly isDefault?: boolean | undefined;
  /** Whether it may remove an array's item, and so would remove another if applied twice. */
  readonly mayShift?: boolean;
}

export interface EarlyWrite {
  readonly scope: Scope;
  readonly rows: readonly Row[];
  /** On the monotonic clock. */
  readonly at: number;
  isSpilled: boolean;
}

/** `below` is the page's own value, which this write replaces. If it `knowsExpiry`, its lifetime is final. */
export function rowOf(
  { write, record: shown, patch }: Accepted,
  stamps: Stamps,
  below: StoredRecord | undefined,
  knowsExpiry: boolean,
): Row {
  const { request, content, lifetime, isGuess } = write;
  const record = { ...shown, isGuess: false };
  if (request.ifAbsent) {
    // The gap is only guessed, so the default must stay below whatever is saved.
    const lowest = isGuess && content && ({ kind: 'draft', stamp: stamps.lowest() } as const);
    return { record: lowest ? { ...record, ...lowest } : record, isDefault: true };
  }
  const rerun = isGuess && !patch ? request : undefined;
  if (request.imported || !(patch ?? content)) return { record, rerun };
  // A default may lose to a saved removal, and then must leave a patch neither fields nor a lifetime.
  const expiry = patch && below && isDerived(below.stamp) ? null : record.meta.expiry;
  const meta =
    lifetime || knowsExpiry ? record.meta : { ...record.meta, expiry, keepsExpiry: true as const };
  return {
    record: patch
      ? { ...record, meta, kind: 'patch', payload: patch }
      : { ...record, meta, kind: 'draft' },
    rerun,
    mayShift: request.operation === 'remove' && /^\d+$/.test(request.path.at(-1) ?? ''),
  };
}

/**
 * Marks the writes that can be spilled, and gives their records. A request without a saved form
 * cannot be. What builds on one waits with it while the page stays, so that the order holds.
 */
export function spillable(list: readonly EarlyWrite[], hasLeft: boolean): Records[] {
  const waiting = new Set<string>();
  const spilled: Records[] = [];
  for (const write of list) {
    const { scope, rows } = write;
    const buildsOnWaiting = (row: Row): boolean =>
      waiting.has(placeOf(scope, row.record)) && (!replaces(row) || takesExpiry(row));
    const waits = rows.some((row) => row.rerun ?? buildsOnWaiting(row));
    if (!write.isSpilled && (hasLeft || !waits)) {
      write.isSpilled = true;
      // The write that named this expiry may be lost with the page.
      for (const row of rows.filter(buildsOnWaiting).filter(takesExpiry)) {
        row.record = { ...row.record, meta: { ...row.record.meta, keepsExpiry: undefined } };
      }
      const records = rows.flatMap(({ record, rerun }) => (rerun ? [] : record));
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

/** Whether the row leaves nothing of the key's earlier value. */
export function replaces({ record, rerun, isDefault }: Row): boolean {
  return record.kind !== 'patch' && !rerun && !isDefault;
}

function takesExpiry({ record: { meta } }: Row): boolean {
  return !!meta.keepsExpiry && meta.expiry !== null;
}
