import type { AnyContextStore } from '../../api';
import type { View } from '../../engine/reading/view';
import { about } from '../../model/errors';
import type { Fields } from '../../model/kinds';
import { toBoundary, toPrefix } from '../../model/options/arguments';
import { deriveSecret, type Coverage } from '../../platform/crypto/keyring';
import type { Context } from './context';
import { ROTATION, SET_KEY } from './option-rules';

export type KeyCalls = Pick<AnyContextStore, `${'set' | 'revoke' | 'rotate'}EncryptionKey`>;

export function keyCalls(view: View, { guard, platform, features: { keys } }: Context): KeyCalls {
  function toCoverage({ boundary, partialKey }: Fields): Coverage {
    return {
      boundary: boundary === undefined ? undefined : toBoundary(boundary),
      prefix: toPrefix(partialKey),
    };
  }

  return {
    setEncryptionKey: (key, options) =>
      guard.attempt(view, 'setEncryptionKey', undefined, false, () => {
        keys.set(toCoverage(guard.options(options, SET_KEY)), deriveSecret(key));
        return true;
      }),

    revokeEncryptionKey: keys.revoke,

    async rotateEncryptionKey(next, options) {
      try {
        guard.requireAlive(view);
        return await keys.rotate(toCoverage(guard.options(options, ROTATION)), deriveSecret(next));
      } catch (error) {
        platform.log.report(about('rotateEncryptionKey', undefined, error));
        return false;
      }
    },
  };
}
