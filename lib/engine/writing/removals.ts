import type { Meta, StoredRecord } from '../../model/format/record';
import type { Stamps } from '../../model/format/stamp';
import type { Clock } from '../../platform/clock/clock';
import type { Graph } from '../graph/graph';
import type { Scope } from '../graph/scope';
import type { Disks } from '../saving/disks';
import type { EarlyWrites } from './early-writes';
import { freshMeta, type Origin } from './envelope';

type Values = readonly Pick<StoredRecord, 'key' | 'stamp'>[];
type Cause = 'delete' | 'expire' | 'evict';

/** The writes that have no value, and so need none of the write pipeline's steps. */
export interface Removals {
  /** Removes values as the store's own work: a write that this tab has not heard of still wins. */
  readonly remove: (scope: Scope, values: Values, cause: Cause) => void;
  /** The records that `remove` would commit. */
  readonly tombstonesFor: (values: Values, cause: Cause) => StoredRecord[];
  /** Removes every key of a scope that starts with `prefix`, known to this tab or not. */
  readonly clear: (scope: Scope, prefix: string) => void;
}

export interface RemovalsOptions {
  readonly clock: Pick<Clock, 'now'>;
  readonly stamps: Stamps;
  readonly origin: Origin;
  readonly graph: Pick<Graph, 'commit'>;
  readonly early: Pick<EarlyWrites, 'addClear'>;
  readonly disks: Pick<Disks, 'safeguard'>;
}

export function createRemovals(options: RemovalsOptions): Removals {
  const { clock, stamps, origin, graph, early, disks } = options;
  const metaNow = (): Meta => freshMeta(origin, clock.now(), null);

  function tombstonesFor(values: Values, kind: Cause): StoredRecord[] {
    const meta = metaNow();
    return values.map(({ key, stamp }) => ({
      kind,
      key,
      stamp: stamps.after(stamp, 'removal'),
      meta,
      payload: '',
    }));
  }

  return {
    tombstonesFor,
    remove(scope, values, cause) {
      if (values.length > 0) graph.commit(scope, tombstonesFor(values, cause));
    },
    clear(scope, key) {
      disks.safeguard.beforeWrite();
      // The stamp must count on from those of the saved records.
      scope.parse();
      const meta = metaNow();
      const record: StoredRecord = { kind: 'clear', key, meta, stamp: stamps.next(), payload: '' };
      if (scope.loading) early.addClear(scope, record);
      else graph.commit(scope, [record]);
    },
  };
}
