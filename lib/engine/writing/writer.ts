import { Subject } from 'rxjs';
import { SDK_VERSION } from '../../model/format/version';
import { grouped } from '../../model/grouped';
import type { Cipher } from '../../model/types';
import type { Platform } from '../../platform/platform';
import type { OnIssues } from '../entries/entry';
import type { Scope } from '../graph/scope';
import type { Memory } from '../memory';
import type { Disks } from '../saving/disks';
import { packer } from '../saving/payload';
import { EarlyWrites } from './early-writes';
import type { Accepted, Edit } from './edit';
import { encrypt } from './encrypt';
import { envelope } from './envelope';
import { createRemovals, type Removals } from './removals';
import { replay, rerunner } from './replay';
import { resolve } from './resolve';
import { isRefusal, step, type CallWrites } from './step';
import { upgradeSaver } from './upgrades';

export interface WriterSettings {
  readonly appName: string;
  readonly appVersion: string;
  readonly cipher?: Cipher;
  readonly onValidationError?: OnIssues;
}

/** A say in each write. Either method may refuse the write by throwing. */
export interface WriteHooks {
  /** Runs first, to bring the store up to date. */
  beforeWrite?(edits: readonly Edit[]): void;
  /** Runs last, on the records that are about to enter the graph. */
  beforeCommit?(writes: readonly Accepted[]): void;
}

/** The one way in which this tab changes values. */
export interface Writer extends Removals {
  /** Applies all the edits, or none and throws. Returns how many had something to do. */
  readonly write: (edits: readonly Edit[]) => number;
  readonly early: EarlyWrites;
  /** Applies the writes that were made before their disk had loaded to what it held. */
  readonly replayEarlyWrites: () => void;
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
  const { graph, reader, versionsRead, slotAt } = memory;
  const { appName, appVersion } = settings;
  const origin = { appName, appVersion, sdkVersion: SDK_VERSION };
  const pack = packer(platform.sealer, platform.compression, !!settings.cipher);
  const early = new EarlyWrites(graph, stamps, device.time.monotonic);
  const removals = createRemovals({ clock, stamps, origin, graph, early, disks });
  let hooks: readonly WriteHooks[] = [];

  // The pipe is synchronous, so its answer is here when `next` returns. The call goes on with it
  // outside the pipe, where a throw reaches the caller.
  const edits$ = new Subject<readonly Edit[]>();
  let outcome: CallWrites<Accepted> = NONE;
  edits$
    .pipe(
      resolve({
        reader,
        versionsRead,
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

  function write(edits: readonly Edit[]): number {
    // This may run the app's request for the time, which must not meet a half-done write.
    clock.now();
    disks.safeguard.beforeWrite();
    for (const hook of hooks) hook.beforeWrite?.(edits);
    for (const { slot, ifAbsent } of edits) disks.refresh(slot.scope.address, slot.key, !!ifAbsent);

    edits$.next(edits);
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
      const records = writes.map(({ record }) => record);
      graph.commit(scope, records, writes[0]?.write.edit.signIn ? 'this tab' : 'replay');
    }
  }

  early.added$.subscribe(() => disks.safeguard.afterWrite());
  disks.safeguard.spilling$.subscribe(() => {
    for (const records of early.spill(disks.tab.hasLeft)) disks.save(records);
  });
  reader.upgrades$.subscribe(upgradeSaver(graph, stamps, pack, log.report));
  reader.invalid$.subscribe(({ slot, record }) => removals.remove(slot.scope, [record], 'delete'));

  return {
    ...removals,
    write,
    early,
    replayEarlyWrites() {
      const isTaken = (scope: Scope, key: string): boolean => reader.isTaken(slotAt(scope, key));
      const runAgain = rerunner(write, device.time.monotonic, log.report);
      replay(early.takeDue(), graph, stamps, isTaken, runAgain);
    },
    start: (given) => (hooks = given),
  };
}

const NONE: readonly Accepted[] = [];

function scopeOf({ write }: Accepted): Scope {
  return write.edit.slot.scope;
}
