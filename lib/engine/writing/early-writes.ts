import type { StoredRecord } from '../../model/format/record';
import { isDerived } from '../../model/format/stamp';
import type { Records } from '../graph/graph';
import type { Scope } from '../graph/scope';
import { takeSpillable, type Call, type Row } from './early-calls';
import { land, type LandingOptions } from './early-landing';
import type { Accepted } from './request';

export interface EarlyWritesOptions extends LandingOptions {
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

  /** Lands the writes whose disk has loaded. */
  land(): void {
    const due = this.#calls.filter(({ scope }) => !scope.loading);
    this.#calls = this.#calls.filter(({ scope }) => scope.loading);
    land(due, this.#options);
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
}
