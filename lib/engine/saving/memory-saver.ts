import type { StoreStatus } from '../../model/types';
import type { Saver, SaverOptions } from './saver';

/** Saves nothing. Where that is because the browser blocks storage, it says so. */
export function memorySaver(isBlocked: boolean, tell: SaverOptions['tell']): Saver {
  const saver = {
    isLoaded: true,
    status: 'saved' as StoreStatus,
    save(): void {
      if (!isBlocked || saver.status === 'failing') return;
      saver.status = 'failing';
      tell.failed({ name: 'SecurityError' });
      tell.changed();
    },
    // What an earlier visit left in a storage that is now blocked cannot be removed.
    purge: () => Promise.resolve(!isBlocked),
  };
  return saver;
}
