import { quote } from '../../model/kinds';
import type { Boundary, Storage } from '../../model/places';
import type { Port } from '../../store/port';

export interface CarryOver {
  read(key: string): void;
  wrote(key: string): void;
}

/** Whom each item was last read for. By store, as an app may make a `Storage` for each access. */
const readersOf = new WeakMap<Port['log'], Map<string, string>>();

/** Warns when an item that was read for one owner is written for another. */
export function watchCarryOver(
  { entry, log }: Port,
  boundary: Boundary,
  storage: Storage,
): CarryOver {
  const readers = readersOf.get(log) ?? new Map<string, string>();
  readersOf.set(log, readers);
  // This `Storage` may still hold an item that another has since read for the next owner.
  const ownReaders = new Map<string, string>();

  return {
    read(key) {
      const { id, owner, isPinned } = entry(boundary, key, storage);
      if (isPinned) return;
      ownReaders.set(key, owner());
      readers.set(id, owner());
    },
    wrote(key) {
      const { id, owner, isPinned } = entry(boundary, key, storage);
      const reader = ownReaders.get(key) ?? readers.get(id);
      if (isPinned || reader === undefined || reader === owner()) return;
      log.warn(
        'invalid-argument',
        `asWebStorage: ${quote(key)} was read for one identity and written for another, so one user's data may have replaced another's. Use persist(), or give asWebStorage a view from forIdentity().`,
        id,
      );
    },
  };
}
