// All that a panel learns of the store comes through here, so this file decides who sees what.
import { filter, merge, type Observable } from 'rxjs';
import { declaredAt } from '../../add-ons/audit/inventory';
import type { Closed } from '../../add-ons/closed-session';
import type { AnyContextStore } from '../../api';
import { belongsTo, type Address } from '../../model/format/address';
import type { ClockState, Identity, StoreStatus } from '../../model/types';
import { portOf, type EntryChange, type InspectionPort, type StoredEntry } from '../../store/port';

export interface Audience {
  readonly identity: Identity;
  readonly closed: Closed;
  readonly everyone: boolean;
}

export interface Source {
  readonly storeName: string;
  /** While a session is closed, only its status is known. */
  readonly identity: Identity | NonNullable<Closed>;
  readonly status$: Observable<StoreStatus>;
  readonly clock$: Observable<ClockState>;
  /** Changes to the entries that `isOwn`. */
  readonly changes$: Observable<EntryChange>;
  readonly notices$: InspectionPort['notices$'];
  /** Emits when `list` may give something else. */
  readonly listChanges$: Observable<unknown>;
  /** Emits when an encryption key is set, rotated or revoked. */
  readonly keyChanges$: Observable<unknown>;
  readonly now: () => number;
  readonly isLoaded: () => boolean;
  readonly list: () => StoredEntry[];
  /** Whether it is the device's or the identity's. No other entry can be read or deleted. */
  readonly isOwn: (entry: StoredEntry) => boolean;
  readonly isDeclared: (entry: StoredEntry) => boolean;
  /** Throws if the value is locked or damaged. */
  readonly textOf: (entry: StoredEntry) => string | undefined;
  readonly remove: (entry: StoredEntry) => boolean;
  readonly outsideApp: <T>(task: () => T) => T;
}

/** The library's own notes. Those of a session name users, even on the `device` boundary. */
const BOOKKEEPING = ['rxcs:session', 'rxcs:activity', 'rxcs:cached'];

export function openSource(store: AnyContextStore, audience: Audience): Source {
  const { identity, closed, everyone } = audience;
  const port = portOf(store, 'mountInspector');
  const { inspection } = port;

  const isOwn = (address: Address): boolean =>
    closed ? address.boundary === 'device' : belongsTo(address, identity);
  const isListed = (address: Address): boolean =>
    (isOwn(address) || (everyone && !closed)) &&
    !address.space.some(([name]) => BOOKKEEPING.includes(name));
  const changes$ = inspection.changes$.pipe(filter(({ address }) => isListed(address)));

  return {
    storeName: port.storeName,
    identity: closed ?? identity,
    status$: store.status$,
    clock$: store.clock$,
    changes$: changes$.pipe(filter(({ address }) => isOwn(address))),
    notices$: inspection.notices$,
    // Loading, erasing and correcting the clock change entries without a change to any one of them.
    listChanges$: merge(changes$, inspection.notices$, store.status$, store.clock$),
    keyChanges$: port.keys.changes$,
    now: port.clock.now,
    isLoaded: port.everyone.isLoaded,
    list: () => port.everyone.list(isListed).filter(({ isRemoved }) => !isRemoved),
    isOwn: ({ address }) => isOwn(address),
    isDeclared: ({ address, key }) => port.everyone.isDeclared(declaredAt(address), key),
    textOf: ({ address, key }) => (isOwn(address) ? inspection.savedText(address, key) : undefined),
    remove: ({ address, key }) =>
      isOwn(address) &&
      inspection.spaceAt(address).deleteData(address.boundary, key, { storage: address.storage }),
    outsideApp: port.page.outsideApp,
  };
}
