import { filter, map, pipe, type OperatorFunction } from 'rxjs';
import type { Clock } from '../../platform/clock/clock';
import { fromContent } from '../entries/convert';
import type { Spaces } from '../entries/spaces';
import type { Change } from '../graph/graph';
import { lifeOf } from '../graph/life';
import { belongsTo } from '../../model/format/address';
import { isTombstone } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import type { Identity, StoreEvent } from '../../model/types';
import type { Reader } from './reader';
import type { SlotAt } from './slot';
import type { UndeclaredVersions } from './undeclared-versions';

type Cause = Extract<StoreEvent, { type: 'change' }>['cause'];

/** The `change` events of the active identity, with copies of the old and the new value. */
export function changeEvents(
  reader: Pick<Reader, 'open'>,
  noteRead: UndeclaredVersions['noteRead'],
  clock: Clock,
  spaces: Pick<Spaces, 'isOtherVersion'>,
  slotAt: SlotAt,
  identities: { readonly active: Identity },
): OperatorFunction<Change, StoreEvent> {
  return pipe(
    filter(
      ({ scope: { address } }) =>
        belongsTo(address, identities.active) && !spaces.isOtherVersion(address.space),
    ),
    map(({ scope, key, before, after, maker }) => {
      const { boundary, storage, space } = scope.address;
      const cause = (after && !isTombstone(after) ? 'set' : (after?.kind ?? 'delete')) as Cause;
      const slot = slotAt(scope, key);
      const event: StoreEvent = {
        type: 'change',
        cause,
        remote: maker === 'another tab',
        boundary,
        storage,
        ...(space.length > 0 && { namespace: space.map(([name]) => name).join('/') }),
        key,
        oldValue: undefined,
        newValue: undefined,
      };
      const fill = (name: 'oldValue' | 'newValue', record: CurrentRecord | undefined): void => {
        if (!record || isTombstone(record)) return;
        if (cause !== 'expire' && lifeOf(record, clock) !== 'live') return;
        try {
          const result = reader.open(slot, record);
          let value = fromContent(slot.entry, result.shown);
          // A listener that never looks at the value has not read it, and cannot write it back.
          const get = (): unknown => (noteRead(slot, result, record === before), value);
          const set = (next: unknown): unknown => (value = next);
          Object.defineProperty(
            event,
            name,
            result.version && !slot.entry ? { get, set } : { value },
          );
        } catch {
          // Whoever reads the entry is told that its codec has failed.
        }
      };
      fill('oldValue', before);
      fill('newValue', after);
      return event;
    }),
  );
}
