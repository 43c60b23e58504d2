import type { Pack } from '../saving/payload';
import { isAlreadyOver, type Accepted, type Stamped } from './edit';
import { step, type Step } from './step';

/**
 * Makes each write a record, whose payload is bound to the encryption key now in force. Without a
 * key, a write to the encrypted storage is refused: plaintext never passes.
 */
export function encrypt(pack: Pack): Step<Stamped, Accepted> {
  return step((writes) =>
    writes.map(({ write, stamp, meta }) => {
      const { edit, content, patch, lifetime, isGuess } = write;
      const { slot } = edit;
      const kind = content ? 'value' : isAlreadyOver(lifetime) ? 'expire' : 'delete';
      const record = {
        kind,
        key: slot.key,
        stamp,
        meta,
        payload: content ? pack(content, slot) : '',
      } as const;
      return {
        write,
        record: isGuess ? { ...record, isGuess } : record,
        patch: patch && pack(patch, slot),
      };
    }),
  );
}
