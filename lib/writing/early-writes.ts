import { Subject } from 'rxjs';
import type { Records } from '../graph/graph';
import type { Scope } from '../graph/scope';
import type { StoredRecord } from '../model/record';
import { rowOf, spillable, type EarlyWrite, type Row } from './early-list';
import type { Accepted, Edit } from './edit';
import { replay, type ReplayOptions } from './replay';

export type EarlyWritesOptions = Omit<ReplayOptions, 'write'>;

/**
 * The writes that were made before their storage had loaded, as one list. Each shows at once, on
 * what is known so far. When the saved values arrive, the list is replayed on top of them.
 */
export class EarlyWrites {
  /** Emits after each addition. */
  readonly added$ = new Subject<void>();
  readonly #options: EarlyWritesOptions;
  /** The shown values whose lifetime does not depend on anything saved. */
  readonly #withOwnExpiry = new WeakSet<StoredRecord>();
  #list: EarlyWrite[] = [];

  constructor(options: EarlyWritesOptions) {
    this.#options = options;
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

  /** Applies, in their order, the writes whose scopes have now loaded. */
  replay(write: (edits: Edit[]) => unknown): void {
    const due = this.#list.filter(({ scope }) => !scope.loading);
    this.#list = this.#list.filter(({ scope }) => scope.loading);
    replay(due, { ...this.#options, write });
  }

  #rowOf(scope: Scope, accepted: Accepted): Row {
    const { write, record } = accepted;
    const below = write.previous && scope.valueAt(record.key);
    const row = rowOf(accepted, this.#options.stamps, !!below && this.#withOwnExpiry.has(below));
    if (!write.isGuess && !row.record.meta.keepsExpiry) this.#withOwnExpiry.add(record);
    return row;
  }

  #append(scope: Scope, shown: readonly StoredRecord[], rows: Row[]): void {
    const { graph, monotonic } = this.#options;
    graph.merge(scope, shown, 'this tab');
    this.#list.push({ scope, rows, at: monotonic(), isSpilled: false });
    this.added$.next();
  }
}
