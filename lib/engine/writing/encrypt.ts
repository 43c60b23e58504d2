import type { Pack } from '../saving/payload';
import { isAlreadyOver, type Accepted, type Stamped } from './request';
import { step, type Step } from './step';

/**
 * Makes each write a record, whose payload is bound to the encryption key now in force. Without a
 * key, a write to the encrypted storage is refused: plaintext never passes.
 */
export function encrypt(pack: Pack): Step<Stamped, Accepted> {
  return step((writes) =>
    writes.map(({ write, stamp, meta, copyStamps = [] }): Accepted => {
      const { request, content, patch, lifetime, isGuess } = write;
      const { slot } = request;
      const { key } = slot;
      if (write.edit && patch) {
        const copies = write.copies?.map(({ kind, content: copy }, index) => ({
          kind,
          key,
          stamp: copyStamps[index] ?? stamp,
          meta,
          payload: pack(copy, slot),
        }));
        const record = { kind: 'patch', key, stamp, meta, payload: pack(patch, slot) } as const;
        return { write, record, copies: copies ?? [], patch: undefined };
      }
      const kind = content ? 'value' : isAlreadyOver(lifetime) ? 'expire' : 'delete';
      const record = {
        kind,
        key,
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
