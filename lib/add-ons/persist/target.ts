import type { Fields } from '../../model/kinds';
import { isEqual } from '../../model/values/equal';
import type { Snapshot } from './entry';
import type { Place } from './place';
import type { Rules } from './rules';
import type { SavedFields } from './saved-fields';

type SaveResult = 'unchanged' | 'saved' | 'refused';

/** One key of a binding, read and written in terms of the host's states. */
export interface Target {
  readonly place: Place;
  /** `state`, with the saved fields as the entry has them. */
  savedState(now: Snapshot, state: unknown): unknown;
  /** Whether the saved fields of `state` differ from the origin's. */
  isChanged(state: unknown): boolean;
  /**
   * Saves the change from one state to another. With `comparesAll`, the saved value is not trusted
   * to have been made from `from`.
   */
  save(now: Snapshot, from: unknown, to: unknown, comparesAll: boolean): SaveResult;
}

export function toTarget(place: Place, fields: SavedFields, rules: Rules): Target {
  const toSaved = (state: unknown): unknown =>
    rules.toSaved(fields.savedPart(state), fields.savedPart);
  return {
    place,
    savedState(now, state) {
      const saved = now.state === 'present' ? rules.toState(place.read()) : rules.origin();
      return fields.withSavedPart(state, saved);
    },
    isChanged: (state) => !isEqual(fields.savedPart(rules.origin()), fields.savedPart(state)),
    save(now, from, to, comparesAll) {
      const [last, next] = [toSaved(from), toSaved(to)];
      if (isEqual(last, next)) return 'unchanged';
      if (next === undefined) {
        place.remove();
        return 'saved';
      }
      const start = comparesAll && now.state === 'present' ? undefined : rules.startOf(last, next);
      // Another tab's first changes would stand in for `start`, and may lack its groups and lists.
      const needsRoot = last === undefined && now.state !== 'present' && !isEqual(start, {});
      if (needsRoot) place.save({}, {});
      return place.save(start as Fields | undefined, next as Fields) ? 'saved' : 'refused';
    },
  };
}
