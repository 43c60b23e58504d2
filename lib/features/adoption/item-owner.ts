import type { Notes } from '../../platform/backends/notes';
import { belongsTo, type Address } from '../../model/format/address';
import { isArray } from '../../model/kinds';

/** Whose an old item is while it waits for more entries: the first user's who took a part of it. */
export interface ItemOwner {
  readonly admits: (address: Address) => boolean;
  readonly note: (address: Address) => void;
  readonly forget: () => void;
}

/** It is noted in localStorage, as the item may outlast the page. */
export function itemOwner(notes: Pick<Notes, 'memo' | 'remove'>, noteName: string): ItemOwner {
  const memo = notes.memo(noteName);
  const noted = memo.read();
  const [user = null, subject = null] = isArray(noted) ? (noted as (string | null)[]) : [];
  const joined = (address: Address): Pick<Address, 'user' | 'subject'> => ({
    user: user ?? address.user,
    subject: subject ?? address.subject,
  });
  return {
    admits: (address) => belongsTo(address, joined(address)),
    note: (address) => address.user === null || memo.write(Object.values(joined(address))),
    forget: () => noted && notes.remove(noteName),
  };
}
