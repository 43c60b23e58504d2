import { isSealedWith } from '../../platform/crypto/sealer';
import { isOutdatedBy, type Space, type Spaces } from '../../engine/entries/spaces';
import type { Rounds } from '../../engine/graph/rounds';
import type { Scope } from '../../engine/graph/scope';
import type { Time } from '../../platform/device/device';
import type { Reader } from '../../engine/reading/reader';
import type { SlotAt } from '../../engine/reading/slot';
import { givingWay } from '../../engine/saving/give-way';
import type { Clear, Remove } from '../../engine/writing/removals';
import type { Expiry } from '../expiry/expiry';

type Fold = (scope: Scope, key: string) => void;

/** Removes what nobody should find again, for every identity. */
export interface Housekeeping {
  /** Removes what has expired or, if `isForced`, all that would. Returns how many. */
  readonly cleanup: (scope: Scope, isForced: boolean) => number;
  /** Removes a space's retired entries, and the data of its lower versions. */
  readonly prune: (space: Space) => void;
  /** The idle round after start-up. It works in slices, so that the page stays responsive. */
  readonly sweep: () => Promise<void>;
}

export function createHousekeeping(
  loadedScopes: () => Scope[],
  spaces: Pick<Spaces, 'at'>,
  change: Rounds['change'],
  time: Time,
  review: Expiry['review'],
  remove: Remove,
  clear: Clear,
  fold: Fold,
  isDestroyed: () => boolean,
): Housekeeping {
  function cleanup(scope: Scope, isForced: boolean): number {
    const timed = scope.values().filter(({ meta }) => meta.expiry !== null);
    if (!isForced) return review(scope, timed);
    remove(scope, timed, 'expire');
    return timed.length;
  }

  return {
    cleanup,
    prune(space) {
      for (const scope of loadedScopes()) {
        const { address } = scope;
        if (isOutdatedBy(address.space, space.path)) {
          if (scope.values().length > 0) clear(scope, '');
        } else if (spaces.at(address) === space) {
          const retired = [...space.entries[address.boundary].values()].filter(
            (entry) => entry.retired,
          );
          remove(
            scope,
            retired.flatMap(({ key }) => scope.valueAt(key) ?? []),
            'delete',
          );
        }
      }
    },
    async sweep() {
      const pause = givingWay(time);
      for (const scope of loadedScopes()) {
        while (!scope.isParsed) {
          change(() => scope.parseSlice());
          await pause();
        }
        if (isDestroyed()) return;
        change(() => {
          cleanup(scope, false);
          // A key that is only ever written before loading would collect patches for ever.
          for (const { kind, key } of scope.values()) if (kind === 'patch') fold(scope, key);
        });
        await pause();
      }
    },
  };
}

/** Folds a key's patches by reading it, if this store has its declaration and its key. */
export function folder(
  reader: Pick<Reader, 'read'>,
  spaces: Pick<Spaces, 'at'>,
  slotAt: SlotAt,
): Fold {
  return (scope, key) => {
    const slot = slotAt(scope, key);
    const opens = !slot.secret || isSealedWith(scope.valueAt(key)?.payload ?? '', slot.secret);
    if (opens && spaces.at(scope.address)) reader.read(slot);
  };
}
