import { BehaviorSubject, skip } from 'rxjs';
import { utf8Length } from '../model/bytes';
import { type CurrentRecord } from '../model/format/layers';
import type { Storage } from '../model/places';
import type { Cipher, ClockState } from '../model/types';
import type { Platform } from '../platform/platform';
import type { Declarations } from './entries/declare';
import type { OnInvalid, OnIssues } from './entries/entry';
import { Spaces } from './entries/spaces';
import { Events } from './graph/events';
import { Graph } from './graph/graph';
import { Identities } from './graph/identities';
import { Rounds } from './graph/rounds';
import { type Scope } from './graph/scope';
import { Reader } from './reading/reader';
import type { SlotAt } from './reading/slot';
import { unpacker, type Unpack } from './reading/unpack';
import { VersionsRead } from './reading/versions-read';
import { View } from './reading/view';
import { createWatcher, type Watcher } from './reading/watcher';
import { packer, type Pack } from './saving/payload';

export interface MemorySettings {
  readonly entries: Declarations;
  readonly strict: boolean;
  readonly defaultStorage: Storage;
  readonly defaultTtl?: number | null;
  readonly cipher?: Cipher;
  readonly onInvalid: OnInvalid;
  readonly onValidationError?: OnIssues;
}

/** What a store holds while it runs, and the ways to read it. It knows of no disk. */
export interface Memory {
  readonly rounds: Rounds;
  readonly events: Events;
  readonly identities: Identities;
  readonly spaces: Spaces;
  readonly graph: Graph;
  /** The store's own key space, for the active identity. */
  readonly view: View;
  readonly slotAt: SlotAt;
  readonly pack: Pack;
  readonly unpack: Unpack;
  readonly reader: Reader;
  readonly versionsRead: VersionsRead;
  readonly watcher: Watcher;
  /** The clock's state, delivered after the round in which it changed. */
  readonly clock$: BehaviorSubject<ClockState>;
}

export function openMemory(platform: Platform, settings: MemorySettings): Memory {
  const { device, log, clock, stamps, keyring, diskOf } = platform;
  const { report } = log;
  const { entries, strict, defaultStorage, defaultTtl, onInvalid } = settings;

  const rounds = new Rounds(device.inApp);
  const events = new Events(rounds.defer, log.errors$);
  const identities = new Identities(rounds.defer);
  const graph = new Graph({ rounds, clock, stamps, report, disks: diskOf, bytesOfEdited });
  identities.switched$.subscribe(({ user }) => {
    keyring.claim(user);
    graph.cells.user.touchAll();
    graph.cells.subject.touchAll();
  });
  const clock$ = new BehaviorSubject(clock.state$.value);
  clock.state$.pipe(skip(1)).subscribe((state) => rounds.defer(() => clock$.next(state)));

  const view = new View(
    { identities, keyring, scopeAt: graph.scopeAt, defaultStorage },
    { path: [], entries, strict, defaultTtl },
  );
  const spaces = new Spaces();
  spaces.register(view.space);
  const slotAt: SlotAt = (scope, key) => ({
    ...view.slotIn(scope, key),
    entry: spaces.entryAt(scope.address, key),
  });

  const pack = packer(platform.sealer, platform.compression, !!settings.cipher);
  const unpack = unpacker(platform.sealer, platform.compression);
  const onIssues = settings.onValidationError;
  const reader = new Reader({ clock, unpack, report, onInvalid, onIssues });
  const versionsRead = new VersionsRead(reader, log.warn);
  const watcher = createWatcher(graph, versionsRead.read, reader.forgot$, report);

  function bytesOfEdited(scope: Scope, record: CurrentRecord): number | undefined {
    const slot = slotAt(scope, record.key);
    const { stored } = reader.open(slot, record);
    return stored && utf8Length(record.key) + utf8Length(pack(stored, slot).toString());
  }

  platform.running.add(() => {
    for (const scope of graph.scopes.values()) scope.reset();
    for (const stream$ of [identities.identity$, clock$, graph.changes$, events.all$]) {
      rounds.defer(() => stream$.complete());
    }
  });
  return {
    rounds,
    events,
    identities,
    spaces,
    graph,
    view,
    slotAt,
    pack,
    unpack,
    reader,
    versionsRead,
    watcher,
    clock$,
  };
}
