import { endWith, ignoreElements, map, merge, skip, takeUntil, type Observable } from 'rxjs';
import type { AnyDataApi } from '../../../api/data-api';
import type { Entry as Declaration } from '../../../engine/entries/entry';
import { toStoreError } from '../../../model/errors';
import type { Fields } from '../../../model/kinds';
import type { Storage } from '../../../model/places';
import { portOf } from '../../../store/port';
import { unknownUser } from '../../unknown-user';
import type { Snapshot } from '../entry';
import type { Settings } from '../options';
import { openPlace, type Place } from '../place';
import { fromCopy, isCopy, toCopy, userNow } from './copies';

export interface GuestEntry {
  readonly records: AnyDataApi;
  /** The copy's key among the records. */
  readonly name: string;
  readonly storage: Storage;
  readonly declaration: Declaration | undefined;
}

const GUEST = { user: null, subject: null };

/** The user's place, or the guest's copy while it is known that nobody is signed in. */
export function withGuest(own: Place, entry: GuestEntry, settings: Settings): Place {
  const { records, name, storage, declaration } = entry;
  const port = portOf(records, 'persist');
  const ttl = settings.ttl === undefined ? declaration?.ttl : settings.ttl;
  const copy = openPlace(records, 'device', name, { ...settings, storage, ttl });
  const isUnknown$ = unknownUser(port);
  const isGuest = (): boolean => !isUnknown$.value && userNow(records) === null;
  /** A codec makes new instances on each call, which would pass for news. */
  let last: { readonly saved: unknown; readonly value: unknown } | undefined;

  function stateIn(saved: unknown): unknown {
    try {
      return isCopy(saved) ? fromCopy(saved, declaration) : undefined;
    } catch (error) {
      port.log.report(toStoreError(error));
      return undefined;
    }
  }

  function asGuests(now: Snapshot): Snapshot {
    if (!last || last.saved !== now.value) last = { saved: now.value, value: stateIn(copy.read()) };
    const state = now.state === 'present' && last.value === undefined ? 'absent' : now.state;
    return { state, value: last.value, owner: GUEST, needsKey: false };
  }

  function saveCopy(before: unknown, next: unknown): boolean {
    let isSaved = false;
    copy.look(({ value }) => {
      const id = isCopy(value) ? value.id : port.collection('device', name, storage).newId();
      const from = before === undefined ? before : toCopy(id, before, declaration);
      const isCurrent = !isCopy(value) || value.version === from?.version;
      const to = toCopy(id, next, declaration);
      isSaved = copy.save(
        isCurrent ? (from as Fields | undefined) : undefined,
        to as unknown as Fields,
      );
    });
    return isSaved;
  }

  const noOwner: Snapshot = { state: 'absent', value: undefined, owner: null, needsKey: false };
  const others$: Observable<unknown> = merge(copy.changes$, isUnknown$).pipe(skip(2));
  return {
    key: own.key,
    changes$: merge(
      own.changes$.pipe(map((now) => (now.owner ? now : noOwner))),
      others$.pipe(map(() => noOwner)),
    ).pipe(takeUntil(copy.changes$.pipe(ignoreElements(), endWith(true)))),
    look(work) {
      own.look((now) => {
        if (now.owner || !isGuest()) work(now);
        else copy.look((saved) => work(asGuests(saved)));
      });
    },
    read: () => (isGuest() ? stateIn(copy.read()) : own.read()),
    save: (before, next) => (isGuest() ? saveCopy(before, next) : own.save(before, next)),
    remove: () => (isGuest() ? copy : own).remove(),
    savedAt: () => (isGuest() ? copy : own).savedAt(),
  };
}
