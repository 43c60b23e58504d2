import { Subject } from 'rxjs';
import { StoreError, type Report } from '../../model/errors';
import type { Address } from '../../model/format/address';
import type { Arrival } from '../../model/format/batch';
import { decodeHeader, decodeSlices } from '../../model/format/commit-text';
import { hasEdits, isRewrite } from '../../model/format/layers';
import { isTombstone, unlessTombstone, type StoredRecord } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import { type Stamps } from '../../model/format/stamp';
import { grouped } from '../../model/grouped';
import { STORAGES, type Boundary, type Storage } from '../../model/places';
import type { Clock } from '../../platform/clock/clock';
import { BoundaryGraph } from './boundary-graph';
import { lifeOf } from './life';
import type { Rounds } from './rounds';
import { Scope } from './scope';

/** Who made a record. One that is `already told` is this tab's, and the app has heard of it before. */
export type Maker = 'this tab' | 'another tab' | 'already told';

export interface Change {
  readonly scope: Scope;
  readonly key: string;
  readonly before: CurrentRecord | undefined;
  readonly after: CurrentRecord | undefined;
  readonly maker: Maker;
}

/** Records of one scope. */
export interface Records {
  readonly scope: Scope;
  readonly records: readonly StoredRecord[];
}

export interface GraphOptions {
  readonly rounds: Rounds;
  readonly clock: Clock;
  readonly stamps: Pick<Stamps, 'observe'>;
  readonly report: Report;
  /** The size of the value that a record's edits come to, if they can be read. */
  readonly bytesOfEdited: (scope: Scope, record: CurrentRecord) => number | undefined;
  /** An `async` disk has yet to load. On one that is not shared, a tombstone has nothing to beat. */
  readonly disks: Readonly<Record<Storage, { readonly kind: string; readonly isShared: boolean }>>;
}

/** What the store holds in memory: the scopes with their records, and the cells that watch them. */
export class Graph {
  readonly scopes = new Map<string, Scope>();
  readonly cells: Readonly<Record<Boundary, BoundaryGraph>>;
  /** Each value that comes, changes or goes. Saving a value in a new form is no change. */
  readonly changes$ = new Subject<Change>();
  /** This tab's records, in the batches that are to be saved. */
  readonly batches$ = new Subject<Records>();
  /** Each value that has an expiry, or times that are not final, as it is written or parsed. */
  readonly timed$ = new Subject<{ scope: Scope; record: CurrentRecord }>();
  /** Each key that gains an edit, as that is written or parsed. */
  readonly edited$ = new Subject<{ scope: Scope; key: string }>();
  /** Each key whose records another tab has changed, if only in form. */
  readonly received$ = new Subject<Change>();
  /** Emits when the app starts to watch a boundary, or to listen to events. */
  readonly watched$ = new Subject<void>();
  /** The versioned records that came from other tabs while this one was running. */
  readonly versionedElsewhere = new WeakSet<CurrentRecord>();
  readonly #options: GraphOptions;
  readonly #loading: Set<Storage>;
  #isWaiting = true;
  /** Set during a merge. */
  #merging: { readonly maker: Maker; readonly changes: Change[] } | undefined;

  constructor(options: GraphOptions) {
    const cells = (): BoundaryGraph => new BoundaryGraph(options.rounds);
    this.cells = { device: cells(), user: cells(), subject: cells() };
    for (const { started$ } of Object.values(this.cells)) started$.subscribe(this.watched$);
    this.#options = options;
    this.#loading = new Set(STORAGES.filter((storage) => options.disks[storage].kind === 'async'));
  }

  readonly scopeAt = (address: Address): Scope => {
    const known = this.scopes.get(address.id);
    if (known) return known;
    const scope: Scope = new Scope(
      address,
      this.#loading.has(address.storage),
      (key, before, after) => {
        this.#merging?.changes.push({ scope, key, before, after, maker: this.#merging.maker });
        if (after && isTimed(after)) this.timed$.next({ scope, record: after });
        if (hasEdits(after)) this.edited$.next({ scope, key });
      },
      (record) => this.#options.bytesOfEdited(scope, record),
    );
    this.scopes.set(address.id, scope);
    return scope;
  };

  readonly loadedScopes = (): Scope[] =>
    [...this.scopes.values()].filter((scope) => !scope.loading);

  get isWatched(): boolean {
    return this.changes$.observed || Object.values(this.cells).some((cells) => cells.isWatched);
  }

  /** Whether selectors may show what the storage holds: it has loaded, or has taken too long to. */
  isSettled(storage: Storage): boolean {
    return !this.#isWaiting || !this.#loading.has(storage);
  }

  stopWaiting(): void {
    this.#isWaiting = false;
    this.touchAll();
  }

  /** Takes in records without saving them. */
  merge(scope: Scope, records: readonly StoredRecord[], maker: Maker): void {
    const set = scope.records;
    const { changes } = (this.#merging = { maker, changes: [] as Change[] });
    for (const record of records) set.add(record);
    this.#merging = undefined;
    const net = changes.length > 1 ? netChanges(changes) : changes;
    for (const change of net) this.#tell(change);
    if (maker === 'another tab') for (const change of net) this.received$.next(change);
  }

  /** Takes in this tab's records, and has them saved as one batch. */
  commit(scope: Scope, records: readonly StoredRecord[], maker: Maker = 'this tab'): void {
    if (records.length === 0) return;
    this.merge(scope, records, maker);
    this.save(scope, records);
  }

  /** Has records saved that `merge` has taken in. */
  save(scope: Scope, records: readonly StoredRecord[]): void {
    this.batches$.next({ scope, records });
    if (this.#options.disks[scope.address.storage].isShared) return;
    for (const record of records) if (isTombstone(record)) scope.records.forget(record);
  }

  /** Takes in what was on a disk at start-up, in place of what was guessed without it. */
  load(storages: readonly Storage[], arrivals: readonly Arrival[]): void {
    for (const storage of storages) this.#loading.delete(storage);
    for (const scope of this.scopes.values()) {
      if (!scope.loading || this.#loading.has(scope.address.storage)) continue;
      scope.reset();
      scope.loading = false;
    }
    for (const arrival of arrivals) this.scopeAt(arrival.address).addLater(this.#slicesOf(arrival));
    this.touchAll();
  }

  /** Takes in what other tabs have saved. */
  receive(arrivals: readonly Arrival[]): void {
    // A clock that was set back must be noticed before newer records come in.
    if (arrivals.length > 0) this.#options.clock.now();
    for (const [scope, found] of grouped(arrivals, ({ address }) => this.scopeAt(address))) {
      const slices = found.flatMap((arrival) => [...this.#slicesOf(arrival)]);
      this.merge(scope, slices.flat(), 'another tab');
    }
  }

  /** Drops a value that has left its disk without a tombstone, unless a newer one has replaced it. */
  forget(address: Address, record: StoredRecord): void {
    const scope = this.scopeAt(address);
    const { key, stamp } = record;
    const before = scope.valueAt(key);
    if (!before || before.stamp > stamp) return;
    scope.records.forget(record);
    this.#tell({ scope, key, before, after: undefined, maker: 'another tab' });
  }

  /** Has a key's cells read again, though its record is the same. */
  touch(scope: Scope, key: string): void {
    this.cells[scope.address.boundary].touch(scope, key, false);
  }

  touchAll(): void {
    for (const cells of Object.values(this.cells)) cells.touchAll();
  }

  #tell(change: Change): void {
    const { scope, key, before, after, maker } = change;
    const had = unlessTombstone(before);
    const has = unlessTombstone(after);
    if (maker === 'another tab' && after?.meta.version) this.versionedElsewhere.add(after);
    const isSame = had && has && isRewrite(had, has) && lifeOf(had, this.#options.clock) === 'live';
    const isStillEmpty = !had && hasEdits(after) && !has;
    const isNews = maker !== 'already told' && !isSame && !isStillEmpty && !!(had ?? after);
    const isWrite = isNews && after?.kind !== 'expire' && after?.kind !== 'evict';
    this.cells[scope.address.boundary].touch(scope, key, isWrite, !before);
    if (this.changes$.observed && isNews && (had ?? has)) this.changes$.next(change);
  }

  *#slicesOf({ address, text }: Arrival): Generator<StoredRecord[], void> {
    const { stamps, rounds, report } = this.#options;
    let count = 0;
    for (const slice of decodeSlices(text)) {
      count += slice.length;
      stamps.observe(slice.reduce((top, { stamp }) => (stamp > top ? stamp : top), ''));
      yield slice;
    }
    if (count === decodeHeader(text)?.count) return;
    const message = `A damaged ${address.boundary} record in ${address.storage} was skipped.`;
    // Not from in here: an `onLog` that uses the store would find the scope half parsed.
    rounds.defer(() => report(new StoreError('damaged', message)));
  }
}

export function isTimed(record: StoredRecord): boolean {
  const { kind, meta } = record;
  return (meta.expiry !== null || !!meta.estimates || kind === 'draft') && !isTombstone(record);
}

/** One change for each key, from its first state to its last. */
function netChanges(changes: readonly Change[]): Change[] {
  const net = new Map<string, Change>();
  for (const change of changes) {
    const first = net.get(change.key);
    net.set(change.key, first ? { ...change, before: first.before } : change);
  }
  return [...net.values()];
}
