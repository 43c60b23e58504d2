import type { AnyDataApi, ItemOptions } from '../../api';
import { fail } from '../../model/errors';
import type { Boundary } from '../../model/places';
import { portOf, type EntryBytes } from '../../store/port';
import type { FileEntry } from './file-entry';
import { writePieces } from './pieces';

export interface Put {
  /** The entries of the files, pinned to the owner. */
  readonly items: AnyDataApi;
  readonly boundary: Boundary;
  readonly options: ItemOptions;
  readonly disk: EntryBytes;
  readonly entry: FileEntry;
  readonly file: Blob;
  readonly isWanted: () => boolean;
}

/**
 * Saves the bytes, and only then the entry that names them, so that a page which is killed at any
 * point leaves a whole file. Gives `false` if it was cancelled, or the store has said why.
 */
export function put(job: Put): Promise<boolean> {
  const { items, boundary, options, disk, entry, file, isWanted } = job;
  const { disks } = portOf(items, 'files');
  return disk.exclusive(async () => {
    let isHeld = false;
    try {
      await writePieces(disk, entry, file, isWanted);
      if (!isWanted()) return false;
      const undo = undoFor(job);
      isHeld = items.setData(boundary, entry.key, entry, options);
      if (!isHeld || (await disks.flush())) return isHeld;
      isHeld = isWanted() && !undo();
      return fail(
        'storage-failed',
        'The store is failing to save. Put the file again once its status is "saved".',
      );
    } finally {
      // If this fails too, a later sweep finds them.
      if (!isHeld) await disk.remove([entry.bytes]).catch(() => undefined);
    }
  });
}

/** Gives the function that makes the entry what it is now, and tells whether it could. */
function undoFor({ items, boundary, options, disk, entry: { key } }: Put): () => boolean {
  const { storage } = options;
  const { isGone, value } = disk.peek();
  // An entry that does not open cannot be written again.
  if (!isGone && value === undefined) return () => false;
  const before = isGone ? undefined : items.getDataMetadata(boundary, key, { storage });
  if (!before) return () => items.deleteData(boundary, key, { storage });
  const lifetime = before.expiry === null ? { ttl: null } : { expiresAt: new Date(before.expiry) };
  return () => items.setData(boundary, key, before.data, { storage, ...lifetime });
}
