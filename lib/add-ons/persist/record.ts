import type { Identity } from '../../model/types';
import { isEqual } from '../../model/values/equal';

/** The record that a draft edits. It tells a value of `base` that is for this owner and key. */
export interface RecordWatch {
  /** `undefined` until there is one. It stays while `base` loads it again. */
  get(): unknown;
  isBehind(): boolean;
  follow(owner: Identity | null, key: string, wasErased: boolean): void;
}

export function watchRecord(base: () => unknown): RecordWatch {
  let place: { owner: Identity | null; key: string } | undefined;
  let hasHadUser = false;
  let seen: unknown;
  let record: unknown;
  /** What `base` gives until it has been `undefined` may have been asked for by the last user. */
  let needsGap = false;

  return {
    get: () => record,
    isBehind: () => base() !== seen,
    follow(owner, key, wasErased) {
      const isNewOwner = wasErased || (hasHadUser && !isEqual(place?.owner, owner));
      if (isNewOwner || (place && place.key !== key)) record = undefined;
      needsGap ||= isNewOwner;
      hasHadUser ||= typeof owner?.user === 'string';
      place = { owner, key };

      const value = base();
      if (value === undefined) needsGap = false;
      else if (value !== seen && !needsGap) record = value;
      seen = value;
    },
  };
}
