import { about, type Report } from '../../model/errors';
import type { StoredRecord } from '../../model/format/record';
import { isSameWrite, type Stamps } from '../../model/format/stamp';
import type { Graph } from '../graph/graph';
import { placeOf, type Scope } from '../graph/scope';
import { replaces, type EarlyWrite, type Row } from './early-list';
import { stampForDefault } from './envelope';
import type { WriteRequest } from './request';

/**
 * Applies writes that were made before loading to what has loaded. Each gets a new stamp, unless
 * it was spilled: other tabs may have saved that one by now, so it keeps its stamp and applies once.
 */
export function replay(
  list: readonly EarlyWrite[],
  graph: Pick<Graph, 'merge' | 'commit'>,
  stamps: Stamps,
  /** Whether a default must leave the key alone. */
  isTaken: (scope: Scope, key: string) => boolean,
  runAgain: Rerun,
): void {
  // New stamps must count on from the saved ones: the device's clock may have gone back.
  for (const { scope } of list) scope.parse();
  const isOutdated = outdatedIn(list);
  const shifted = new Set(
    list.flatMap(({ scope, rows }) => rows.filter((row) => row.mayShift && hasLoaded(scope, row))),
  );
  /** Keys that have got a new stamp here. A spilled patch would be lost below it, and follows suit. */
  const restamped = new Set<string>();

  list.forEach(({ scope, rows, at, isSpilled }, index) => {
    const keepsStamp = ({ record, rerun }: Row): boolean =>
      isSpilled && !rerun && !(record.kind === 'patch' && restamped.has(placeOf(scope, record)));
    graph.merge(
      scope,
      rows.filter(keepsStamp).map(({ record }) => record),
      'replay',
    );

    // A spilled default lies below a saved removal too, and may have to fill that gap after all.
    const due = rows.filter(
      (row) => row.isDefault ?? !(keepsStamp(row) || (isSpilled && shifted.has(row))),
    );
    const records: StoredRecord[] = [];
    for (const { record, rerun, isDefault } of due) {
      const { key } = record;
      const place = placeOf(scope, record);
      if (isOutdated(place, index) || (isDefault && isTaken(scope, key))) continue;
      restamped.add(place);
      if (rerun) runAgain(rerun, at);
      else if (!isDefault) records.push({ ...record, stamp: stamps.next() });
      else records.push({ ...record, kind: 'value', stamp: stampForDefault(stamps, scope, key) });
    }
    graph.commit(scope, records, 'replay');
  });
}

/** `firstRun` is on the monotonic clock. */
type Rerun = (request: WriteRequest, firstRun: number) => void;

/** Runs a request again on the saved value. Its ttl still counts from its call. */
export function rerunner(
  write: (requests: WriteRequest[]) => unknown,
  monotonic: () => number,
  report: Report,
): Rerun {
  return (request, firstRun) => {
    const { lifetime: given, slot } = request;
    const lifetime =
      given && 'ttl' in given && given.ttl ? { ttl: given.ttl - monotonic() + firstRun } : given;
    try {
      write([{ ...request, lifetime, signIn: undefined }]);
    } catch (error) {
      report(about('After loading, the write to', slot.key, error));
    }
  };
}

/**
 * Tells whether the write at `index` must not get a new stamp at `place`, since that would put it
 * above a later value: one that this page has spilled, or another page's on top of a spilled patch.
 */
function outdatedIn(list: readonly EarlyWrite[]): (place: string, index: number) => boolean {
  const values = new Map<string, number>();
  const clears = new Map<string, number>();
  const patches = new Map<string, number>();
  list.forEach(({ scope, rows, isSpilled }, index) => {
    for (const row of isSpilled ? rows : []) {
      const { record } = row;
      const place = placeOf(scope, record);
      if (replaces(row)) (record.kind === 'clear' ? clears : values).set(place, index);
      else if (record.kind === 'patch') {
        patches.set(place, isOverwritten(scope, record) ? index : 0);
      }
    }
  });
  return (place, index) =>
    Math.max(values.get(place) ?? 0, patches.get(place) ?? 0) > index ||
    [...clears].some(([prefix, at]) => at > index && place.startsWith(prefix));
}

/** Folding, migrating or re-sealing a patch does not count. */
function isOverwritten({ records }: Scope, { key, stamp }: StoredRecord): boolean {
  const current = records.winners.get(key);
  if (!current || current.stamp <= stamp) return records.clearedAt(key) > stamp;
  return (
    !isSameWrite(stamp, current.stamp) || current.kind === 'expire' || current.kind === 'evict'
  );
}

function hasLoaded({ records }: Scope, { record }: Row): boolean {
  return records.twinOf(record) !== undefined || records.supersedes(record);
}
