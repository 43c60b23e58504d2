import { Subject } from 'rxjs';
import { about } from '../../model/errors';
import type { StoredRecord } from '../../model/format/record';
import { SDK_VERSION } from '../../model/format/version';
import { grouped } from '../../model/grouped';
import type { Platform } from '../../platform/platform';
import type { OnIssues } from '../entries/entry';
import type { Scope } from '../graph/scope';
import type { Memory } from '../memory';
import type { Fold } from '../reading/fold';
import type { Disks } from '../saving/disks';
import { EarlyWrites } from './early-writes';
import { encrypt } from './encrypt';
import { envelope } from './envelope';
import { foldRecorder, type FoldRecord } from './fold-record';
import { emptyEdit } from './new-edit';
import { createRemovals, type Removals } from './removals';
import { buildsOnValue, type Accepted, type WriteRequest } from './request';
import { resolve } from './resolve';
import { isRefusal, step, type CallWrites } from './step';

export interface WriterSettings {
  readonly appName: string;
  readonly appVersion: string;
  readonly onValidationError?: OnIssues;
}

/** A say in each write. Either method may refuse the write by throwing. */
export interface WriteHooks {
  /** Runs first, to bring the store up to date. */
  beforeWrite?(requests: readonly WriteRequest[]): void;
  /** Runs last, on the records that are about to enter the graph. A later hook may still refuse. */
  beforeCommit?(writes: readonly Accepted[]): void;
}

/** The app's writes. `clear`, `remove` and the features' own records skip the pipe and its hooks. */
export interface Writer extends Removals {
  /** Applies all the requests, or none and throws. Returns how many had something to do. */
  readonly write: (requests: readonly WriteRequest[]) => number;
  readonly foldRecord: FoldRecord;
  readonly early: EarlyWrites;
  /** To be called once, before the first write. */
  readonly start: (hooks: readonly WriteHooks[]) => void;
}

export function openWriter(
  platform: Platform,
  memory: Memory,
  disks: Disks,
  settings: WriterSettings,
): Writer {
  const { clock, stamps, log, device } = platform;
  const { graph, reader, versionsRead, slotAt, pack } = memory;
  const { appName, appVersion } = settings;
  const origin = { appName, appVersion, sdkVersion: SDK_VERSION };
  const foldRecord = foldRecorder(stamps, pack);
  const early = new EarlyWrites({
    graph,
    stamps,
    write,
    monotonic: device.time.monotonic,
    report: log.report,
    isTaken: (scope, key) => reader.isTaken(slotAt(scope, key)),
    onAdded: () => disks.safeguard.afterWrite(),
  });
  const removals = createRemovals({ clock, stamps, origin, graph, early, disks });
  let hooks: readonly WriteHooks[] = [];

  // The pipe is synchronous, so its answer is here when `next` returns. The call goes on with it
  // outside the pipe, where a throw reaches the caller.
  const requests$ = new Subject<readonly WriteRequest[]>();
  let outcome: CallWrites<Accepted> = NONE;
  requests$
    .pipe(
      resolve({
        reader,
        versionsRead,
        startEdit: (slot) =>
          canKeepEdits(slot.scope) ? emptyEdit(slot, reader, clock) : undefined,
        clock,
        onIssues: settings.onValidationError,
        warn: log.warn,
      }),
      envelope(clock, stamps, origin, log.warn),
      encrypt(pack),
      step((writes) => {
        for (const hook of hooks) hook.beforeCommit?.(writes);
        return writes;
      }),
    )
    .subscribe((writes) => (outcome = writes));

  function write(requests: readonly WriteRequest[]): number {
    // This may run the app's request for the time, which must not meet a half-done write.
    clock.now();
    disks.safeguard.beforeWrite();
    for (const hook of hooks) hook.beforeWrite?.(requests);
    for (const request of requests) {
      const { scope, key } = request.slot;
      disks.refresh(
        scope.address,
        key,
        request.ifAbsent ? 'default' : buildsOnValue(request) ? 'part' : 'whole',
      );
    }

    requests$.next(requests);
    const writes = outcome;
    // It would keep the last value in memory after its key is revoked.
    outcome = NONE;
    if (isRefusal(writes)) throw writes.error;
    // Grouping would be a good part of the cost of a single write.
    if (writes.length === 1) commit(scopeOf(writes[0] as Accepted), writes);
    else for (const [scope, part] of grouped(writes, scopeOf)) commit(scope, part);
    return writes.length;
  }

  function commit(scope: Scope, writes: readonly Accepted[]): void {
    if (scope.loading) early.add(scope, writes);
    else {
      const records: StoredRecord[] = [];
      for (const { record, copies = [], write } of writes) {
        if (write.made) reader.remember(record, write.request.slot, write.made);
        records.push(...copies, record);
      }
      graph.commit(scope, records, writes[0]?.write.request.isRerun ? 'already told' : 'this tab');
    }
  }

  /** Only a journal keeps edits. A Web Storage has one item for each key. */
  function canKeepEdits({ address, loading }: Scope): boolean {
    return !loading && platform.diskOf[address.storage].kind === 'async';
  }

  function saveUpgrade(fold: Fold): void {
    const { slot, record } = fold;
    // Strings have no order: the other tab may be the newer one, and would migrate it back.
    const isUnordered = [record.meta, slot.entry].some((one) => typeof one?.version === 'string');
    if (isUnordered && graph.versionedElsewhere.has(record)) return;
    try {
      graph.commit(slot.scope, [foldRecord(fold)]);
    } catch (error) {
      log.report(about('Saving', slot.key, error));
    }
  }

  disks.safeguard.spilling$.subscribe(() => {
    for (const records of early.spill(disks.tab.hasLeft)) disks.save(records);
  });
  reader.upgrades$.subscribe(saveUpgrade);
  reader.invalid$.subscribe(({ slot, record }) => removals.remove(slot.scope, [record], 'delete'));

  return {
    ...removals,
    write,
    foldRecord,
    early,
    start: (given) => (hooks = given),
  };
}

const NONE: readonly Accepted[] = [];

function scopeOf({ write }: Accepted): Scope {
  return write.request.slot.scope;
}
