import type { Change, Scope } from '../../graph/scope';
import type { Arrival } from '../../model/batch';
import { decodeHeader, decodeSlices } from '../../model/commit-text';
import { StoreError } from '../../model/errors';
import { isTombstone, type Meta, type StoredRecord } from '../../model/record';
import type { Winner } from '../../model/record-set';
import type { Stamp } from '../../model/stamp';
import { freshMeta } from '../../pipeline/envelope';
import type { Core } from '../core';
import { announce, type Removal } from './announce';

/** The one way in which records enter a scope. It tells the graph, the events and the disk. */
export class Ledger {
  /** Set while writes that have been told already are put on top of what has loaded. */
  quiet = false;
  /** The versioned records that came from other tabs while this one was running. */
  readonly received = new WeakSet<Winner>();
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
  }

  /** Applies this tab's records, and saves them as one batch. */
  commit(scope: Scope, records: readonly StoredRecord[]): void {
    if (records.length === 0) return;
    const { persistence } = this.#core;
    this.show(scope, records);
    persistence.save(scope.address, records);
    if (persistence.links[scope.address.storage].isShared) return;
    for (const record of records) if (isTombstone(record)) scope.records.forget(record);
  }

  /** Applies this tab's records without saving them. */
  show(scope: Scope, records: readonly StoredRecord[]): void {
    this.#tell(scope, scope.merge(records), false);
  }

  /** Removes values as housekeeping: a write that this tab has not heard of still wins. */
  remove(scope: Scope, values: readonly Winner[], kind: Removal): void {
    if (values.length === 0) return;
    const { stamps } = this.#core;
    const meta = this.#tombstoneMeta();
    const records = values.map(({ key, stamp }) => ({
      kind,
      key,
      meta,
      stamp: stamps.after(stamp, 'removal'),
      payload: '',
    }));
    this.commit(scope, records);
  }

  clear(scope: Scope, prefix: string): void {
    const { stamps, early, persistence } = this.#core;
    persistence.beforeWrite();
    // The stamp must count on from those of the saved records.
    scope.parse();
    const record = {
      kind: 'clear',
      key: prefix,
      meta: this.#tombstoneMeta(),
      stamp: stamps.next(),
      payload: '',
    } as const;
    if (scope.loading) early.addClear(scope, record);
    else this.commit(scope, [record]);
  }

  /** The lowest stamp that still beats what is left of the key's last value. */
  stampForDefault({ records }: Scope, key: string): Stamp {
    const { stamps } = this.#core;
    const floor = records.winners.get(key)?.stamp ?? records.clearedAt(key);
    // It leads as a removal does, or another tab's removal of an expired value would take it too.
    return floor ? stamps.after(stamps.after(floor, 'removal')) : stamps.lowest();
  }

  /** Takes in what was on a disk at start-up. */
  load(arrivals: readonly Arrival[]): void {
    for (const arrival of arrivals) {
      this.#core.scopeAt(arrival.address).addLater(this.#slicesOf(arrival));
    }
  }

  /** Takes in what other tabs have saved. */
  receive(arrivals: readonly Arrival[]): void {
    // A clock that was set back must be noticed before newer records come in.
    if (arrivals.length > 0) this.#core.clock.now();
    const changes = new Map<Scope, Change[][]>();
    for (const arrival of arrivals) {
      const scope = this.#core.scopeAt(arrival.address);
      const merged = scope.merge([...this.#slicesOf(arrival)].flat());
      for (const { after } of merged) if (after?.meta.version) this.received.add(after);
      if (!changes.get(scope)?.push(merged)) changes.set(scope, [merged]);
    }
    for (const [scope, lists] of changes) this.#tell(scope, lists.flat(), true);
  }

  *#slicesOf({ address, text }: Arrival): Generator<StoredRecord[], void> {
    let count = 0;
    for (const slice of decodeSlices(text)) {
      count += slice.length;
      this.#core.stamps.observe(slice.reduce((top, { stamp }) => (stamp > top ? stamp : top), ''));
      yield slice;
    }
    if (count === decodeHeader(text)?.count) return;
    const message = `A damaged ${address.boundary} record in ${address.storage} was skipped.`;
    // Not from in here: an `onLog` that uses the store would find the scope half parsed.
    this.#core.rounds.defer(() => this.#core.reporter.report(new StoreError('damaged', message)));
  }

  #tombstoneMeta(): Meta {
    return { ...freshMeta(this.#core, this.#core.clock.now(), {}), guesses: undefined };
  }

  #tell(scope: Scope, changes: readonly Change[], remote: boolean): void {
    for (const change of changes.length > 1 ? netChanges(changes) : changes) {
      if (this.quiet) this.#core.graphs[scope.address.boundary].touch(scope, change.key, false);
      else announce(this.#core, scope, change, remote);
    }
  }
}

/** One change for each key, from its first state to its last. */
function netChanges(changes: readonly Change[]): Iterable<Change> {
  const net = new Map<string, Change>();
  for (const change of changes) {
    const first = net.get(change.key);
    net.set(change.key, first ? { ...change, before: first.before } : change);
  }
  return net.values();
}
