import type { Scope } from '../../graph/scope';
import type { StoredRecord } from '../../model/record';
import type { Request } from './request';

export interface EarlyWrite {
  readonly scope: Scope;
  /** Already sealed, so that they outlive a revoked key. */
  readonly records: readonly StoredRecord[];
  /** Defaults and imports, which land only where loading brings no value. */
  readonly ifAbsent?: boolean | undefined;
  /** Defaults that fill a gap which is only guessed. Spilled, they would beat the saved value. */
  readonly staysHere?: boolean | undefined;
  /** A write that has to run again, such as an `updateData`, and when it first ran. */
  readonly update?: { readonly request: Request; readonly at: number };
  /** Once spilled, other tabs may have replayed the records, so their stamps must stay. */
  spilled?: boolean;
}

/** Whether a later write in the log replaces the whole value that `write` has at `key`. */
export type IsReplaced = (write: EarlyWrite, key: string) => boolean;

export function replacements(writes: readonly EarlyWrite[]): IsReplaced {
  const order = new Map<EarlyWrite | string, number>();
  const clears = new Map<string, number>();
  writes.forEach((write, index) => {
    order.set(write, index);
    if (write.ifAbsent) return;
    for (const { kind, key } of write.records) {
      if (kind !== 'patch') {
        (kind === 'clear' ? clears : order).set(write.scope.address.id + key, index);
      }
    }
  });
  return (write, key) => {
    const place = write.scope.address.id + key;
    let last = order.get(place) ?? 0;
    for (const [prefix, at] of clears) if (place.startsWith(prefix)) last = Math.max(last, at);
    return last > (order.get(write) ?? 0);
  };
}

/**
 * An update is not spilled, so another tab may fold the spilled patches after it without it, and
 * that result would bury it. It therefore lands with a new stamp, and those patches land again.
 */
export function unpinUpdates(writes: readonly EarlyWrite[], isReplaced: IsReplaced): EarlyWrite[] {
  const unpinned = new Set<string>();
  return writes.flatMap((write) => {
    const { scope, records, update, spilled, ifAbsent } = write;
    if (!spilled || ifAbsent) return write;
    if (update) {
      const { key } = update.request;
      if (isReplaced(write, key)) return write;
      unpinned.add(scope.address.id + key);
      return { ...write, spilled: false };
    }
    const isAgain = ({ kind, key }: StoredRecord): boolean =>
      kind === 'patch' && unpinned.has(scope.address.id + key);
    return [
      { ...write, records: records.filter((record) => !isAgain(record)) },
      { scope, records: records.filter(isAgain) },
    ];
  });
}
