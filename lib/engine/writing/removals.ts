import type { Clock } from '../../platform/clock/clock';
import type { Graph } from '../graph/graph';
import type { Scope } from '../graph/scope';
import type { Meta, StoredRecord } from '../../model/format/record';
import type { Stamps } from '../../model/format/stamp';
import type { EarlyWrites } from './early-writes';
import { freshMeta, type Origin } from './envelope';

/** Removes values as the store's own work: a write that this tab has not heard of still wins. */
export type Remove = (
  scope: Scope,
  values: readonly Pick<StoredRecord, 'key' | 'stamp'>[],
  kind: 'delete' | 'expire' | 'evict',
) => void;

/** Removes every key of a scope that starts with `prefix`, known to this tab or not. */
export type Clear = (scope: Scope, prefix: string) => void;

/** The writes that have no value, and so need none of the write pipeline's steps. */
export function createRemovals(
  clock: Pick<Clock, 'now'>,
  stamps: Stamps,
  origin: Origin,
  graph: Pick<Graph, 'commit'>,
  early: Pick<EarlyWrites, 'addClear'>,
  beforeWrite: () => void,
): { remove: Remove; clear: Clear } {
  const metaNow = (): Meta => freshMeta(origin, clock.now(), null);
  return {
    remove(scope, values, kind) {
      if (values.length === 0) return;
      const meta = metaNow();
      const tombstoneOf = ({ key, stamp }: (typeof values)[number]): StoredRecord => ({
        kind,
        key,
        stamp: stamps.after(stamp, 'removal'),
        meta,
        payload: '',
      });
      graph.commit(scope, values.map(tombstoneOf));
    },
    clear(scope, key) {
      beforeWrite();
      // The stamp must count on from those of the saved records.
      scope.parse();
      const record = {
        kind: 'clear',
        key,
        meta: metaNow(),
        stamp: stamps.next(),
        payload: '',
      } as const;
      if (scope.loading) early.addClear(scope, record);
      else graph.commit(scope, [record]);
    },
  };
}
