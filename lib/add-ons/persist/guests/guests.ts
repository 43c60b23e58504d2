import type { Subscription } from 'rxjs';
import type { AnyDataApi } from '../../../api/data-api';
import { about, fail } from '../../../model/errors';
import type { Boundary } from '../../../model/places';
import { isEqual } from '../../../model/values/equal';
import { portOf } from '../../../store/port';
import { shapeOf } from '../initial';
import type { Settings } from '../options';
import type { Place } from '../place';
import type { Rules } from '../rules';
import type { SavedFields } from '../saved-fields';
import { fromCopy, guestRecords, handOverCopies, isCopy, type GuestCopy } from './copies';
import { withGuest } from './guest-place';
import { isThere, mergeOnce } from './merge';
import { guestStorage, type GuestSettings } from './options';

interface Parts {
  readonly api: AnyDataApi;
  readonly boundary: Boundary;
  readonly settings: Settings;
  readonly guest: GuestSettings;
  readonly rules: Rules;
  readonly fields: SavedFields;
}

/** Runs `work` if the host's owner is a user whose saved state is readable. */
export type WhenReadable = (work: (saved: unknown) => void) => void;

export interface GuestTarget {
  readonly place: Place;
  /** Merges each copy that a guest has left to the user, for as long as `lifetime` lasts. */
  readonly startMerging: (whenReadable: WhenReadable, lifetime: Subscription) => () => void;
}

const RETRY_DELAY = 5000;

export function openForGuests(own: Place, parts: Parts): GuestTarget {
  const { api, boundary, settings, guest, rules, fields } = parts;
  const { key } = own;
  const port = portOf(api, 'persist');
  const entry = port.entry(boundary, key, settings.storage);
  const { declaration } = entry;
  const storage = guestStorage(guest, entry);
  const records = guestRecords(api);
  const name = JSON.stringify([boundary, key]);
  const destination = { api, records, boundary, key, storage: entry.storage, ttl: settings.ttl };
  handOverCopies(records, storage);

  /** What to save for the user, or `undefined` if the guest has changed nothing. */
  function merged(copy: GuestCopy, saved: unknown): unknown {
    const left = fromCopy(copy, declaration);
    if (left === undefined) {
      fail('migration-failed', 'The copy is of another version, and is kept.');
    }
    const mine = rules.toState(left);
    if (isEqual(fields.savedPart(mine), fields.savedPart(rules.origin()))) return undefined;
    const result = guest.merge(mine, saved);
    const shape = shapeOf(rules.origin());
    if (result === undefined || (shape && shapeOf(result) !== shape)) {
      fail('invalid-value', 'It must return the whole state.');
    }
    return rules.toSaved(fields.savedPart(result), fields.savedPart) ?? (shape ? {} : result);
  }

  function startMerging(whenReadable: WhenReadable, lifetime: Subscription): () => void {
    /** The keys of the copies that have been handed to the user. */
    let waiting: readonly string[] = [];
    /** One that could not be merged stays for the next visit, and is reported once. */
    const failed = new Set<string>();
    let isBusy = false;

    /** Resolves to whether to go on at once. */
    async function mergeNext(): Promise<boolean> {
      let done = Promise.resolve(true);
      whenReadable((saved) => {
        const user = records.forIdentity();
        const copyKey = user.findKeys('user', name, { storage }).find((one) => !failed.has(one));
        const copy: unknown = copyKey && user.getData('user', copyKey, { storage });
        if (!copyKey) return;
        const merging = isCopy(copy) && mergeOnce(destination, copy.id, () => merged(copy, saved));
        done = Promise.resolve(merging || 'spent').then(
          (outcome) => {
            if (outcome === 'unsaved') return false;
            const mayGo = outcome === 'spent' && isThere(user, 'user');
            if (!mayGo || !user.deleteData('user', copyKey, { storage })) failed.add(copyKey);
            return true;
          },
          (error: unknown) => {
            port.log.report(about('guest.merge for', key, error));
            failed.add(copyKey);
            return true;
          },
        );
      });
      return done;
    }

    function check(): void {
      if (isBusy || lifetime.closed || waiting.every((one) => failed.has(one))) return;
      whenReadable(() => {
        isBusy = true;
        const resume = (): void => {
          isBusy = false;
          check();
        };
        const retry = (): void => lifetime.add(port.page.time.after(RETRY_DELAY).subscribe(resume));
        port
          .exclusive('rxcs:guest', mergeNext)
          .then((goesOn) => (goesOn ? resume() : retry()), retry);
      });
    }

    lifetime.add(
      records.selectKeys('user', name, { storage }).subscribe((keys) => {
        waiting = keys;
        check();
      }),
    );
    return check;
  }

  return { place: withGuest(own, { records, name, storage, declaration }, settings), startMerging };
}
