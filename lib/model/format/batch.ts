import { grouped } from '../grouped';
import type { Address } from './address';
import { isCopy, isTombstone, type StoredRecord } from './record';

/** Records of one scope that are saved whole or not at all. */
export interface Batch {
  readonly address: Address;
  /** Which life of the user the records belong to. An erase starts the next. */
  readonly generation: number;
  records: readonly StoredRecord[];
  /** The localStorage item that holds a copy until the batch is saved. */
  spill?: string | undefined;
}

/** The text of a commit, as read from a storage. */
export interface Arrival {
  readonly address: Address;
  readonly generation: number;
  readonly text: string;
}

export function isRemoval({ records }: Batch): boolean {
  return records.every(isTombstone);
}

export function holdsEdits({ records }: Pick<Batch, 'records'>): boolean {
  return records.some(({ kind }) => kind === 'patch');
}

export function holdsOnlyEdits({ records }: Batch): boolean {
  return records.every((record) => record.kind === 'patch' || isCopy(record));
}

/** Whether `batch` has an edit that must not reach a disk before a record of the `earlier` batch. */
export function buildsOn(batch: Batch, earlier: Batch): boolean {
  const edited = new Set(batch.records.flatMap(({ kind, key }) => (kind === 'patch' ? key : [])));
  return (
    batch.address.id === earlier.address.id &&
    earlier.records.some(({ kind, key }) =>
      kind === 'clear' ? [...edited].some((one) => one.startsWith(key)) : edited.has(key),
    )
  );
}

/** The batches of each scope and generation, which can be saved as one string. */
export function byScope(batches: readonly Batch[]): [Batch, ...Batch[]][] {
  return [...grouped(batches, ({ address, generation }) => `${address.id}${generation}`).values()];
}
