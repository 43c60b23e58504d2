import type { Address } from '../../model/format/address';
import { decodeHeader, FORMAT, type Header } from '../../model/format/commit-text';
import { StoreError, type Report } from '../../model/errors';
import { quote } from '../../model/kinds';
import { isTombstone, TOMBSTONE_LIFE, type StoredRecord } from '../../model/format/record';
import type { Generations } from './generations';
import type { ItemNames } from '../../platform/backends/item-names';

/** What every way of laying records out on a disk needs to know. */
export interface LayoutContext {
  readonly names: ItemNames;
  readonly generations: Generations;
  readonly report: Report;
  /** Whether the scope's storage is one that this disk serves. */
  readonly serves: (address: Address) => boolean;
}

/** The header of an item that this version can read. Any other is reported, and left alone. */
export function readableHeader(name: string, text: string, report: Report): Header | undefined {
  const header = decodeHeader(text);
  if (header?.format === FORMAT) return header;
  const problem = header
    ? 'is in a newer format, and is kept'
    : 'is damaged or lost, and was skipped';
  report(
    new StoreError(header ? 'newer-format' : 'damaged', `The item ${quote(name)} ${problem}.`),
  );
  return undefined;
}

export function isOldTombstone(record: StoredRecord, now: number): boolean {
  return isTombstone(record) && now - record.meta.updatedAt > TOMBSTONE_LIFE;
}
