// Other code can empty the database, as when site data is cleared. An edit that is saved after
// that has no value below it, so its tab saves the value again.
import type { Address } from '../../../model/format/address';
import { holdsEdits, type Batch } from '../../../model/format/batch';
import { encodeCommit } from '../../../model/format/commit-text';
import type { SaverOptions } from '../saver';

/** Whether the batches have an edit whose value is not among them. */
export function isOnSavedValues(batches: readonly Batch[]): boolean {
  if (!batches.some(holdsEdits)) return false;
  const records = batches.flatMap((batch) => batch.records);
  const stamps = new Set(records.map(({ stamp }) => stamp));
  return records.some(({ meta: { on } }) => on !== undefined && !stamps.has(on));
}

/** Gives a commit with what memory has of the keys that are being written. The others are gone. */
export function refill(
  { address, generation }: { readonly address: Address; readonly generation: number },
  unsaved: readonly Batch[],
  { recordsAt, tell, change }: Pick<SaverOptions, 'recordsAt' | 'tell' | 'change'>,
): string {
  const keys = new Set(unsaved.flatMap(({ records }) => records.map(({ key }) => key)));
  change(() => {
    for (const record of recordsAt(address).winners.values()) {
      if (!keys.has(record.key)) tell.gone(address, record);
    }
  });
  const records = recordsAt(address).records();
  return encodeCommit(
    records.filter(({ key }) => keys.has(key)),
    generation,
  );
}
