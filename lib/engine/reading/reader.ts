import { Subject } from 'rxjs';
import { about, StoreError, type Report } from '../../model/errors';
import type { Edit } from '../../model/format/edit-text';
import { hasEdits } from '../../model/format/layers';
import type { Meta, StoredRecord, Version } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import type { EntryState } from '../../model/types';
import type { Content } from '../../model/values/content';
import { LARGE } from '../../model/values/value-walk';
import type { Clock } from '../../platform/clock/clock';
import { fromContent } from '../entries/convert';
import type { OnInvalid, OnIssues } from '../entries/entry';
import { withDefaults } from '../entries/fill-defaults';
import { migrate } from '../entries/migrate';
import type { Made, Outcome } from '../entries/outcome';
import { shownContent } from '../entries/validate';
import { lifeOf } from '../graph/life';
import { foldOf, type Fold } from './fold';
import { Replay } from './replay';
import { isLocked, isSameSlot, type Slot } from './slot';
import type { Unpack } from './unpack';

export interface ReadResult {
  readonly state: EntryState;
  readonly record?: CurrentRecord | undefined;
  /** What is saved, once migrated. These four are there if the state is `present`. */
  readonly stored?: Content | undefined;
  /** The same with `fillDefaults` applied. */
  readonly saved?: Content | undefined;
  readonly version?: Version | undefined;
  /** What reads give. It differs from `saved` where a schema transforms. */
  readonly shown?: Content | undefined;
  readonly error?: StoreError | undefined;
}

export interface ReadOptions {
  readonly onInvalid?: OnInvalid | undefined;
  readonly onIssues?: OnIssues | undefined;
  /** For a caller that will be back: keeps even a small value decoded. */
  readonly keep?: boolean;
}

export const KEEP: ReadOptions = { keep: true };

const LOST_EDIT = new StoreError('damaged', 'One of its saved edits is lost.');

/** What came of opening one record with one slot's key and declaration, and what is left to do. */
interface Opened extends ReadResult {
  readonly slot: Slot;
  upgrade?: Fold | undefined;
  /** Faults that have yet to be reported. */
  unreported?: readonly StoreError[] | undefined;
}

export interface ReaderOptions {
  readonly clock: Clock;
  readonly unpack: Unpack;
  readonly report: Report;
  readonly onInvalid: OnInvalid;
  readonly onIssues: OnIssues | undefined;
}

/** Turns records into values. It never throws, and reports each unreadable record once. */
export class Reader {
  /** Emits when every opened value is to be dropped. */
  readonly forgot$ = new Subject<void>();
  /** Values that must be saved in another form at once, as after a migration. */
  readonly upgrades$ = new Subject<Fold>();
  /** Records that fail their schema, where `onInvalid` is `'clear'`. */
  readonly invalid$ = new Subject<{ slot: Slot; record: CurrentRecord }>();
  /** Values that a read has found expired, perhaps before their timer, as after sleep. */
  readonly expired$ = new Subject<Slot>();
  readonly #options: ReaderOptions;
  readonly #replay: Replay;
  /** By record. For a value with edits, by their outcome, which is kept only for the latest few. */
  #opened = new WeakMap<CurrentRecord | Outcome, Opened>();
  readonly #reported = new WeakSet<StoredRecord>();

  constructor(options: ReaderOptions) {
    this.#options = options;
    this.#replay = new Replay((record, slot) => this.#contentOf(record, slot));
  }

  read(slot: Slot, options?: ReadOptions): ReadResult {
    const { scope, key, entry } = slot;
    const { clock, report, onInvalid } = this.#options;
    let record = entry?.retired ? undefined : scope.valueAt(key);
    let edited = record && hasEdits(record) ? this.open(slot, record, options) : undefined;
    if (edited?.upgrade) {
      this.settleLifetime(slot, options);
      record = scope.valueAt(key);
      edited = undefined;
    }
    if (!record) return { state: scope.isCertain(key) ? 'absent' : 'loading' };
    if (lifeOf(record, clock) !== 'live') {
      this.expired$.next(slot);
      return { state: 'expired', record };
    }

    const opened = edited ?? this.open(slot, record, options);
    const { error, unreported } = opened;
    opened.unreported = undefined;
    unreported?.forEach(report);
    if (scope.loading) return opened;
    if (opened.upgrade) this.#upgrade(opened, opened.upgrade);
    const clears = (options?.onInvalid ?? entry?.onInvalid ?? onInvalid) === 'clear';
    if (clears && error?.code === 'validation-failed') this.invalid$.next({ slot, record });
    return opened;
  }

  /** The slot's saved value, if it takes no work to get. */
  peek(slot: Slot): Content | undefined {
    const record = slot.scope.valueAt(slot.key);
    if (!record) return undefined;
    if (hasEdits(record)) return this.#replay.knownOutcomeAt(slot, record)?.held?.content;
    return typeof record.payload === 'object'
      ? record.payload.contentFor(slot.secret?.id)
      : this.#opened.get(record)?.saved;
  }

  /** Whether a default must leave the slot alone. A patch may have removed a field from nothing. */
  isTaken(slot: Slot): boolean {
    const held = slot.scope.valueAt(slot.key);
    if (!held || lifeOf(held, this.#options.clock) === 'gone') return false;
    return !hasEdits(held) || this.open(slot, held).state !== 'absent';
  }

  /** Drops every opened value. */
  forget(): void {
    this.#opened = new WeakMap();
    this.#replay.forget();
    this.forgot$.next();
  }

  /** A dropped patch must not change its value's lifetime. If one has, this saves the true outcome. */
  settleLifetime(slot: Slot, options?: ReadOptions): void {
    const record = slot.scope.valueAt(slot.key);
    if (!record || !hasEdits(record) || slot.entry?.retired) return;
    const opened = this.open(slot, record, options);
    const { upgrade, unreported } = opened;
    const isLive = (meta: Meta): boolean =>
      lifeOf({ ...record, meta }, this.#options.clock) === 'live';
    if (!upgrade || !(isLive(record.meta) || isLive(upgrade.meta))) return;
    opened.unreported = undefined;
    unreported?.forEach(this.#options.report);
    this.#upgrade(opened, upgrade);
  }

  /** Throws if the value below the edits cannot be read. */
  outcomeAt(slot: Slot, top: CurrentRecord): Outcome {
    return this.#replay.outcomeAt(slot, top);
  }

  editIn(record: StoredRecord, slot: Slot): Edit | undefined {
    return this.#replay.editIn(record, slot);
  }

  remember(record: StoredRecord, slot: Slot, made: Made): void {
    this.#replay.remember(record, slot, made);
  }

  #upgrade(opened: Opened, upgrade: Fold): void {
    opened.upgrade = undefined;
    this.upgrades$.next(upgrade);
  }

  /** The value of a record, live or not. It neither reports nor saves anything. */
  open(slot: Slot, record: CurrentRecord, options?: ReadOptions): Opened {
    if (isLocked(slot)) return { state: 'locked', record, slot };
    const onIssues = options?.onIssues ?? this.#options.onIssues;
    const isKnown = (known: Opened | undefined): known is Opened =>
      !!known && isSameSlot(known.slot, slot) && !(options?.onIssues && known.error);
    const known = this.#opened.get(record);
    if (isKnown(known)) return known;

    let outcome: Outcome | undefined;
    let opened: Opened;
    try {
      outcome = hasEdits(record) ? this.#replay.outcomeAt(slot, record, onIssues) : undefined;
      const ofOutcome = outcome && this.#opened.get(outcome);
      if (isKnown(ofOutcome)) return ofOutcome;
      opened = this.#decode(slot, record, outcome, onIssues);
    } catch (cause) {
      const error = about(`${slot.scope.address.boundary} entry`, slot.key, cause);
      opened = { state: 'unreadable', record, slot, error, unreported: [error] };
    }
    if (outcome ?? !isCheapToOpen(opened, options)) this.#opened.set(outcome ?? record, opened);
    return opened;
  }

  #decode(
    slot: Slot,
    record: CurrentRecord,
    outcome: Outcome | undefined,
    onIssues: OnIssues | undefined,
  ): Opened {
    const { entry } = slot;
    const { meta } = record;
    const found = outcome
      ? outcome.held
      : { content: this.#options.unpack(record, slot), version: meta.version, meta };
    const migrated = found && migrate(entry, found);
    const isOutdated = migrated !== found && !migrated?.isPartial;
    const isMisleading = !!outcome && (!found || found.meta.expiry !== meta.expiry);
    const upgrade =
      isOutdated || isMisleading
        ? { ...(outcome ? foldOf(slot, record, outcome) : { slot, record, meta }), saved: migrated }
        : undefined;
    if (!migrated) {
      return { state: 'absent', slot, upgrade, unreported: this.#newFaults(slot, outcome) };
    }

    const { content: stored, version } = migrated;
    const saved = withDefaults(entry, stored);
    // A value put together before loading may lack fields that the saved one will bring.
    const shown = record.isGuess ? saved : shownContent(entry, saved, onIssues);
    if (entry?.codec) fromContent(entry, shown);
    else shown.decode();
    const unreported = this.#newFaults(slot, outcome);
    return { state: 'present', record, slot, stored, saved, shown, version, upgrade, unreported };
  }

  /** Whoever reads first reports a dropped write. A conflict, though, is for its own tab to report. */
  #newFaults({ key }: Slot, outcome: Outcome | undefined): StoreError[] | undefined {
    if (!outcome) return undefined;
    const { dropped, aboveLost } = outcome;
    if (dropped.length === 0 && !aboveLost) return undefined;
    const faults = aboveLost ? [...dropped, { record: aboveLost, error: LOST_EDIT }] : dropped;
    return faults.flatMap(({ record, error }) => {
      if (error.code === 'conflict' || this.#reported.has(record)) return [];
      this.#reported.add(record);
      return about('Entry', key, error);
    });
  }

  /** Spares decoding a value again for its first edit. */
  #contentOf(record: StoredRecord, slot: Slot): Content {
    const known = this.#opened.get(record);
    const isAsSaved =
      known && isSameSlot(known.slot, slot) && known.version === record.meta.version;
    return (isAsSaved ? known.stored : undefined) ?? this.#options.unpack(record, slot);
  }
}

/** Opening a small plain record again costs less than the memory to keep it. */
function isCheapToOpen({ slot, record, saved }: Opened, options: ReadOptions | undefined): boolean {
  if (slot.entry || !record || !saved || saved.size >= LARGE) return false;
  return typeof record.payload === 'object'
    ? record.payload.contentFor(slot.secret?.id) === saved
    : !options?.keep && !slot.secret;
}
