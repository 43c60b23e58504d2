import type { AnyContextStore } from '../../api';
import { fail } from '../../model/errors';
import { FILES, isEncrypted, type Address } from '../../model/format/address';
import { toIso } from '../../model/instant';
import { named, withMethods } from '../../model/options/option-reader';
import type { Boundary, Storage } from '../../model/places';
import { portOf, type StoredEntry } from '../../store/port';

/** One stored entry, without its value. */
export interface InventoryRow {
  readonly boundary: Boundary;
  readonly user: string | null;
  readonly subject: string | null;
  /** The namespace or collection, with `/` between nested ones, or `null` for the store's own keys. */
  readonly namespace: string | null;
  readonly key: string;
  readonly storage: Storage;
  readonly isSealed: boolean;
  /** Whether the store, or a namespace that this page has opened, declares the key. */
  readonly isDeclared: boolean;
  /** As `getEntryInfo` gives it. */
  readonly bytes: number;
  /** ISO 8601, as in an envelope. */
  readonly updatedAt: string;
  readonly expiry: string | null;
}

/**
 * Lists each stored entry of every user, namespace and storage. It gives no values and needs no key.
 * It rejects if a storage cannot be read, since a part of the list would pass for all of it.
 *
 * @example
 * console.table((await inventory(store)).filter((row) => !row.isDeclared));
 */
export async function inventory(store: AnyContextStore): Promise<InventoryRow[]> {
  named('store', store, withMethods('exclusive'));
  const { everyone, disks, page } = portOf(store, 'inventory');
  await disks.ready();
  const isWhole = page.followsTabs ? await everyone.catchUp() : everyone.isLoaded();
  if (everyone.isDestroyed()) fail('destroyed', 'inventory: The store was destroyed.');
  if (!isWhole) fail('not-loaded', 'inventory: Saved data could not be read.');
  return everyone
    .list(() => true)
    .filter(({ isRemoved }) => !isRemoved)
    .map((entry) => toRow(entry, everyone.isDeclared(declaredAt(entry.address), entry.key)));
}

/** Files have a key space of their own, and the declarations of the one around it. */
export function declaredAt(address: Address): Address {
  const { space } = address;
  return space.at(-1)?.[0] === FILES ? { ...address, space: space.slice(0, -1) } : address;
}

function toRow(
  { address, key, bytes, updatedAt, expiry }: StoredEntry,
  isDeclared: boolean,
): InventoryRow {
  const { boundary, user, subject, space, storage } = address;
  return {
    boundary,
    user,
    subject,
    namespace: space.length > 0 ? space.map(([name]) => name).join('/') : null,
    key,
    storage,
    isSealed: isEncrypted(address),
    isDeclared,
    bytes: bytes(),
    updatedAt: toIso(updatedAt),
    expiry: expiry === null ? null : toIso(expiry),
  };
}
