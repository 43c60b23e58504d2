import { errorName, isQuotaError, isStoreError, StoreError } from '../../model/errors';
import type { OpenedDisk } from '../../platform/backends/open-backends';
import { JournalSaver } from './journal/journal-saver';
import { memorySaver } from './memory-saver';
import type { Saver, SaverOptions } from './saver';
import { WebSaver } from './web/web-saver';

export function openSaver(disk: OpenedDisk, options: SaverOptions): Saver {
  if (disk.kind === 'async') return new JournalSaver(disk, options);
  if (disk.kind === 'sync') return new WebSaver(disk, disk.isShared, options);
  return memorySaver(disk.kind === 'blocked', options.tell);
}

/** Says what a disk's failure means for the app. */
export function describeFailure(cause: unknown, storage: string): StoreError {
  if (isStoreError(cause)) return cause;
  const name = String(errorName(cause));
  if (isQuotaError(cause)) {
    const message = `${storage} is full. Values stay in memory until some are deleted.`;
    return new StoreError('storage-full', message, cause);
  }
  if (name === 'SecurityError') {
    const message = `The browser blocks ${storage}. Values stay in memory only.`;
    return new StoreError('storage-blocked', message, cause);
  }
  const message = `${storage} failed (${name}). Values stay in memory, and it is being retried.`;
  return new StoreError('storage-failed', message, cause);
}
