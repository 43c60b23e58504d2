// The one place where the parts of a store are built and connected. Each is built from parts that
// stand above it here, and tells those below through a stream.
// A bundle keeps the order of these imports, and compresses worse if they are sorted.
import { BehaviorSubject, exhaustMap, filter, merge, NEVER, Observable, pipe, skip, Subject, Subscription } from 'rxjs';
import type { AnyContextStore, Usage } from '../api';
import { Spaces, type Space } from '../engine/entries/spaces';
import type { Device, Memo } from '../platform/device/device';
import type { Storage } from '../model/places';
import type { StoredRecord } from '../model/format/record';
import type { Identity } from '../model/types';
import { SDK_VERSION } from '../model/format/version';
import { Stamps } from '../model/format/stamp';
import { parseSize } from '../model/options/size';
import { Sealer } from '../platform/crypto/sealer';
import { Keyring } from '../platform/crypto/keyring';
import { Generations } from '../engine/saving/generations';
import { Notes } from '../platform/backends/notes';
import { ItemNames } from '../platform/backends/item-names';
import { openDisks } from '../platform/backends/open-backends';
import { StampMemo } from '../platform/stamp-memo';
import { Tab } from '../engine/saving/tab';
import { createSafeguard } from '../engine/saving/safeguard';
import { Savers } from '../engine/saving/disks';
import { packer } from '../engine/saving/payload';
import { whileSpillable } from '../engine/saving/queue/pace';
import type { Scope } from '../engine/graph/scope';
import { Rounds } from '../engine/graph/rounds';
import { Graph, type Records } from '../engine/graph/graph';
import { Identities } from '../engine/graph/identities';
import { resolve } from '../engine/writing/resolve';
import { EarlyWrites } from '../engine/writing/early-writes';
import { encrypt } from '../engine/writing/encrypt';
import { envelope } from '../engine/writing/envelope';
import { preparer } from '../engine/writing/prepare';
import { createRemovals } from '../engine/writing/removals';
import { replay, rerunner } from '../engine/writing/replay';
import { createWriter } from '../engine/writing/writer';
import type { SlotAt } from '../engine/reading/slot';
import { unpacker } from '../engine/reading/unpack';
import { Reader } from '../engine/reading/reader';
import { createWatcher } from '../engine/reading/watcher';
import { undeclaredVersions } from '../engine/reading/undeclared-versions';
import { View } from '../engine/reading/view';
import { exclusiveRunner } from '../features/exclusive/exclusive';
import { upgradeSaver } from '../engine/writing/upgrades';
import { createAccounts } from '../features/erasing/sign-ins';
import { SizeLimit } from '../features/size-limit/size-limit';
import { changeEvents } from '../engine/reading/change-events';
import { createHousekeeping, folder } from '../features/housekeeping/housekeeping';
import { startExpiry } from '../features/expiry/expiry';
import { createErasing } from '../features/erasing/erasing';
import { keyRotator } from '../features/keys/rotation';
import { followKeys } from '../features/keys/keys';
import { adopter } from '../features/adoption/adoption';
import { importCall } from './calls/import-data';
import { readCalls } from './calls/reads';
import { writeCalls } from './calls/writes';
import { dataApis, type ValueCalls } from './calls/data-api';
import { streamCalls } from './calls/streams';
import { keyCalls } from './calls/keys';
import { listenerCalls } from './calls/listeners';
import { createGuard } from './calls/guard';
import { exclusiveCall } from './calls/exclusive';
import { identityCalls, signInReader, switcher } from './calls/identity';
import { attach, type CollectionSupport, type Services } from './port';
import { tabSessionId } from '../platform/device-id';
import { toSettings, type Settings } from './settings';
import { destroy } from './destroy';
import { facade } from './facade';
import { Reporter } from '../platform/log';
import { confirmedTimeOf, makeClock } from '../platform/clock/make-clock';
import { watchStatus } from '../engine/saving/status';

const SWEEP_DELAY = 3000;

/** `settling$` lets a test device end the wait of a paced save. */
export function createStore(
  options: unknown,
  deviceFor: (settings: Settings) => Device,
  settling$: Observable<unknown> = NEVER,
): AnyContextStore {
  // The log comes first, since the options may need a warning.
  const reporter = new Reporter((work) => defer(work), (options as Partial<Settings> | undefined)?.onLog);
  const { report, warn, emit, log } = reporter;
  const settings = toSettings(options, warn);
  const { name, appName, appVersion, entries, strict, defaultStorage, defaultTtl, sync } = settings;
  const { compression, cipher, maxSize, onFull, onInvalid, onValidationError: onIssues } = settings;
  const device = deviceFor(settings);
  const { time, isBrowser } = device;
  const { after, monotonic } = time;
  const running = new Subscription();
  const on = <T>(stream$: Observable<T>, work: (value: T) => unknown): void => running.add(stream$.subscribe(work));
  let isEnding = false;
  const isDestroyed = (): boolean => isEnding;

  // Rounds of change, and time
  const rounds = new Rounds(device.inApp);
  const { change, defer } = rounds;
  const names = new ItemNames(name);
  const notes = new Notes(device.localStorage);
  const memo = (topic: string): Memo => notes.memo(names.of('memo', topic));
  const stamps = new Stamps(time.now);
  const stampMemo = new StampMemo(memo('stamp'), stamps);
  const newId = (): string => stamps.next();
  const clock = makeClock(settings, device, stamps, memo, report);
  const clock$ = new BehaviorSubject(clock.state$.value);
  const confirmedTime = (): number => confirmedTimeOf(clock);

  // Identities, keys and key spaces
  const generations = new Generations(notes, names);
  const identities = new Identities(defer);
  const keyring = new Keyring();
  const sealer = new Sealer(name, cipher);
  const spaces = new Spaces();

  // Memory, and reading it
  const disks = openDisks(name, settings.backends, device);
  const graph = new Graph({ rounds, clock, stamps, report, disks });
  const { scopes, scopeAt, loadedScopes, cells } = graph;
  const view = new View({ identities, keyring, scopeAt, defaultStorage }, { path: [], entries, strict, defaultTtl });
  const slotAt: SlotAt = (scope, key) => ({ ...view.slotIn(scope, key), entry: spaces.entryAt(scope.address, key) });
  const reader = new Reader({ clock, unpack: unpacker(sealer, compression), report, onInvalid, onIssues });
  const versions = undeclaredVersions(reader, warn);
  const { readValue, noteRead } = versions;
  const watcher = createWatcher(graph, reader, versions, report);
  const isTaken = (scope: Scope, key: string): boolean => reader.isTaken(slotAt(scope, key));
  const early = new EarlyWrites(graph, stamps, monotonic);

  // Saving
  const tab = new Tab({ device, name, names, generations, change });
  const hurry$ = new Subject<void>();
  const savers = new Savers({
    disks,
    sync,
    names,
    notes,
    generations,
    time,
    newId,
    change,
    defer,
    report,
    confirmedTime,
    pacing: whileSpillable(notes, names.of('memo', 'room'), () => tab.mayVanish, merge(hurry$, tab.leaving$, settling$)),
    recordsAt: (address) => change(() => scopeAt(address).records),
    waiting: () => early.waiting,
  });
  const flush = (): Promise<boolean> => savers.flush();
  const accounts = createAccounts(generations, identities, savers, disks, stamps, stampMemo);
  const save = ({ scope: { address }, records }: Records): void =>
    savers.of(address).save({ address, generation: accounts.generationOf(address.user), records });
  const { beforeWrite, afterWrite, afterSave, spill } = createSafeguard(stampMemo, tab, () => {
    early.spill(tab.hasLeft).forEach(save);
    savers.all.forEach((saver) => saver.spill?.());
  });

  // Writing, with the two features that a write can set off
  const origin = { appName, appVersion, sdkVersion: SDK_VERSION };
  const pack = packer(sealer, compression, !!cipher);
  const { remove, clear } = createRemovals(clock, stamps, origin, graph, early, beforeWrite);
  const fold = folder(reader, spaces, slotAt);
  const { runDue, arm, review, notice, due$ } = startExpiry(graph, rounds, clock, clock$, after, stamps, remove, fold);
  const sizeLimit = new SizeLimit({ maxSize, onFull, scopes, removeExpired: runDue, remove, emit });
  const serverClock = settings.timeServerUrls.length > 0 ? clock : undefined;
  const prepare = preparer(serverClock, beforeWrite, runDue, accounts.requireUnerased, savers);
  const accept = pipe(
    resolve(reader, versions, clock, onIssues, warn),
    envelope(clock, stamps, origin, warn),
    encrypt(pack),
    sizeLimit.step(),
  );
  const write = createWriter(prepare, accept, graph, early);

  // The other features
  const { cleanup, prune, sweep } = createHousekeeping(loadedScopes, spaces, change, time, review, remove, clear, fold, isDestroyed);
  const erasing = createErasing(
    accounts,
    generations,
    identities,
    savers,
    disks,
    stamps,
    stampMemo,
    keyring,
    graph,
    early,
    tab,
    time,
    change,
    emit,
  );
  const views = (): View[] => spaces.all().map((space) => view.with(space));
  const adopt = adopter(views, notes, names, disks, reader, write, flush, report, warn, time.now);
  const pending = (): StoredRecord[] => [...savers.unsaved().flatMap(({ records }) => records), ...early.records()];
  const { keyChanges$, keysChanged } = followKeys(graph, reader, rounds, pending);
  const [rotate, resealer] = keyRotator(keyring, sealer, graph, savers, reader, stamps, change, slotAt, keysChanged);
  const exclusive = exclusiveRunner(name, device, savers, tab, () => hurry$.next(), isDestroyed, warn);

  // From memory to the disks
  on(graph.batches$, (batch) => {
    save(batch);
    // Only a storage with a disk has a queue.
    if (savers.of(batch.scope.address).queue) afterWrite();
  });
  on(early.added$, afterWrite);
  on(savers.saved$, afterSave);
  on(tab.leaving$, spill);
  on(tab.leaving$, () => clock.remember());

  // From the disks and other tabs to memory
  on(savers.loaded$, ({ storages, arrivals }) => {
    if (savers.isLoaded) {
      erasing.loaded();
      accounts.loaded();
    }
    graph.load(storages, arrivals);
    // An adopted item is saved data too, which early writes must land on.
    adopt();
    replay(early.takeDue(), graph, stamps, isTaken, rerunner(write, monotonic, report));
    // A replayed write may have been made with a key that has been revoked since.
    if (keyring.current.length === 0) keysChanged();
    runDue();
    spaces.all().forEach(prune);
  });
  on(savers.arrivals$, (arrivals) => graph.receive(arrivals));
  on(savers.arrivals$, runDue);
  on(savers.gone$, ({ address, record }) => graph.forget(address, record));
  on(tab.entryChanged$, (item) => savers.all.forEach((saver) => saver.itemChanged?.(item)));
  if (sync) on(tab.hint$, () => savers.catchUp());
  on(generations.erased$, (erasure) =>
    change(() => {
      erasing.forget(erasure);
      keysChanged();
    }),
  );

  // From streams to the features
  on(due$, runDue);
  on(tab.wake$, runDue);
  on(tab.wake$, arm);
  on(reader.expired$, notice);
  on(reader.upgrades$, upgradeSaver(graph, stamps, pack, report));
  on(reader.invalid$, ({ slot, record }) => remove(slot.scope, [record], 'delete'));
  on(savers.full$, (storage) => sizeLimit.announce('full', identities.active, storage));
  const sweep$ = savers.loaded$.pipe(
    filter(({ arrivals }) => arrivals.length > 0),
    exhaustMap(() => after(SWEEP_DELAY)),
  );
  on(sweep$, () => sweep().then(() => savers.all.forEach((saver) => saver.tidy?.())));

  // From streams to the app
  const { identity$ } = identities;
  const { status$, ready$, update } = watchStatus(savers, defer);
  const loading = new Promise<void>((complete) => ready$.subscribe({ complete }));
  const ready = (): Promise<void> => loading;
  const events$ = reporter.eventsWith(graph.changes$.pipe(changeEvents(reader, noteRead, clock, spaces, slotAt, identities)), arm);
  on(savers.changed$, update);
  on(ready$, () => change(() => graph.stopWaiting()));
  on(clock.state$.pipe(skip(1)), (state) => defer(() => clock$.next(state)));

  // The calls, and what add-ons get besides
  const guard = createGuard(rounds, reporter, isDestroyed, identity$);
  const services: Services = {
    report,
    sync,
    isBrowser,
    time,
    keyChanges$,
    resealer,
    graph,
    wake$: new Observable((subscriber) => tab.wake$.subscribe(() => defer(() => subscriber.next()))),
    now: () => clock.now(),
    isTimeConfirmed: () => confirmedTime() > -Infinity && clock.state$.value.source === 'server',
    keyId: () => keyring.general?.id,
    catchUp: () => savers.catchUp(),
    warn,
    ready,
    flush,
    versions,
    deliver: defer,
  };
  const usage = (owner: Identity, storage: Storage): Usage => ({ backend: disks[storage].label, ...sizeLimit.usage(owner, storage) });
  const valueCalls = (from: View): ValueCalls =>
    attach(
      {
        ...readCalls(from, guard, reader, readValue, clock, usage, onInvalid),
        ...writeCalls(from, guard, write, clear, loadedScopes, cleanup),
        ...streamCalls(from, guard, watcher, clock),
        importData: importCall(from, guard, write, clock, log),
      },
      { view: from, services, collections },
    );
  const openSpace = (space: Space): void => {
    if (isEnding || !spaces.register(space)) return;
    change(() => {
      prune(space);
      adopt();
    });
  };
  const toSignIn = signInReader(guard, identities, accounts.take);
  const dataApi = dataApis(valueCalls, toSignIn, openSpace, warn);
  const collections: CollectionSupport = { guard, watcher, newId, spaces, dataApi };

  const stop = (): void => {
    clock.remember();
    running.unsubscribe();
    clock.stop();
    keyring.revoke();
    keysChanged();
  };
  const toComplete = [ready$, status$, identity$, clock$, keyChanges$, graph.changes$, reporter.events$];
  let destroyed: Promise<void> | undefined;
  let { deviceId } = settings;
  const switchTo = switcher(identities, keyring, cells, change, adopt, services);
  const data = dataApi(view);
  const activeDevice = (): string => (deviceId ??= tabSessionId(device.sessionStorage, names.of('memo', 'device')));
  const store = facade(view, activeDevice, {
    ...data,
    ...keyCalls(view, guard, keyring, rotate, keysChanged, adopt),
    ...identityCalls(view, guard, toSignIn, switchTo, erasing.erase),
    ...listenerCalls(view, guard, data),
    exclusive: exclusiveCall(view, guard, data, exclusive),
    setMaxSize: (size) =>
      guard.attempt(view, 'setMaxSize', undefined, false, () => {
        sizeLimit.maxBytes = parseSize(size);
        return true;
      }),
    events$,
    identity$: identity$.asObservable(),
    status$: status$.asObservable(),
    clock$: clock$.asObservable(),
    getServerTime: () => clock.serverTime(),
    ready,
    flush,
    destroy() {
      isEnding = true;
      return (destroyed ??= destroy(graph, savers, rounds, spill, stop, toComplete));
    },
  });

  change(() => {
    spaces.register(view.space);
    running.add(tab.start());
    // A server that prerenders a page may forbid reading the time, and has no clock to watch.
    if (isBrowser) clock.now();
    stampMemo.pull();
    generations.refreshAll();
    savers.all.forEach((saver) => saver.start?.());
    update();
  });
  clock.start();
  return store;
}
