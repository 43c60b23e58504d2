import { Subscription } from 'rxjs';
import type { StoreStatus } from '../../model/types';
import type { DiskEvents, Saver } from './saver';

const nothingToDo = (): void => undefined;

/** Saves nothing. Where that is because the browser blocks storage, it says so. */
export function memorySaver(isBlocked: boolean, tell: DiskEvents): Saver {
  let status: StoreStatus = 'saved';
  return {
    get status() {
      return status;
    },
    isLoaded: true,
    start: () => Subscription.EMPTY,
    save() {
      if (!isBlocked || status === 'failing') return;
      status = 'failing';
      tell.failed({ name: 'SecurityError' });
      tell.changed();
    },
    unsaved: () => [],
    flush: () => Promise.resolve(status === 'saved'),
    spill: nothingToDo,
    catchUp: () => Promise.resolve(true),
    refresh: nothingToDo,
    peek: () => Promise.resolve([]),
    forget: nothingToDo,
    // What an earlier visit left in a storage that is now blocked cannot be removed.
    purge: () => Promise.resolve(!isBlocked),
    tidy: nothingToDo,
  };
}
