import type { AnyDataApi } from '../../../api/data-api';
import type { Boundary, Storage } from '../../../model/places';
import { portOf } from '../../../store/port';

/** The user's entry that a guest's copy is merged into. */
export interface Destination {
  readonly api: AnyDataApi;
  readonly records: AnyDataApi;
  readonly boundary: Boundary;
  readonly key: string;
  readonly storage: Storage;
  readonly ttl: number | null | undefined;
}

/** Whether the copy may go, the store has refused the result, or a disk has yet to take it. */
export type Outcome = 'spent' | 'refused' | 'unsaved';

/** How long a forgotten tab may take to come back with a copy that has been merged. */
const RECEIPT_TTL = '90d';

/**
 * Saves what `merge` gives, unless the copy with this id has been merged before. Call it under the
 * lock. `merge` gives `undefined` if there is nothing to save.
 *
 * Only writes to one key space are saved all or none. So a note goes beside the result, and makes
 * way for a receipt among the library's records once both are on the disk.
 */
export async function mergeOnce(
  { api, records, boundary, key, storage, ttl }: Destination,
  id: string,
  merge: () => unknown,
): Promise<Outcome> {
  const port = portOf(api, 'persist');
  const own = port.undeclared().forIdentity();
  const note = `rxcs:guest:${id}`;
  const receipts = { storage: storage === 'secureStorageEncrypted' ? 'secureStorage' : storage };

  if (!records.hasData('device', id, receipts) && !own.hasData(boundary, note, { storage })) {
    const value = merge();
    if (value === undefined) return 'spent';
    const rows = [
      { boundary, key, value, storage, ttl },
      { boundary, key: note, value: true, storage, ttl: RECEIPT_TTL },
    ] as const;
    if (!own.batchSet([...rows])) return 'refused';
  }
  if (!(await port.disks.flush())) return 'unsaved';
  records.setData('device', id, true, { ...receipts, ttl: RECEIPT_TTL });
  if (!(await port.disks.flush())) return 'unsaved';
  if (isThere(own, boundary)) own.deleteData(boundary, note, { storage });
  return 'spent';
}

/** Whether the owner of a view has not been erased. */
export function isThere(view: AnyDataApi, boundary: Boundary): boolean {
  let hasOwner = false;
  view
    .selectEntry(boundary, 'owner', { storage: 'memory' })
    .subscribe(({ owner }) => (hasOwner = !!owner))
    .unsubscribe();
  return hasOwner;
}
