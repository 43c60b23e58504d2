import { isEncrypted } from '../../model/format/address';
import type { Secret } from '../../platform/crypto/keyring';
import { declarationOf, type Entry } from '../entries/entry';
import type { Scope } from '../graph/scope';

/** One key, with all that it takes to read or write it. */
export interface Slot {
  readonly scope: Scope;
  readonly key: string;
  readonly entry: Entry | undefined;
  readonly secret: Secret | undefined;
  /** During a rotation: the key that some of the records are still sealed with. */
  readonly formerSecret?: Secret;
}

/** Gives the slot of a key as the store's own work sees it, with the encryption keys now in force. */
export type SlotAt = (scope: Scope, key: string) => Slot;

export function isLocked({ scope, secret }: Slot): boolean {
  return !secret && isEncrypted(scope.address);
}

/** Whether a record reads the same in both. */
export function isSameSlot(a: Slot, b: Slot): boolean {
  return (
    declarationOf(a.entry) === declarationOf(b.entry) &&
    a.secret === b.secret &&
    a.formerSecret === b.formerSecret
  );
}
