import { beats, bottomOf, layersOf } from '../../model/format/layers';
import type { Engine, Feature } from '../feature';

/**
 * Where a fold loses to another that holds less, the edits that only the loser held are back on the
 * key. This saves them again, since the losing fold may have kept them off the disk.
 */
export function startRivalFolds({ memory: { graph } }: Engine): Feature {
  graph.received$.subscribe(({ scope, before, after }) => {
    const loser = bottomOf(before);
    if (!loser?.meta.holds || loser === bottomOf(after)) return;
    const edits = layersOf(after).filter((layer) => beats(loser, layer));
    if (edits.length > 0) graph.save(scope, edits);
  });
  return {};
}
