import { take, type Observable } from 'rxjs';
import type { EntrySnapshot } from '../../api/calls';
import type { AnyDataApi } from '../../api/data-api';
import type { Fields } from '../../model/kinds';
import type { Boundary } from '../../model/places';
import { encodeValue } from '../../model/values/codec';
import { portOf } from '../../store/port';
import type { Settings } from './options';

export type Snapshot = EntrySnapshot<unknown>;

/** The entry that a host is saved in. */
export interface Entry {
  readonly key: string;
  readonly changes$: Observable<Snapshot>;
  /**
   * Runs `work` with the entry as it is now, which a stream tells only when its turn comes. What
   * `work` writes is delivered after it.
   */
  look(work: (now: Snapshot) => void): void;
  /** Saves `next`, unless it is refused. `last` is what the saved value was made from, if known. */
  save(last: Fields | undefined, next: Fields): boolean;
}

export function openEntry(
  api: AnyDataApi,
  boundary: Boundary,
  key: string,
  { storage, ttl }: Settings,
): Entry {
  const changes$ = api.selectEntry(boundary, key, { storage });
  const port = portOf(api, 'persist').entry(boundary, key, storage);
  let wasRefused = false;
  let wasUnsavable = false;

  return {
    key,
    changes$,
    look(work) {
      port.refresh();
      changes$.pipe(take(1)).subscribe(work);
    },
    save(last, next) {
      // The store has said what is wrong with this state, and would say it on every change.
      if (wasUnsavable && !isSavable(next)) return false;
      // After a refusal, the saved value is behind `last`.
      wasRefused = !port.saveChange(wasRefused ? undefined : last, next, ttl);
      wasUnsavable = wasRefused && !isSavable(next);
      return !wasRefused;
    },
  };
}

function isSavable(value: unknown): boolean {
  try {
    encodeValue(value);
    return true;
  } catch {
    return false;
  }
}
