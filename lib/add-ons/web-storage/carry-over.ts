import type { Account } from '../../engine/graph/identities';
import { quote } from '../../model/kinds';
import type { Boundary, Storage } from '../../model/places';
import type { View } from '../../engine/reading/view';
import type { Services } from '../../store/port';

export interface CarryOver {
  read(key: string): void;
  wrote(key: string): void;
}

/** Whom each item was last read for. By store, as an app may make a `Storage` for each access. */
const readersOf = new WeakMap<Services, Map<string, string>>();

/** An account's generation will not do, since it may change when loading ends. */
const numbers = new WeakMap<Account, number>();
let lastNumber = 0;

/** Warns when an item that was read for one owner is written for another. */
export function watchCarryOver(
  view: View,
  boundary: Boundary,
  storage: Storage,
  services: Services,
): CarryOver | undefined {
  if (view.pin || boundary === 'device') return undefined;
  const readers = readersOf.get(services) ?? new Map<string, string>();
  readersOf.set(services, readers);
  // This `Storage` may still hold an item that another has since read for the next owner.
  const ownReaders = new Map<string, string>();
  const idOf = (key: string): string => JSON.stringify([view.space.path, boundary, storage, key]);
  /** A user who was erased and is back counts as another. */
  const activeOwner = (): string => {
    const { user, subject, account } = view.signIn;
    return JSON.stringify([user, boundary === 'subject' && subject, account && numberOf(account)]);
  };

  return {
    read(key) {
      const owner = activeOwner();
      ownReaders.set(key, owner);
      readers.set(idOf(key), owner);
    },
    wrote(key) {
      const reader = ownReaders.get(key) ?? readers.get(idOf(key));
      if (reader === undefined || reader === activeOwner()) return;
      services.warn(
        'invalid-argument',
        `asWebStorage: ${quote(key)} was read for one identity and written for another, so one user's data may have replaced another's. Use persist(), or give asWebStorage a view from forIdentity().`,
        idOf(key),
      );
    },
  };
}

function numberOf(account: Account): number {
  const number = numbers.get(account) ?? ++lastNumber;
  numbers.set(account, number);
  return number;
}
