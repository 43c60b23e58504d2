import { filter, map } from 'rxjs';
import type { AnyDataApi } from '../../api';
import { NO_ENTRIES } from '../../engine/entries/declare';
import { lifeOf } from '../../engine/graph/life';
import { isLocked } from '../../engine/reading/slot';
import type { View } from '../../engine/reading/view';
import { noKey } from '../../model/errors';
import { hasEdits } from '../../model/format/layers';
import { causeOf } from '../calls/change-events';
import type { Context } from '../calls/context';
import type { InspectionPort } from '../port';

export function inspectionPort(
  { platform, memory }: Context,
  dataApi: (view: View) => AnyDataApi,
): InspectionPort {
  const { rounds, graph, events, reader, spaces, view, slotAt, unpack } = memory;
  return {
    changes$: graph.changes$.pipe(
      map(({ scope: { address }, key, after, maker }) => {
        return { address, key, cause: causeOf(after), remote: maker === 'another tab' };
      }),
    ),
    notices$: events.all$.pipe(filter((event) => event.type !== 'change')),
    savedText: (address, key) =>
      rounds.change(() => {
        const slot = slotAt(graph.scopeAt(address), key);
        const record = slot.scope.valueAt(key);
        if (!record || lifeOf(record, platform.clock) !== 'live') return undefined;
        if (isLocked(slot)) noKey();
        if (hasEdits(record)) return reader.outcomeAt(slot, record).held?.content.text;
        return unpack(record, slot).text;
      }),
    spaceAt(address) {
      const entries = spaces.at(address)?.entries ?? NO_ENTRIES;
      return dataApi(view.with({ path: address.space, entries, strict: false }));
    },
  };
}
