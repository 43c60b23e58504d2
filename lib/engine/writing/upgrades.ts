import { about, type Report } from '../../model/errors';
import type { Stamps } from '../../model/format/stamp';
import type { Graph } from '../graph/graph';
import type { Upgrade } from '../reading/reader';
import type { Pack } from '../saving/payload';

/** Saves a migrated or folded value. It sorts directly after its source, so any write beats it. */
export function upgradeSaver(
  graph: Pick<Graph, 'commit' | 'received'>,
  stamps: Pick<Stamps, 'after'>,
  pack: Pack,
  report: Report,
): (upgrade: Upgrade) => void {
  return ({ slot, record, saved, meta }) => {
    // Strings have no order: the other tab may be the newer one, and would migrate it back.
    const isUnordered = [record.meta, slot.entry].some((one) => typeof one?.version === 'string');
    if (isUnordered && graph.received.has(record)) return;
    try {
      graph.commit(slot.scope, [
        {
          kind: saved ? 'value' : 'delete',
          key: slot.key,
          stamp: stamps.after(record.stamp),
          meta: { ...meta, version: saved?.version, keepsExpiry: undefined },
          payload: saved ? pack(saved.content, slot) : '',
        },
      ]);
    } catch (error) {
      report(about('Saving', slot.key, error));
    }
  };
}
