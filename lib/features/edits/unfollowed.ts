import { audit, filter, tap } from 'rxjs';
import { placeOf, type Scope } from '../../engine/graph/scope';
import { holdsEdits } from '../../model/format/batch';
import { bottomOf, hasEdits, keyIdOf } from '../../model/format/layers';
import { isLayer, isTombstone, type StoredRecord } from '../../model/format/record';
import type { Engine, Feature } from '../feature';

const CHECK_AFTER = 1000;

/**
 * Under `sync: false` a tab hears of nothing, so it could go on editing a value that is gone from the
 * disk. After its edits it therefore takes in the records that leave them nothing to apply to.
 */
export function startUnfollowed({ platform, memory, disks }: Engine): Feature {
  const { graph, rounds } = memory;
  const edited = new Map<string, { scope: Scope; key: string }>();

  async function check(scope: Scope, key: string): Promise<void> {
    const unheard = (await disks.readUnheard(scope.address)) ?? [];
    const top = scope.records.winners.get(key);
    if (!top || !hasEdits(top) || platform.isDestroyed) return;
    const endsEdits = (record: StoredRecord): boolean =>
      isTombstone(record) ||
      record.meta.version !== top.meta.version ||
      keyIdOf(record) !== keyIdOf(top);
    const records = unheard
      // Only this key is to be affected by a clear.
      .map((one) =>
        one.kind === 'clear' && key.startsWith(one.key)
          ? { ...one, kind: 'delete' as const, key }
          : one,
      )
      .filter((one) => one.key === key && !isLayer(one) && one.stamp < top.stamp)
      .filter((one) => one.stamp > (bottomOf(top)?.stamp ?? ''))
      .sort((a, b) => (a.stamp < b.stamp ? -1 : 1));
    const highest = records.at(-1);
    if (highest && endsEdits(highest)) {
      rounds.change(() => graph.merge(scope, [highest], 'another tab'));
    }
  }

  const due$ = graph.batches$.pipe(
    filter((batch) => !disks.followsTabs && holdsEdits(batch)),
    tap(({ scope, records }) => {
      for (const { key } of records) edited.set(placeOf(scope, { key }), { scope, key });
    }),
    audit(() => platform.device.time.after(CHECK_AFTER)),
  );
  platform.running.add(
    due$.subscribe(() => {
      for (const { scope, key } of edited.values()) void check(scope, key);
      edited.clear();
    }),
  );
  return {};
}
