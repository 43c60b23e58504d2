import { Subject } from 'rxjs';
import type { StoredRecord } from '../../model/format/record';
import type { Stamps } from '../../model/format/stamp';
import type { Graph, Records } from '../graph/graph';
import type { Scope } from '../graph/scope';
import { rowOf, spillable, type EarlyWrite, type Row } from './early-list';
import type { Accepted } from './request';

/**
 * The writes that were made before their storage had loaded, as one list. Each shows at once, on
 * what is known so far. When the saved values arrive, the list is replayed on top of them.
 */
export class EarlyWrites {
  /** Emits after each addition. */
  readonly added$ = new Subject<void>();
  readonly #graph: Pick<Graph, 'merge'>;
  readonly #stamps: Stamps;
  readonly #monotonic: () => number;
  /** The shown values whose lifetime does not depend on anything saved. */
  readonly #withOwnExpiry = new WeakSet<StoredRecord>();
  #list: EarlyWrite[] = [];

  constructor(graph: Pick<Graph, 'merge'>, stamps: Stamps, monotonic: () => number) {
    this.#graph = graph;
    this.#stamps = stamps;
    this.#monotonic = monotonic;
  }

  get waiting(): readonly EarlyWrite[] {
    return this.#list;
  }

  /** Every record in the list, in the form in which it would be saved. */
  records(): StoredRecord[] {
    return this.#list.flatMap(({ rows }) => rows.map(({ record }) => record));
  }

  add(scope: Scope, writes: readonly Accepted[]): void {
    this.#append(
      scope,
      writes.map(({ record }) => record),
      writes.map((write) => this.#rowOf(scope, write)),
    );
  }

  addClear(scope: Scope, record: StoredRecord): void {
    this.#append(scope, [record], [{ record }]);
  }

  drop(user: string): void {
    this.#list = this.#list.filter(({ scope }) => scope.address.user !== user);
  }

  /** The writes to save right now, because the page may be about to go. Each is given once. */
  spill(hasLeft: boolean): Records[] {
    return spillable(this.#list, hasLeft);
  }

  /** Gives up, in their order, the writes whose scopes have now loaded. */
  takeDue(): EarlyWrite[] {
    const due = this.#list.filter(({ scope }) => !scope.loading);
    this.#list = this.#list.filter(({ scope }) => scope.loading);
    return due;
  }

  #rowOf(scope: Scope, accepted: Accepted): Row {
    const { write, record } = accepted;
    const below = write.previous && scope.valueAt(record.key);
    const row = rowOf(accepted, this.#stamps, below, !!below && this.#withOwnExpiry.has(below));
    if (!write.isGuess && !row.record.meta.keepsExpiry) this.#withOwnExpiry.add(record);
    return row;
  }

  #append(scope: Scope, shown: readonly StoredRecord[], rows: Row[]): void {
    this.#graph.merge(scope, shown, 'this tab');
    this.#list.push({ scope, rows, at: this.#monotonic(), isSpilled: false });
    this.added$.next();
  }
}
