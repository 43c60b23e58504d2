// The one place where the parts of a store are built and connected. Each is built from parts that
// stand above it here, and tells those below through a stream.
import { BehaviorSubject, exhaustMap, filter, merge, NEVER, Observable, skip, Subject, Subscription } from 'rxjs';
import type { AnyContextStore, Usage } from '../api';
import { Generations } from '../backends/generations';
import { ItemNames } from '../backends/item-names';
import { Notes } from '../backends/notes';
import { Keyring } from '../crypto/keyring';
import { Sealer } from '../crypto/sealer';
import type { WarnOfOption } from '../entries/declare';
import { nestedSpace, Spaces } from '../entries/spaces';
import { createAccounts } from '../features/accounts';
import { adopter } from '../features/adoption';
import { changeEvents } from '../features/change-events';
import { exclusiveRunner } from '../features/exclusive';
import { startExpiry } from '../features/expiry';
import { createHousekeeping, folder } from '../features/housekeeping';
import { followKeys } from '../features/key-changes';
import { keyRotator } from '../features/rotation';
import { SizeLimit } from '../features/size-limit';
import { upgradeSaver } from '../features/upgrades';
import { Graph, type Records } from '../graph/graph';
import { Identities } from '../graph/identities';
import { Rounds } from '../graph/rounds';
import type { Scope } from '../graph/scope';
import type { Device, Memo } from '../model/device';
import { StoreError } from '../model/errors';
import type { Storage } from '../model/places';
import type { StoredRecord } from '../model/record';
import { Stamps } from '../model/stamp';
import type { Identity } from '../model/types';
import { optionChecker } from '../model/unknown-options';
import { SDK_VERSION } from '../model/version';
import { Reader } from '../reading/reader';
import type { SlotAt } from '../reading/slot';
import { undeclaredVersions } from '../reading/undeclared-versions';
import { unpacker } from '../reading/unpack';
import { View } from '../reading/view';
import { createWatcher } from '../reading/watcher';
import { openDisks } from '../saving/disks';
import { whileSpillable } from '../saving/pace';
import { packer } from '../saving/payload';
import { createSafeguard } from '../saving/safeguard';
import { Savers } from '../saving/savers';
import { StampMemo } from '../saving/stamp-memo';
import { Tab } from '../saving/tab';
import { EarlyWrites } from '../writing/early-writes';
import type { Edit } from '../writing/edit';
import { createRemovals } from '../writing/removals';
import { createWriter } from '../writing/writer';
import { dataApi, type DataApiOptions } from './calls/data-api';
import { createGuard } from './calls/guard';
import { switcher } from './calls/identity';
import { destroy } from './destroy';
import { tabSessionId } from './device-id';
import { facade } from './facade';
import { confirmedTimeOf, makeClock } from './make-clock';
import { Reporter } from './reporter';
import { attach, type CollectionSupport, type Services } from './services';
import { toSettings, type Settings } from './settings';
import { watchStatus } from './status';

const SWEEP_DELAY = 3000;

/** `settling$` lets a test device end the wait of a paced save. */
export function createStore(
  options: unknown,
  deviceFor: (settings: Settings) => Device,
  settling$: Observable<unknown> = NEVER,
): AnyContextStore {
  // There is no log yet, so warnings about the options wait.
  const warnings: Parameters<WarnOfOption>[] = [];
  let warnOfOption: WarnOfOption = (...warning) => void warnings.push(warning);
  const settings = toSettings(options, (...warning) => warnOfOption(...warning));
  const { name, appName, appVersion, entries, strict, defaultStorage, defaultTtl, sync } = settings;
  const { compression, cipher, maxSize, onFull, onInvalid, onValidationError: onIssues } = settings;
  const device = deviceFor(settings);
  const { time, isBrowser } = device;
  const { after, monotonic } = time;
  const running = new Subscription();
  const on = <T>(stream$: Observable<T>, work: (value: T) => unknown): void => running.add(stream$.subscribe(work));
  let isEnding = false;
  const isDestroyed = (): boolean => isEnding;

  // Telling the app, and time
  const rounds = new Rounds(device.inApp);
  const { change } = rounds;
  const reporter = new Reporter(rounds, settings.onLog);
  const { report, warn, emit } = reporter;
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
  const identities = new Identities(rounds);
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
  const { readValue, noteRead, versionRead } = undeclaredVersions(reader, warn);
  const watcher = createWatcher(graph, readValue, report);
  const isTaken = (scope: Scope, key: string): boolean => reader.isTaken(slotAt(scope, key));
  const early = new EarlyWrites({ graph, stamps, monotonic, isTaken, report });

  // Saving
  const tab = new Tab({ device, name, names, generations, change });
  const hurry$ = new Subject<void>();
  const savers = new Savers({
    disks,
    names,
    notes,
    generations,
    time,
    newId,
    change,
    report,
    confirmedTime,
    pacing: whileSpillable(notes, names.of('memo', 'room'), () => tab.mayVanish, merge(hurry$, tab.leaving$, settling$)),
    recordsAt: (address) => change(() => scopeAt(address).records),
    hasEarlyWrites: (storages) => early.has(storages),
  });
  const flush = (): Promise<boolean> => savers.flush();
  const accounts = createAccounts({
    generations,
    identities,
    keyring,
    graph,
    early,
    savers,
    disks,
    stamps,
    stampMemo,
    tab,
    rounds,
    emit,
    now: time.now,
  });
  const save = ({ scope: { address }, records }: Records): void =>
    savers.save({ address, generation: accounts.generationOf(address.user), records });
  const { beforeWrite, afterWrite, afterSave, spill } = createSafeguard(stampMemo, tab, () => {
    early.spill(tab.hasLeft).forEach(save);
    savers.each((saver) => saver.spill?.());
  });

  // Writing, with the two features that a write can set off
  const origin = { appName, appVersion, sdkVersion: SDK_VERSION };
  const pack = packer(sealer, compression, !!cipher);
  const { remove, clear } = createRemovals({ graph, early, clock, stamps, origin, beforeWrite });
  const fold = folder(reader, spaces, slotAt);
  const {
    runDue,
    arm,
    catchUp: endOverdue,
    review,
    notice,
    subscription,
  } = startExpiry({ graph, rounds, clock, clock$, after, stamps, remove, fold });
  const sizeLimit = new SizeLimit({ maxSize, onFull, scopes, removeExpired: runDue, remove, emit });
  const prepare = (edits: readonly Edit[]): void => {
    // This may run the app's request for the time, which must not meet a half-done write.
    if (settings.timeServerUrls.length > 0) clock.now();
    beforeWrite();
    endOverdue();
    for (const edit of edits) {
      accounts.requireUnerased(edit);
      savers.recheck(edit.slot.scope.address, edit.slot.key);
    }
  };
  const limit = sizeLimit.step();
  const write = createWriter({ prepare, reader, readValue, versionRead, onIssues, warn, clock, stamps, origin, pack, limit, graph, early });

  // The other features
  const { cleanup, prune, sweep } = createHousekeeping({ loadedScopes, spaces, rounds, time, review, remove, clear, fold, isDestroyed });
  const views = (): View[] => spaces.all().map((space) => view.with(space));
  const adopt = adopter({ views, notes, names, disks, reader, write, flush, report, warn, now: time.now });
  const pending = (): StoredRecord[] => [...savers.unsaved().flatMap(({ records }) => records), ...early.records()];
  const { keyChanges$, keysChanged } = followKeys({ graph, reader, rounds, pending });
  const [rotate, resealer] = keyRotator({ keyring, sealer, graph, savers, reader, stamps, rounds, slotAt, keysChanged });
  const exclusive = exclusiveRunner({ storeName: name, device, savers, tab, hurry: () => hurry$.next(), isDestroyed, warn });

  // From memory to the disks
  on(graph.batches$, (batch) => {
    save(batch);
    if (disks[batch.scope.address.storage].saves) afterWrite();
  });
  on(early.added$, afterWrite);
  on(savers.saved$, afterSave);
  on(tab.leaving$, spill);
  on(tab.leaving$, () => clock.remember());

  // From the disks and other tabs to memory
  on(savers.loaded$, ({ storages, arrivals }) => {
    if (savers.isLoaded) accounts.loaded();
    graph.load(storages, arrivals);
    // An adopted item is saved data too, which early writes must land on.
    adopt();
    early.replay(write);
    // A replayed write may have been made with a key that has been revoked since.
    if (keyring.current.length === 0) keysChanged();
    runDue();
    spaces.all().forEach(prune);
  });
  on(savers.arrivals$, (arrivals) => graph.receive(arrivals));
  on(savers.arrivals$, endOverdue);
  on(savers.gone$, ({ address, record }) => graph.forget(address, record));
  on(tab.entryChanged$, (item) => savers.each((saver) => saver.itemChanged?.(item, sync)));
  if (sync) on(tab.hint$, () => savers.catchUp());
  on(generations.erased$, (erasure) =>
    change(() => {
      accounts.forget(erasure);
      keysChanged();
    }),
  );

  // From streams to the features
  running.add(subscription);
  on(tab.wake$, runDue);
  on(reader.expired$, notice);
  on(reader.upgrades$, upgradeSaver({ graph, stamps, pack, report }));
  on(reader.invalid$, ({ slot, record }) => remove(slot.scope, [record], 'delete'));
  on(savers.full$, (storage) => sizeLimit.announce('full', identities.active, storage));
  const found$ = savers.loaded$.pipe(filter(({ arrivals }) => arrivals.length > 0));
  on(found$.pipe(exhaustMap(() => after(SWEEP_DELAY))), () => sweep().then(() => savers.each((saver) => saver.tidy?.())));

  // From streams to the app
  const { identity$ } = identities;
  const { status$, ready$, update } = watchStatus(savers, rounds);
  const ready = new Promise<void>((complete) => ready$.subscribe({ complete }));
  const events$ = reporter.eventsWith(graph.changes$.pipe(changeEvents({ reader, noteRead, clock, spaces, slotAt, identities })), arm);
  on(savers.changed$, update);
  on(ready$, () => change(() => graph.stopWaiting()));
  on(clock.state$.pipe(skip(1)), (state) => rounds.defer(() => clock$.next(state)));

  // The calls, and what add-ons get besides
  const guard = createGuard(rounds, reporter, isDestroyed);
  const identity = { guard, identities, take: accounts.take };
  const streams = { guard, watcher, clock, alive$: identity$ };
  const services: Services = {
    report,
    sync,
    isBrowser,
    monotonic,
    after,
    keyChanges$,
    resealer,
    batches$: graph.batches$,
    changes$: graph.changes$,
    wake$: new Observable((subscriber) => tab.wake$.subscribe(() => rounds.defer(() => subscriber.next()))),
    now: () => clock.now(),
    isTimeConfirmed: () => confirmedTime() > -Infinity && clock.state$.value.source === 'server',
    keyId: () => keyring.generalId,
    catchUp: () => savers.catchUp(),
    warn: (code, message) => reporter.log(new StoreError(code, message), 'warn'),
    checkOptions: optionChecker(warn),
    deviceNow: time.now,
    deliver: (work) => rounds.defer(work),
  };
  const collections: CollectionSupport = {
    ...streams,
    newId,
    read: readValue,
    open(parent, collection) {
      const space = nestedSpace(parent.space, collection, null);
      spaces.register(space);
      return dataApi(parent.with(space), calls);
    },
  };
  const usage = (owner: Identity, storage: Storage): Usage => ({ backend: disks[storage].label, ...sizeLimit.usage(owner, storage) });
  const calls: DataApiOptions = {
    reads: { guard, reader, readValue, clock, usage, onInvalid },
    writes: { guard, write, clear, loadedScopes, cleanup },
    imports: { guard, write, clock, log: (error) => reporter.log(error) },
    streams,
    identity,
    attach: (api, from) => attach(api, { view: from, services, collections }),
    open(space) {
      if (isEnding || !spaces.register(space)) return;
      change(() => {
        prune(space);
        adopt();
      });
    },
  };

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
  const switchTo = switcher({ identities, keyring, cells, rounds, adopt });
  const store = facade({
    view,
    guard,
    identity,
    exclusive,
    data: dataApi(view, calls),
    keys: { guard, keyring, rotate, keysChanged, adopt },
    switchTo: (to) => change(() => switchTo(services.beforeSwitch ? { ...to, subject: services.beforeSwitch(to) } : to)),
    erase: accounts.erase,
    deviceId: () => (deviceId ??= tabSessionId(device.sessionStorage, names.of('memo', 'device'))),
    setMaxBytes: (bytes) => (sizeLimit.maxBytes = bytes),
    direct: {
      events$,
      identity$: identity$.asObservable(),
      status$: status$.asObservable(),
      clock$: clock$.asObservable(),
      getServerTime: () => clock.serverTime(),
      ready: () => ready,
      flush,
      destroy() {
        isEnding = true;
        return (destroyed ??= destroy({ graph, savers, rounds, spill, stop, streams: toComplete }));
      },
    },
  });

  change(() => {
    warnOfOption = (message, topic) => warn('invalid-argument', message, topic);
    for (const warning of warnings) warnOfOption(...warning);
    spaces.register(view.space);
    running.add(tab.start());
    // A server that prerenders a page may forbid reading the time, and has no clock to watch.
    if (isBrowser) clock.now();
    stampMemo.pull();
    generations.refreshAll();
    savers.each((saver) => saver.start?.());
    update();
  });
  clock.start?.();
  return store;
}
