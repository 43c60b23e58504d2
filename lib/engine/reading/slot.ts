import type { Secret } from '../../platform/crypto/keyring';
import type { Entry } from '../entries/entry';
import type { Scope } from '../graph/scope';
import { isEncrypted } from '../../model/format/address';

/** One key, with all that it takes to read or write it. */
export interface Slot {
  readonly scope: Scope;
  readonly key: string;
  readonly entry: Entry | undefined;
  readonly secret: Secret | undefined;
}

/** Gives the slot of a key as the store's own work sees it, with the encryption keys now in force. */
export type SlotAt = (scope: Scope, key: string) => Slot;

export function isLocked({ scope, secret }: Slot): boolean {
  return !secret && isEncrypted(scope.address);
}
