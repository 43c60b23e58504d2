import { fail } from '../../../model/errors';
import {
  aFunction,
  anObject,
  named,
  oneOf,
  optionReader,
} from '../../../model/options/option-reader';
import { checkOptions } from '../../../model/options/unknown-options';
import { STORAGES, type Storage } from '../../../model/places';
import type { EntryPort, Port } from '../../../store/port';

export interface GuestSettings {
  readonly merge: (guest: unknown, saved: unknown) => unknown;
  readonly storage: Storage | undefined;
}

const SEALED = 'secureStorageEncrypted';

export function readGuest(options: unknown, { log }: Port): GuestSettings | undefined {
  const guest = optionReader(options, '')('guest', anObject);
  if (!guest) return undefined;
  checkOptions(log.warn, guest, [], ['merge', 'storage']);
  return {
    merge: named('guest.merge', guest['merge'], aFunction<GuestSettings['merge']>()),
    storage: optionReader(guest, 'guest')(
      'storage',
      oneOf(STORAGES.filter((one) => one !== SEALED)),
    ),
  };
}

/** Where a guest's copy of `entry` is kept. Throws if that entry can have none. */
export function guestStorage(guest: GuestSettings, entry: EntryPort): Storage {
  named('guest', entry, () => {
    if (entry.isPinned) {
      fail('invalid-argument', 'The device and a view have an owner, and no guests.');
    }
  });
  return named('guest.storage', guest.storage, () => {
    if (guest.storage || entry.storage !== SEALED) return guest.storage ?? 'sessionStorage';
    return fail(
      'invalid-argument',
      'A guest has no key. Name a storage that may hold this unencrypted.',
    );
  });
}
