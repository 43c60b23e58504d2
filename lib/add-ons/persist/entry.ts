import { take, type Observable } from 'rxjs';
import type { EntrySnapshot } from '../../api/calls';
import type { AnyDataApi } from '../../api/data-api';
import type { Fields } from '../../model/kinds';
import type { Boundary } from '../../model/places';
import { encodeValue } from '../../model/values/codec';
import { portOf } from '../../store/port';
import type { Settings } from './options';
import { pathWrites, type PathWrite } from './path-writes';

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
  /** Saves `next`. `last` is the state that the saved value was made from, if that is known. */
  save(last: Fields | undefined, next: Fields, saved: unknown): void;
}

export function openEntry(
  api: AnyDataApi,
  boundary: Boundary,
  key: string,
  { storage, ttl }: Settings,
): Entry {
  const changes$ = api.selectEntry(boundary, key, { storage });
  const declared = portOf(api, 'persist').entry(boundary, key, storage).declaration;
  // A schema or a codec walks the whole value anyway. It may refuse half a change, or move rows.
  const writesWhole = !!(declared?.schema ?? declared?.codec);
  let wasRefused = false;
  let wasUnsavable = false;

  function write(writes: PathWrite[]): boolean {
    const [first, second] = writes;
    if (second) return api.batchSet(writes.map((one) => ({ ...one, boundary, key, storage, ttl })));
    // Unlike a batch, a single write names its key when it is refused.
    return (
      !first || api.setData(boundary, key, first.value, { dataPath: first.dataPath, storage, ttl })
    );
  }

  return {
    key,
    changes$,
    look(work) {
      changes$.pipe(take(1)).subscribe(work);
    },
    save(last, next, saved) {
      // The store has said what is wrong with this state, and would say it on every change.
      if (wasUnsavable && !isSavable(next)) return;
      const builtOn = writesWhole ? undefined : saved;
      wasRefused = !write(pathWrites(wasRefused ? undefined : last, next, builtOn));
      wasUnsavable = wasRefused && !isSavable(next);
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
