import { distinctUntilChanged, map, type Observable } from 'rxjs';
import type { AnyDataApi } from '../../../api/data-api';
import type { Entry as Declaration } from '../../../engine/entries/entry';
import { isNewer, isSameVersion } from '../../../engine/entries/migrate';
import type { Version } from '../../../model/format/record';
import { hasFields } from '../../../model/kinds';
import type { Storage } from '../../../model/places';
import { portOf, type Port } from '../../../store/port';

/**
 * What a guest has saved for one entry. It lies on the `device` boundary until someone signs in, and
 * then on theirs until it is merged: no later guest or user can get it, and an erase takes it along.
 */
export interface GuestCopy {
  /** Tells whether it has been merged, though a duplicated tab may have it too. */
  readonly id: string;
  readonly version?: Version | undefined;
  /** In the form that the entry's codec gives it. */
  readonly state: unknown;
}

const handedOver = new WeakMap<Port['log'], Set<string>>();

export function guestRecords(api: AnyDataApi): AnyDataApi {
  return api.namespace('rxcs:guest');
}

/** Emits the user, or `null`, at once and on each change. */
export function userOf(records: AnyDataApi): Observable<string | null> {
  return records.selectEntry('user', 'user', { storage: 'memory' }).pipe(
    map(({ owner }) => owner?.user ?? null),
    distinctUntilChanged(),
  );
}

/**
 * Hands every copy in `storage` to the user who signs in. It goes on for as long as the store does,
 * since the form that a guest has filled in is often gone by then.
 */
export function handOverCopies(records: AnyDataApi, storage: Storage): void {
  const port = portOf(records, 'persist');
  const started = handedOver.get(port.log) ?? new Set();
  const { id } = port.entry('device', 'copies', storage);
  if (started.has(id)) return;
  handedOver.set(port.log, started.add(id));

  function handOver(): void {
    for (const name of records.findKeys('device', '', { storage })) {
      const saved = records.getDataMetadata<unknown>('device', name, { storage });
      if (!isCopy(saved?.data)) continue;
      const lifetime = saved.expiry ? { expiresAt: new Date(saved.expiry) } : { ttl: null };
      if (records.setData('user', name + saved.data.id, saved.data, { storage, ...lifetime })) {
        records.deleteData('device', name, { storage });
      }
    }
  }

  userOf(records).subscribe((user) => {
    if (user === null) return;
    const handOverIfStill = (): void => {
      if (userNow(records) === user) handOver();
    };
    if (storage === 'secureStorage') void port.disks.ready().then(handOverIfStill);
    else handOverIfStill();
  });
}

/** A stream may tell of a user who has left again by now. */
export function userNow(records: AnyDataApi): string | null {
  let now: string | null = null;
  userOf(records)
    .subscribe((user) => (now = user))
    .unsubscribe();
  return now;
}

export function isCopy(value: unknown): value is GuestCopy {
  return hasFields(value) && typeof value['id'] === 'string';
}

export function toCopy(id: string, saved: unknown, entry: Declaration | undefined): GuestCopy {
  const state = entry?.codec ? entry.codec.encode(saved) : saved;
  return entry?.version === undefined ? { id, state } : { id, version: entry.version, state };
}

/** The copy's state as the entry would give it, or `undefined` if it is in a version out of reach. */
export function fromCopy({ version, state }: GuestCopy, entry: Declaration | undefined): unknown {
  let stored = state;
  if (!isSameVersion(version, entry?.version)) {
    if (!entry?.migrate || isNewer(version, entry.version)) return undefined;
    stored = entry.migrate(state, version ?? 0);
  }
  return entry?.codec ? entry.codec.decode(stored) : stored;
}
