import { filter, map, pipe, type OperatorFunction } from 'rxjs';
import { fromContent } from '../../engine/entries/convert';
import type { Change } from '../../engine/graph/graph';
import { lifeOf } from '../../engine/graph/life';
import type { Memory } from '../../engine/memory';
import { belongsTo } from '../../model/format/address';
import { isTombstone } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import type { StoreEvent } from '../../model/types';
import type { Clock } from '../../platform/clock/clock';

type Cause = Extract<StoreEvent, { type: 'change' }>['cause'];

export function causeOf(after: CurrentRecord | undefined): Cause {
  return (after && !isTombstone(after) ? 'set' : (after?.kind ?? 'delete')) as Cause;
}

/** The `change` events of the active identity, with copies of the old and the new value. */
export function changeEvents(
  { reader, versionsRead, spaces, slotAt, identities }: Memory,
  clock: Clock,
): OperatorFunction<Change, StoreEvent> {
  return pipe(
    filter(
      ({ scope: { address } }) =>
        belongsTo(address, identities.active) && !spaces.isOtherVersion(address.space),
    ),
    map(({ scope, key, before, after, maker }) => {
      const { boundary, storage, space } = scope.address;
      const cause = causeOf(after);
      const slot = slotAt(scope, key);
      const valueOf = (record: CurrentRecord | undefined): unknown => {
        if (!record || isTombstone(record)) return undefined;
        if (cause !== 'expire' && lifeOf(record, clock) !== 'live') return undefined;
        try {
          const { shown, version } = reader.open(slot, record);
          if (version) versionsRead.note(slot, version);
          return fromContent(slot.entry, shown);
        } catch {
          // Whoever reads the entry is told that its codec has failed.
          return undefined;
        }
      };
      return {
        type: 'change',
        cause,
        remote: maker === 'another tab',
        boundary,
        storage,
        ...(space.length > 0 && { namespace: space.map(([name]) => name).join('/') }),
        key,
        oldValue: valueOf(before),
        newValue: valueOf(after),
      };
    }),
  );
}
