import { Subject } from 'rxjs';
import { about, type Report, type StoreError } from '../../model/errors';
import type { Meta, Version } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import type { EntryState } from '../../model/types';
import type { Content } from '../../model/values/content';
import { LARGE } from '../../model/values/value-walk';
import type { Clock } from '../../platform/clock/clock';
import { fromContent } from '../entries/convert';
import type { OnInvalid, OnIssues } from '../entries/entry';
import { withDefaults } from '../entries/fill-defaults';
import { fold } from '../entries/fold';
import { migrate, type Versioned } from '../entries/migrate';
import { shownContent } from '../entries/validate';
import { lifeOf } from '../graph/life';
import { isLocked, type Slot } from './slot';
import type { Unpack } from './unpack';

export interface ReadResult {
  readonly state: EntryState;
  readonly record?: CurrentRecord | undefined;
  /** What is saved, once migrated. These three are there if the state is `present`. */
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

/** A value that a read has migrated or folded, to be saved in that form. Without one, it is gone. */
export interface Upgrade {
  readonly slot: Slot;
  readonly record: CurrentRecord;
  readonly saved: Versioned | undefined;
  readonly meta: Meta;
}

/** What came of opening one record with one slot's key and declaration, and what is left to do. */
interface Opened extends ReadResult {
  readonly slot: Slot;
  upgrade?: Upgrade | undefined;
  isReported?: boolean;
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
  readonly upgrades$ = new Subject<Upgrade>();
  /** Records that fail their schema, where `onInvalid` is `'clear'`. */
  readonly invalid$ = new Subject<{ slot: Slot; record: CurrentRecord }>();
  /** Values that a read has found expired, perhaps before their timer, as after sleep. */
  readonly expired$ = new Subject<Slot>();
  readonly #options: ReaderOptions;
  #opened = new WeakMap<CurrentRecord, Opened>();

  constructor(options: ReaderOptions) {
    this.#options = options;
  }

  read(slot: Slot, options?: ReadOptions): ReadResult {
    const { scope, key, entry } = slot;
    const { clock, report, onInvalid } = this.#options;
    let record = entry?.retired ? undefined : scope.valueAt(key);
    if (record?.kind === 'patch') record = this.#foldFirst(slot, record, options);
    if (!record) return { state: scope.isCertain(key) ? 'absent' : 'loading' };
    if (lifeOf(record, clock) !== 'live') {
      this.expired$.next(slot);
      return { state: 'expired', record };
    }

    const opened = this.open(slot, record, options);
    const { error } = opened;
    if (error && !opened.isReported) {
      opened.isReported = true;
      report(error);
    }
    if (scope.loading) return opened;
    if (opened.upgrade) this.#upgrade(opened, opened.upgrade);
    const clears = (options?.onInvalid ?? entry?.onInvalid ?? onInvalid) === 'clear';
    if (clears && error?.code === 'validation-failed') this.invalid$.next({ slot, record });
    return opened;
  }

  /** The slot's saved value, if it takes no work to get. */
  peek({ scope, key, secret }: Slot): Content | undefined {
    const record = scope.valueAt(key);
    return typeof record?.payload === 'object'
      ? record.payload.contentFor(secret?.id)
      : record && this.#opened.get(record)?.saved;
  }

  /** Whether a default must leave the slot alone. A patch may have removed a field from nothing. */
  isTaken(slot: Slot): boolean {
    const held = slot.scope.valueAt(slot.key);
    if (!held || lifeOf(held, this.#options.clock) === 'gone') return false;
    return held.kind !== 'patch' || this.open(slot, held).state !== 'absent';
  }

  /** Drops every opened value. */
  forget(): void {
    this.#opened = new WeakMap();
  }

  /** Only folding tells which patches count, and so which lifetime does. */
  #foldFirst(slot: Slot, record: CurrentRecord, options?: ReadOptions): CurrentRecord | undefined {
    const opened = this.open(slot, record, options);
    const { upgrade } = opened;
    const isLive = (meta: Meta): boolean =>
      lifeOf({ ...record, meta }, this.#options.clock) === 'live';
    if (upgrade && (isLive(record.meta) || isLive(upgrade.meta))) this.#upgrade(opened, upgrade);
    return slot.scope.valueAt(slot.key);
  }

  #upgrade(opened: Opened, upgrade: Upgrade): void {
    opened.upgrade = undefined;
    this.upgrades$.next(upgrade);
  }

  /** The value of a record, live or not. It neither reports nor saves anything. */
  open(slot: Slot, record: CurrentRecord, options?: ReadOptions): Opened {
    if (isLocked(slot)) return { state: 'locked', record, slot };
    const { scope, key, entry, secret } = slot;
    const known = this.#opened.get(record);
    const isSameSlot = known?.slot.secret === secret && known?.slot.entry === entry;
    if (known && isSameSlot && !(options?.onIssues && known.error)) return known;

    let opened: Opened;
    try {
      opened = this.#decode(slot, record, options?.onIssues ?? this.#options.onIssues);
    } catch (cause) {
      const error = about(`${scope.address.boundary} entry`, key, cause);
      opened = { state: 'unreadable', record, slot, error };
    }
    // Opening a small plain record again costs less than the memory to keep it.
    const { saved } = opened;
    const isCheap =
      !entry &&
      record.kind !== 'patch' &&
      saved &&
      saved.size < LARGE &&
      (typeof record.payload === 'object'
        ? record.payload.contentFor(secret?.id) === saved
        : !options?.keep && !secret);
    if (!isCheap) this.#opened.set(record, opened);
    return opened;
  }

  #decode(slot: Slot, record: CurrentRecord, onIssues: OnIssues | undefined): Opened {
    const { entry, key } = slot;
    const { unpack, report } = this.#options;
    if (!entry && record.kind !== 'patch') {
      const saved = unpack(record, slot);
      saved.decode();
      return { state: 'present', record, slot, saved, shown: saved, version: record.meta.version };
    }

    const found =
      record.kind === 'patch'
        ? fold(
            record,
            entry,
            (layer) => unpack(layer, slot),
            (error) => report(about('Entry', key, error)),
            onIssues,
          )
        : { content: unpack(record, slot), version: record.meta.version, meta: record.meta };
    const migrated = found && migrate(entry, found);
    const isOutdated = (migrated !== found && !migrated?.isPartial) || record.kind === 'patch';
    const meta = found?.meta ?? record.meta;
    const upgrade = isOutdated ? { slot, record, saved: migrated, meta } : undefined;
    if (!migrated) return { state: 'absent', slot, upgrade };

    const saved = withDefaults(entry, migrated.content);
    // A value put together before loading may lack fields that the saved one will bring.
    const shown = record.isGuess ? saved : shownContent(entry, saved, onIssues);
    if (entry?.codec) fromContent(entry, shown);
    else shown.decode();
    return { state: 'present', record, slot, saved, shown, version: migrated.version, upgrade };
  }
}
