import {
  map,
  merge,
  mergeMap,
  of,
  race,
  Subject,
  tap,
  type Observable,
  type Subscription,
} from 'rxjs';
import type { Address } from '../../../model/format/address';
import { buildsOn, holdsEdits, type Batch } from '../../../model/format/batch';
import type { StoredRecord } from '../../../model/format/record';
import { RecordSet } from '../../../model/format/record-set';
import { grouped } from '../../../model/grouped';
import { DEADLINE } from '../../../platform/backends/with-deadlines';
import type { After } from '../../../platform/device/device';
import { Backoff } from './backoff';
import { coalesce, isBatch, type Job } from './coalesce';
import { encode, type EncodedCommit } from './encode';
import { pace, type Pacing } from './pace';
import { persist, type Failure, type Outcome } from './persist';
import { Turns } from './turns';

export interface SaveTarget {
  /** Resolves to how many characters it wrote. */
  write(commit: EncodedCommit): Promise<number>;
  /** Called when the queue has changed, with the failures of the last turn. */
  changed(failures: readonly Failure[]): void;
}

interface Waiter {
  jobs: readonly Job[];
  readonly settle: (saved: boolean) => void;
}

/** The one queue to a disk. It keeps each job until that is saved, and retries with backoff. */
export class SaveQueue {
  readonly #jobs$ = new Subject<Job>();
  readonly #added$ = new Subject<Job>();
  readonly #hurry$ = new Subject<void>();
  readonly #turns = new Turns(true);
  readonly #target: SaveTarget;
  readonly #after: After;
  readonly #backoff: Backoff;
  readonly #saving: Subscription;
  readonly #waiters = new Set<Waiter>();
  #unsaved: Job[] = [];
  /** By key, the last single write that no turn has taken and no `flush` waits for. */
  readonly #replaceable = new Map<string, Batch>();
  /** Jobs that have failed and are still unsaved; `true` while they wait for their retry. */
  readonly #failed = new Map<Job, boolean>();

  /** The batches that the turn in progress has written. */
  readonly #written = new WeakSet<Batch>();
  #lastFault: unknown;

  constructor(target: SaveTarget, after: After, pacing?: Pacing) {
    this.#target = target;
    this.#after = after;
    this.#backoff = new Backoff(after, () => this.retry());
    this.#saving = this.#jobs$
      .pipe(
        coalesce(this.#turns.start$),
        tap(() => this.#replaceable.clear()),
        encode(),
        persist((commit) => this.#write(commit)),
        tap((outcome) => this.#settle(outcome)),
        map(({ size, saved }) => ({ size, hasEdits: saved.filter(isBatch).some(holdsEdits) })),
        pace((ms, size) => this.#rest(ms, size, pacing)),
      )
      .subscribe(() => this.#turns.release());
  }

  get status(): 'saving' | 'saved' | 'failing' {
    if (this.#failed.size > 0) return 'failing';
    return this.#unsaved.length > 0 ? 'saving' : 'saved';
  }

  batches(): Batch[] {
    return this.#unsaved.filter(isBatch);
  }

  /** Nothing is written until this is called. */
  open(): void {
    this.#turns.release();
  }

  add(job: Job): void {
    if (this.#added$.observed) this.#added$.next(job);
    if (isBatch(job) && this.#replacesWaiting(job)) return;
    this.#jobs$.next(job);
    this.#turns.request();
    if (this.#unsaved.push(job) === 1) this.#target.changed([]);
  }

  /** Whether the jobs get saved at the next try. By default that is all that is unsaved now. */
  flush(jobs: readonly Job[] = [...this.#unsaved]): Promise<boolean> {
    if (jobs.length === 0 || this.#saving.closed) return Promise.resolve(jobs.length === 0);
    this.retry();
    return new Promise((resolve) => {
      const timer = this.#after(DEADLINE).subscribe(() => waiter.settle(false));
      const waiter: Waiter = {
        jobs,
        settle: (saved) => {
          timer.unsubscribe();
          this.#waiters.delete(waiter);
          resolve(saved);
        },
      };
      this.#waiters.add(waiter);
    });
  }

  /** Ends any wait, and tries again what has failed. */
  retry(): void {
    this.#hurry$.next();
    this.#replaceable.clear();
    for (const [job, waiting] of this.#failed) {
      if (!waiting) continue;
      this.#failed.set(job, false);
      this.#jobs$.next(job);
      this.#turns.request();
    }
  }

  /** Gives up on the batches that `isVoid` picks. */
  discard(isVoid: (batch: Batch) => boolean): void {
    for (const batch of this.batches()) if (isVoid(batch)) batch.records = [];
    this.#sweep([], []);
  }

  /** Drops what these records, which are on the disk, have made pointless. */
  supersede(address: Address, records: Iterable<StoredRecord>): void {
    if (this.#unsaved.length === 0) return;
    this.#trim(address, records);
    this.#sweep([], []);
  }

  close(): void {
    this.#saving.unsubscribe();
    this.#backoff.reset();
    for (const waiter of this.#waiters) waiter.settle(false);
  }

  /**
   * A value that is written again before its turn takes the place of the last one, so that the
   * queue does not keep every version in memory.
   */
  #replacesWaiting(batch: Batch): boolean {
    const { address, generation, records } = batch;
    const record = records.length === 1 ? records[0] : undefined;
    if (record?.kind !== 'value' || typeof record.payload === 'string') return false;
    const earlier = this.#replaceable.get(record.key);
    const replaces =
      earlier?.address === address &&
      earlier.generation === generation &&
      !earlier.spill &&
      (earlier.records[0]?.stamp ?? record.stamp) < record.stamp;
    if (replaces) earlier.records = records;
    else this.#replaceable.set(record.key, batch);
    return replaces;
  }

  /** An edit fails for as long as an earlier write of its key does, and for the same reason. */
  async #write(commit: EncodedCommit): Promise<number> {
    const edits = commit.batches.filter(holdsEdits);
    if (edits.length > 0 && this.#lacksEarlierWrite(edits, new Set(commit.batches))) {
      throw this.#lastFault;
    }
    try {
      const size = await this.#target.write(commit);
      for (const batch of commit.batches) this.#written.add(batch);
      return size;
    } catch (error) {
      this.#lastFault = error;
      throw error;
    }
  }

  #lacksEarlierWrite(edits: readonly Batch[], together: ReadonlySet<Batch>): boolean {
    const unwritten: Batch[] = [];
    const wanted = new Set(edits);
    for (const batch of this.batches()) {
      if (wanted.has(batch) && unwritten.some((earlier) => buildsOn(batch, earlier))) return true;
      if (!together.has(batch) && !this.#written.has(batch)) unwritten.push(batch);
    }
    return false;
  }

  #rest(ms: number, size: number, pacing: Pacing | undefined): Observable<unknown> {
    if (!pacing || this.#waiters.size > 0 || this.#failed.size > 0) return of(undefined);
    // New jobs are looked at when their tick ends, so that a wait adds nothing to a write's call.
    const waiting$ = merge(
      [...this.#unsaved],
      this.#added$.pipe(mergeMap((job) => Promise.resolve(job))),
    );
    return race(this.#after(ms), this.#hurry$, pacing(size, waiting$));
  }

  #trim(address: Address, records: Iterable<StoredRecord>): void {
    const saved = RecordSet.of(records);
    const batches = this.batches().filter((batch) => batch.address.id === address.id);
    // A fold beats a waiting whole write, but not the edits that this write had replaced.
    const beaten = RecordSet.of(
      batches.flatMap((batch) => batch.records.filter((record) => saved.supersedes(record))),
    );
    for (const batch of batches) {
      batch.records = batch.records.filter(
        (record) => !saved.supersedes(record) && !beaten.supersedes(record),
      );
    }
  }

  #settle({ saved, failures }: Outcome): void {
    for (const { jobs } of failures) for (const job of jobs) this.#failed.set(job, true);
    if (this.#failed.size > 0) {
      for (const [address, batches] of grouped(saved.filter(isBatch), (batch) => batch.address)) {
        this.#trim(address, RecordSet.merge(batches));
      }
    }
    this.#sweep(saved, failures);
  }

  #sweep(saved: readonly Job[], failures: readonly Failure[]): void {
    const done = new Set(saved);
    const isPending = (job: Job): boolean =>
      !done.has(job) && (!isBatch(job) || job.records.length > 0);
    this.#unsaved = this.#unsaved.filter(isPending);
    for (const job of this.#failed.keys()) if (!isPending(job)) this.#failed.delete(job);
    if (this.#failed.size === 0) this.#backoff.reset();
    else if (failures.length > 0) this.#backoff.failed();
    for (const waiter of this.#waiters) {
      waiter.jobs = waiter.jobs.filter(isPending);
      if (waiter.jobs.length === 0) waiter.settle(true);
      else if (waiter.jobs.every((job) => this.#failed.get(job))) waiter.settle(false);
    }
    this.#target.changed(failures.filter(({ jobs }) => jobs.some(isPending)));
  }
}
