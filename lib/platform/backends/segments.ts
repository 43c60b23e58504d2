import { decodeHeader, decodeRecords, encodeCommit } from '../../model/format/commit-text';
import { grouped } from '../../model/grouped';
import { recordSize, type StoredRecord } from '../../model/format/record';
import { digits } from '../../model/format/stamp';
import type { Part } from './backend';

// Chromium keeps an item of over 64 KB in a file of its own, which can get lost. Together these two
// stay below that, so that such a file holds one record.
const SEGMENT = 22 * 1024;
const LARGE_RECORD = 32 * 1024;

/** Packs small records together, and gives each large one a segment of its own. */
export function segments(records: Iterable<StoredRecord>): Iterable<StoredRecord[]> {
  let total = 0;
  return grouped(records, (record) => {
    const size = recordSize(record);
    total += size;
    return size > LARGE_RECORD ? record : Math.floor(total / SEGMENT);
  }).values();
}

/** Whether a commit holds a large record together with others. */
export function isMixed(commit: string): boolean {
  const lines = commit.split('\n');
  // Besides the records, there are the header and the empty end.
  return lines.length > 3 && lines.some((line) => line.length > LARGE_RECORD);
}

/** A commit for each segment of this one. They must be saved all together or not at all. */
export function cut(name: string, commit: string): Part[] {
  const generation = decodeHeader(commit)?.generation ?? 0;
  return [...segments(decodeRecords(commit))].map((records, index) => [
    // The last element of a commit's name is its id.
    name.replace(/"]$/, `-${digits(index, 4)}"]`),
    encodeCommit(records, generation),
  ]);
}
