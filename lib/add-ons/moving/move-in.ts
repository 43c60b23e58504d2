import type { AnyDataApi } from '../../api';
import {
  aBoolean,
  named,
  oneOf,
  optionReader,
  withMethods,
} from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, STORAGES, type Boundary, type Storage } from '../../model/places';
import { contains } from '../../model/values/contains';
import { portOf } from '../../store/port';
import { Copier } from './copier';

/** What {@link moveIn} empties. A localForage instance fits as it is. */
export interface OldStorage {
  keys(): PromiseLike<readonly unknown[]> | readonly unknown[];
  getItem(key: string): unknown;
  removeItem(key: string): unknown;
}

/** The options of {@link moveIn}. */
export interface MoveInOptions {
  /** By default the entry's, or else the store's. */
  storage?: Storage;
  /** `true` replaces a value that the store has already. Default `false`. */
  overwrite?: boolean;
}

/** What became of each key of the old storage. */
export interface MoveInResult {
  /** Saved in the store, and removed from the old storage. */
  moved: string[];
  /** Still in the old storage. */
  kept: { key: string; reason: string }[];
}

/**
 * Moves every value of another library into a boundary, for the identity that is active now. Each
 * goes through its entry's `migrate`, as version 0, and its schema. An old value is removed only
 * once all of it is saved. Rejects on a malformed argument, or if the old keys cannot be listed.
 *
 * @example
 * const { moved, kept } = await moveIn(store, 'device', localforage);
 */
export async function moveIn(
  store: AnyDataApi,
  boundary: Boundary,
  from: OldStorage,
  options?: MoveInOptions,
): Promise<MoveInResult> {
  const { log, disks } = portOf(store, 'moveIn');
  named('boundary', boundary, oneOf(BOUNDARIES));
  named('from', from, withMethods('keys', 'getItem', 'removeItem'));
  const read = optionReader(options, '');
  checkOptions(log.warn, options, ['overwrite'], ['storage']);
  const overwrite = read('overwrite', aBoolean) ?? false;
  const copier = new Copier(store.forIdentity(), boundary, read('storage', oneOf(STORAGES)));

  const kept: MoveInResult['kept'] = [];
  const values = new Map<string, unknown>();
  /** Runs one step on each value, and keeps those for which it throws or gives a reason. */
  const step = async (
    work: (key: string, value: unknown) => Reason | Promise<Reason>,
  ): Promise<void> => {
    for (const [key, value] of values) {
      let reason: Reason;
      try {
        const outcome = work(key, value);
        reason = typeof outcome === 'object' ? await outcome : outcome;
      } catch (error) {
        reason = String(error);
      }
      if (reason === undefined) continue;
      kept.push({ key, reason });
      values.delete(key);
    }
  };

  await disks.ready();
  for (const key of await from.keys()) {
    if (typeof key !== 'string') kept.push({ key: String(key), reason: 'The key is no string.' });
    // The store's own items, where it shares a database with the old library.
    else if (!key.startsWith('rxcs:')) values.set(key, undefined);
  }
  await step(async (key) => void values.set(key, await from.getItem(key)));
  // Another tab may have moved a value since the listing, and a missing one reads as `null`.
  const stillThere = new Set(await from.keys());
  for (const key of values.keys()) if (!stillThere.has(key)) values.delete(key);
  await step((key, value) => copier.copy(key, value, overwrite));
  await step((key) => copier.check(key));
  const isSaved = values.size > 0 && (await disks.flush());
  await step(async (key, value) => {
    if (!isSaved) return 'The copy could not be saved.';
    const now: unknown = await from.getItem(key);
    if (!contains(value, now) || !contains(now, value)) {
      return 'It has changed since it was copied.';
    }
    if (!copier.has(key)) return 'The copy has been removed since.';
    await from.removeItem(key);
    return undefined;
  });
  return { moved: [...values.keys()], kept };
}

type Reason = string | undefined;
