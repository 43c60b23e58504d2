import type { Clock } from '../../platform/clock/clock';
import type { Savers } from '../saving/disks';
import type { Edit } from './edit';

/** Brings the store up to date for a write. It may refuse the write by throwing. */
export type Prepare = (edits: readonly Edit[]) => void;

export function preparer(
  /** The clock, if it follows a server. */
  serverClock: Pick<Clock, 'now'> | undefined,
  beforeWrite: () => void,
  removeExpired: () => void,
  requireUnerased: (edit: Edit) => void,
  savers: Pick<Savers, 'of'>,
): Prepare {
  return (edits) => {
    // This may run the app's request for the time, which must not meet a half-done write.
    serverClock?.now();
    beforeWrite();
    removeExpired();
    for (const edit of edits) {
      const { scope, key } = edit.slot;
      requireUnerased(edit);
      savers.of(scope.address).recheck?.(scope.address, key, edit.ifAbsent);
    }
  };
}
