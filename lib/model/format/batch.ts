import type { Address } from './address';
import { grouped } from '../grouped';
import { isTombstone, type StoredRecord } from './record';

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

/** The batches of each scope and generation, which can be saved as one string. */
export function byScope(batches: readonly Batch[]): [Batch, ...Batch[]][] {
  return [...grouped(batches, ({ address, generation }) => `${address.id}${generation}`).values()];
}
