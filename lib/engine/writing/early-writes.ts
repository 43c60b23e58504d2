import { about, type Report } from '../../model/errors';
import { bottomOf } from '../../model/format/layers';
import type { StoredRecord } from '../../model/format/record';
import { isDerived, isSameWrite, madeAt, type Stamp, type Stamps } from '../../model/format/stamp';
import type { Graph, Records } from '../graph/graph';
import type { Scope } from '../graph/scope';
import { stampForDefault } from './envelope';
import type { Accepted, WriteRequest } from './request';

/** One key's part in a call. */
interface Row {
  readonly record: StoredRecord;
  readonly isDefault?: boolean;
  /** Set if the write has no saved form, as an `updateData`. It runs again on the saved value. */
  readonly rerun?: WriteRequest;
}

interface Call {
  readonly scope: Scope;
  readonly rows: readonly Row[];
  /** On the monotonic clock. */
  readonly at: number;
  isSpilled: boolean;
}

export interface EarlyWritesOptions {
  readonly graph: Pick<Graph, 'merge' | 'commit'>;
  readonly stamps: Stamps;
  readonly monotonic: () => number;
  readonly report: Report;
  /** Whether a default must leave the key alone. */
  readonly isTaken: (scope: Scope, key: string) => boolean;
  readonly write: (requests: WriteRequest[]) => unknown;
  readonly onAdded: () => void;
}

/**
 * The writes that are made before their disk has loaded. Their records wait here, since only the
 * disk can tell which stamps are above all that is saved: the device's clock may have gone back.
 */
export class EarlyWrites {
  readonly #options: EarlyWritesOptions;
  #calls: Call[] = [];

  constructor(options: EarlyWritesOptions) {
    this.#options = options;
  }

  records(): StoredRecord[] {
    return this.#calls.flatMap(({ rows }) => rows.map(({ record }) => record));
  }

  add(scope: Scope, writes: readonly Accepted[]): void {
    const rows = writes.map((write) => this.#rowOf(scope, write));
    this.#add(
      scope,
      rows,
      writes.map(({ record }) => record),
    );
  }

  addClear(scope: Scope, record: StoredRecord): void {
    this.#add(scope, [{ record }], [record]);
  }

  drop(user: string): void {
    this.#calls = this.#calls.filter(({ scope }) => scope.address.user !== user);
  }

  /** The records to save right now, because the page may be about to go. Each is given once. */
  spill(): Records[] {
    const calls = this.#calls.filter(({ isSpilled }) => !isSpilled);
    for (const call of calls) call.isSpilled = true;
    return calls
      .map(({ scope, rows }) => ({ scope, records: savedRecordsOf(rows) }))
      .filter(({ records }) => records.length > 0);
  }

  /**
   * Puts the writes on top of what has loaded, with new stamps. A spilled record keeps its stamp,
   * since another tab may have saved it by now, and it must apply once.
   */
  land(): void {
    const { graph, stamps, isTaken } = this.#options;
    const due = this.#calls.filter(({ scope }) => !scope.loading);
    this.#calls = this.#calls.filter(({ scope }) => scope.loading);
    for (const { scope } of due) scope.parse();

    /** Keys where a rerun cannot go below its later patches. All is written again, from it on. */
    const repeated = new Set<string>();
    due.forEach((call, index) => {
      const { scope, rows } = call;
      if (call.isSpilled) graph.merge(scope, savedRecordsOf(rows), 'already told');
      const records: StoredRecord[] = [];
      for (const { record, rerun, isDefault } of rows) {
        const id = scope.address.id + record.key;
        if (rerun && call.isSpilled && wereFolded(scope, spilledAfter(due, index, record.key))) {
          repeated.add(id);
        }
        const isSpilled = call.isSpilled && !repeated.has(id);
        const later = isSpilled && (rerun ?? isDefault) ? spilledAfter(due, index, record.key) : [];
        if (later.some(({ kind }) => kind !== 'patch')) continue;
        if (rerun && later.length === 0) this.#runAgain(rerun, call, undefined);
        else if (rerun) {
          if (!scope.records.supersedes(record)) this.#runAgain(rerun, call, record.stamp);
        } else if (isDefault && later.length > 0) this.#fillBelow(scope, record, later);
        else if (isDefault && !isTaken(scope, record.key)) {
          records.push({
            ...record,
            kind: 'value',
            stamp: stampForDefault(stamps, scope, record.key),
          });
        } else if (!isDefault && !isSpilled) records.push({ ...record, stamp: stamps.next() });
      }
      graph.commit(scope, records, 'already told');
    });
  }

  /** Until the disk has loaded, the graph shows what each write comes to without the saved value. */
  #add(scope: Scope, rows: Row[], shown: StoredRecord[]): void {
    this.#options.graph.merge(scope, shown, 'this tab');
    this.#calls.push({ scope, rows, at: this.#options.monotonic(), isSpilled: false });
    this.#options.onAdded();
  }

  #rowOf(scope: Scope, { write, record: shown, patch }: Accepted): Row {
    const { request, content, isGuess } = write;
    const record = { ...shown, isGuess: false };
    if (request.ifAbsent) {
      if (!isGuess || !content) return { record, isDefault: true };
      // The key only seems empty, so the default must stay below whatever is saved.
      const meta = { ...record.meta, keepsExpiry: undefined };
      return {
        record: { ...record, meta, kind: 'draft', stamp: this.#options.stamps.lowest() },
        isDefault: true,
      };
    }
    if (isGuess && !patch) return { record, rerun: request };
    if (!patch) {
      return { record: content && !request.imported ? { ...record, kind: 'draft' } : record };
    }
    // A default may lose to a saved removal, and then must leave a patch no lifetime.
    const isOnDefault =
      record.meta.keepsExpiry && isDerived(scope.valueAt(record.key)?.stamp ?? '');
    const meta = isOnDefault ? { ...record.meta, expiry: null } : record.meta;
    return { record: { ...record, meta, kind: 'patch', payload: patch } };
  }

  /** A default that fills a saved removal goes below the patches that were spilled after it. */
  #fillBelow(scope: Scope, record: StoredRecord, later: readonly StoredRecord[]): void {
    const { graph, stamps, isTaken } = this.#options;
    const { key } = record;
    if (later.some((patch) => scope.records.supersedes(patch))) return;
    const above = scope.records.takeAbove(key, madeAt(record.stamp));
    if (!isTaken(scope, key)) {
      const stamp = stampForDefault(stamps, scope, key);
      graph.commit(scope, [{ ...record, kind: 'value', stamp }], 'already told');
    }
    graph.merge(scope, above, 'already told');
  }

  /** With the `stamp` of its first run, it goes below the patches that were spilled after it. */
  #runAgain(request: WriteRequest, { scope, at }: Call, stamp: Stamp | undefined): void {
    const { graph, monotonic, write, report } = this.#options;
    const { key } = request.slot;
    const above = stamp === undefined ? [] : scope.records.takeAbove(key, stamp);

    // Its ttl still counts from its call.
    const given = request.lifetime;
    const lifetime =
      given && 'ttl' in given && given.ttl ? { ttl: given.ttl - monotonic() + at } : given;
    try {
      write([{ ...request, lifetime, stamp, isRerun: true }]);
    } catch (error) {
      report(about('After loading, the write to', key, error));
    }
    graph.merge(scope, above, 'already told');
  }
}

function savedRecordsOf(rows: readonly Row[]): StoredRecord[] {
  return rows.flatMap(({ record, rerun }) => (rerun ? [] : record));
}

/** Whether these are all patches, and another tab has folded one of them into the key's value. */
function wereFolded({ records }: Scope, spilled: readonly StoredRecord[]): boolean {
  const isFolded = ({ key, stamp }: StoredRecord): boolean =>
    isSameWrite(stamp, bottomOf(records.winners.get(key))?.stamp ?? '');
  return spilled.every(({ kind }) => kind === 'patch') && spilled.some(isFolded);
}

/** What the calls after the one at `index` have spilled for a key, defaults aside. */
function spilledAfter(calls: readonly Call[], index: number, key: string): StoredRecord[] {
  return calls
    .slice(index + 1)
    .filter(({ scope, isSpilled }) => isSpilled && scope === calls[index]?.scope)
    .flatMap(({ rows }) => savedRecordsOf(rows.filter(({ isDefault }) => !isDefault)))
    .filter((record) =>
      record.kind === 'clear' ? key.startsWith(record.key) : record.key === key,
    );
}
