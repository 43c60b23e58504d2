import { about, type Report } from '../../model/errors';
import { layersOf } from '../../model/format/layers';
import type { StoredRecord } from '../../model/format/record';
import { isDerived, madeAt, type Stamps } from '../../model/format/stamp';
import type { Graph, Records } from '../graph/graph';
import { placeOf, type Scope } from '../graph/scope';
import { savedRecordsOf, spilledAfter, takeSpillable, type Call, type Row } from './early-calls';
import { stampForDefault } from './envelope';
import type { Accepted, WriteRequest } from './request';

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
  spill(hasLeft: boolean): Records[] {
    return takeSpillable(this.#calls, hasLeft);
  }

  /**
   * Puts the writes on top of what has loaded, with new stamps. A spilled record keeps its stamp,
   * since another tab may have saved it by now. It is written again only after a write that runs again.
   */
  land(): void {
    const { graph, stamps, isTaken } = this.#options;
    const due = this.#calls.filter(({ scope }) => !scope.loading);
    this.#calls = this.#calls.filter(({ scope }) => scope.loading);
    for (const { scope } of due) scope.parse();

    /** The keys that have run again, each with its spilled patches that were in the value by then. */
    const rerunOn = new Map<string, StoredRecord[]>();
    due.forEach((call, index) => {
      const { scope, rows } = call;
      if (call.isSpilled) graph.merge(scope, savedRecordsOf(rows), 'already told');
      const records: StoredRecord[] = [];
      for (const { record, rerun, isDefault, mayShift } of rows) {
        const { key } = record;
        const applied = rerunOn.get(placeOf(scope, record));
        const isSpilled = call.isSpilled && (!applied || (!!mayShift && applied.includes(record)));
        const later = isSpilled && (rerun ?? isDefault) ? spilledAfter(due, index, key) : [];
        if (later.some(({ kind }) => kind !== 'patch')) continue;
        if (rerun) {
          if (later.length > 0 && this.#isOvertaken(scope, record)) continue;
          if (!applied) rerunOn.set(placeOf(scope, record), this.#takeOff(scope, later));
          this.#runAgain(rerun, call);
        } else if (isDefault && later.length > 0) this.#fillBelow(scope, record, later);
        else if (isDefault && !isTaken(scope, key)) {
          records.push({ ...record, kind: 'value', stamp: stampForDefault(stamps, scope, key) });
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
    const mayShift = request.operation === 'remove' && /^\d+$/.test(request.path.at(-1) ?? '');
    return { record: { ...record, meta, kind: 'patch', payload: patch }, mayShift };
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

  /** Whether another page has written the key since. To repeat the spilled patches would undo that. */
  #isOvertaken({ records }: Scope, { key, stamp }: StoredRecord): boolean {
    const stamps = layersOf(records.winners.get(key)).map((layer) => layer.stamp);
    return [...stamps, records.clearedAt(key)].some(
      (other) => other > stamp && !this.#options.stamps.isOwn(other),
    );
  }

  /** Takes a key's spilled patches out of memory, and returns those that a fold has taken in. */
  #takeOff(scope: Scope, patches: readonly StoredRecord[]): StoredRecord[] {
    const [first] = patches;
    if (!first) return [];
    const others = scope.records
      .takeAbove(first.key, '')
      .filter(({ stamp }) => !patches.some((own) => own.stamp === stamp));
    this.#options.graph.merge(scope, others, 'already told');
    return patches.filter((patch) => scope.records.supersedes(patch));
  }

  #runAgain(request: WriteRequest, { at }: Call): void {
    const { monotonic, write, report } = this.#options;
    // Its ttl still counts from its call.
    const given = request.lifetime;
    const lifetime =
      given && 'ttl' in given && given.ttl ? { ttl: given.ttl - monotonic() + at } : given;
    try {
      write([{ ...request, lifetime, isRerun: true }]);
    } catch (error) {
      report(about('After loading, the write to', request.slot.key, error));
    }
  }
}
