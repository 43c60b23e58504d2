import type { AnyContextStore } from '../../api';
import { deriveSecret, type Coverage, type Keyring } from '../../platform/crypto/keyring';
import type { KeyChange } from '../../features/keys/keys';
import type { Rotate } from '../../features/keys/rotation';
import { toBoundary, toPrefix } from '../../model/options/arguments';
import { about } from '../../model/errors';
import type { Fields } from '../../model/kinds';
import type { View } from '../../engine/reading/view';
import type { Guard } from './guard';
import { ROTATION, SET_KEY } from './option-rules';

export type KeyCalls = Pick<AnyContextStore, `${'set' | 'revoke' | 'rotate'}EncryptionKey`>;

export function keyCalls(
  view: View,
  guard: Guard,
  keyring: Pick<Keyring, 'set' | 'revoke'>,
  rotate: Rotate,
  keysChanged: (change: KeyChange) => void,
  /** Takes over the old items that were waiting for a key. */
  adopt: () => void,
): KeyCalls {
  function toCoverage({ boundary, partialKey }: Fields): Coverage {
    return {
      boundary: boundary === undefined ? undefined : toBoundary(boundary),
      prefix: toPrefix(partialKey),
    };
  }

  return {
    setEncryptionKey: (key, options) =>
      guard.attempt(view, 'setEncryptionKey', undefined, false, () => {
        keyring.set(
          toCoverage(guard.options(options, SET_KEY)),
          deriveSecret(key),
          view.signIn.user,
        );
        keysChanged('set');
        adopt();
        return true;
      }),

    revokeEncryptionKey() {
      keyring.revoke();
      keysChanged('revoked');
    },

    async rotateEncryptionKey(next, options) {
      try {
        guard.requireAlive(view);
        return await rotate(toCoverage(guard.options(options, ROTATION)), deriveSecret(next));
      } catch (error) {
        guard.report(about('rotateEncryptionKey', undefined, error));
        return false;
      }
    },
  };
}
