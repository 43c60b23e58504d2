// What becomes of the writes made before loading, once their disk has loaded.
import { about, StoreError, type Report } from '../../model/errors';
import { layersOf } from '../../model/format/layers';
import type { StoredRecord } from '../../model/format/record';
import { madeAt, type Stamps } from '../../model/format/stamp';
import type { Graph } from '../graph/graph';
import { placeOf, type Scope } from '../graph/scope';
import { savedRecordsOf, spilledFor, type Call, type Row } from './early-calls';
import { stampForDefault } from './envelope';
import type { WriteRequest } from './request';

export interface LandingOptions {
  readonly graph: Pick<Graph, 'merge' | 'commit'>;
  readonly stamps: Stamps;
  readonly monotonic: () => number;
  readonly report: Report;
  /** Whether a default must leave the key alone. */
  readonly isTaken: (scope: Scope, key: string) => boolean;
  readonly write: (requests: WriteRequest[]) => unknown;
}

const OVERTAKEN = new StoreError(
  'conflict',
  'An update made before loading was dropped. The page was left, and another has written the key since.',
);

/**
 * Puts the calls on top of what has loaded, in their order. A record gets a new stamp, a default
 * fills its key if that is empty, and an update runs again.
 *
 * The rest is for a page that was hidden or left before it had loaded. A record that it spilled keeps
 * its stamp, since another tab may have saved it by now. So a write that was made earlier, and
 * could not be spilled, has to be put below that record.
 */
export function land(calls: readonly Call[], options: LandingOptions): void {
  const { graph, stamps, monotonic, report, isTaken, write } = options;
  /** The keys whose update has run again, each with its spilled patches that were folded by then. */
  const updated = new Map<string, StoredRecord[]>();
  const endOfSpilled = calls.map(({ isSpilled }) => isSpilled).lastIndexOf(true) + 1;

  for (const { scope } of calls) scope.parse();
  for (const [index, call] of calls.entries()) {
    if (call.isSpilled) graph.merge(call.scope, savedRecordsOf(call.rows), 'already told');
    const records = call.rows.flatMap((row) => landRow(row, call, index) ?? []);
    graph.commit(call.scope, records, 'already told');
  }

  /** Gives the record that is to be saved with the rest of the call, if there is one. */
  function landRow(row: Row, call: Call, index: number): StoredRecord | undefined {
    const { scope } = call;
    const { record, rerun, isDefault } = row;
    const keepsTurn = call.isSpilled && !followsUpdate(scope, row);
    const isPlain = !rerun && !isDefault;
    if (isPlain && keepsTurn) return undefined;

    const later = spilledFor(calls.slice(index + 1, endOfSpilled), scope, record.key);
    const isReplaced = later.some(({ kind }) => kind !== 'patch');
    if (isReplaced) return undefined;
    if (isPlain) return { ...record, stamp: stamps.next() };

    const patches = keepsTurn ? later : [];
    if (rerun) updateBelow(patches, call, record, rerun);
    else if (patches.length > 0) fillBelow(patches, scope, record);
    else return defaultFor(scope, record);
    return undefined;
  }

  /** What follows an update is written again, unless that would remove a second row. */
  function followsUpdate(scope: Scope, { record, mayShift }: Row): boolean {
    const folded = updated.get(placeOf(scope, record));
    return !!folded && !(mayShift && folded.includes(record));
  }

  function defaultFor(scope: Scope, record: StoredRecord): StoredRecord | undefined {
    if (isTaken(scope, record.key)) return undefined;
    return { ...record, kind: 'value', stamp: stampForDefault(stamps, scope, record.key) };
  }

  function fillBelow(patches: StoredRecord[], scope: Scope, record: StoredRecord): void {
    if (patches.some((patch) => scope.records.supersedes(patch))) return;
    const above = scope.records.takeAbove(record.key, madeAt(record.stamp));
    const filling = defaultFor(scope, record);
    if (filling) graph.commit(scope, [filling], 'already told');
    graph.merge(scope, above, 'already told');
  }

  function updateBelow(
    patches: StoredRecord[],
    { scope, at }: Call,
    record: StoredRecord,
    request: WriteRequest,
  ): void {
    // To write the patches again would undo the other page's write.
    if (patches.length > 0 && isOvertaken(scope, record)) {
      report(about('Entry', record.key, OVERTAKEN));
      return;
    }
    const place = placeOf(scope, record);
    if (!updated.has(place)) updated.set(place, takeOff(patches, scope, record.key));
    runAgain(request, monotonic() - at);
  }

  function isOvertaken({ records }: Scope, { key, stamp }: StoredRecord): boolean {
    const saved = layersOf(records.winners.get(key)).map((layer) => layer.stamp);
    return [...saved, records.clearedAt(key)].some(
      (other) => other > stamp && !stamps.isOwn(other),
    );
  }

  /** Takes a key's spilled patches out of memory, and returns those that a fold has taken in. */
  function takeOff(patches: StoredRecord[], scope: Scope, key: string): StoredRecord[] {
    if (patches.length === 0) return [];
    const others = scope.records
      .takeAbove(key, '')
      .filter(({ stamp }) => !patches.some((own) => own.stamp === stamp));
    graph.merge(scope, others, 'already told');
    return patches.filter((patch) => scope.records.supersedes(patch));
  }

  function runAgain(request: WriteRequest, age: number): void {
    // Its ttl still counts from its call.
    const given = request.lifetime;
    const lifetime = given && 'ttl' in given && given.ttl ? { ttl: given.ttl - age } : given;
    try {
      write([{ ...request, lifetime, isRerun: true }]);
    } catch (error) {
      report(about('After loading, the write to', request.slot.key, error));
    }
  }
}
