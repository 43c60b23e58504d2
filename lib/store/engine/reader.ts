import { lifeOf } from '../../clock/clock';
import { fromText } from '../../entries/convert';
import type { OnInvalid, OnIssues } from '../../entries/entry';
import { fold } from '../../entries/fold';
import { migrate, type Versioned } from '../../entries/migrate';
import { shownText } from '../../entries/validate';
import { decodeValue, type Decoded } from '../../model/codec';
import type { StoreError } from '../../model/errors';
import type { Winner } from '../../model/record-set';
import type { EntryState } from '../../model/types';
import type { Unpack } from '../../pipeline/unpack';
import type { Core } from '../core';
import { about } from './reporter';
import { isEncrypted, isLocked, type Slot } from './slot';

export interface Reading {
  readonly state: EntryState;
  readonly record?: Winner;
  /** A fresh copy, or the `held` value. */
  readonly value?: unknown;
  /** The value, encoded. */
  readonly text?: string | undefined;
  /** What is saved. It differs from `text` where a schema transforms. */
  readonly saved?: Versioned | undefined;
  readonly error?: StoreError | undefined;
}

export interface ReadSettings {
  readonly onInvalid?: OnInvalid | undefined;
  readonly onIssues?: OnIssues | undefined;
  /** For a caller that can do with a frozen value, and may have this one already. */
  readonly held?: Decoded | undefined;
}

/** What came of opening one record with one key and one declaration. */
interface Verdict extends Pick<Slot, 'secret' | 'entry'> {
  saved?: Versioned | undefined;
  text?: string | undefined;
  /** Whether `saved` is newer than the record, after a migration or a fold. */
  outdated?: boolean;
  error?: StoreError;
  reported?: boolean;
}

/** Turns records into values. It never throws, and reports each unreadable record once. */
export class Reader {
  readonly #core: Core;
  readonly #unpack: Unpack;
  #verdicts = new WeakMap<Winner, Verdict>();

  constructor(core: Core, unpack: Unpack) {
    this.#core = core;
    this.#unpack = unpack;
  }

  read(slot: Slot, settings?: ReadSettings): Reading {
    const { scope, key, entry } = slot;
    const record = entry?.retired ? undefined : scope.valueAt(key);
    if (!record) return { state: scope.isCertain(key) ? 'absent' : 'loading' };
    if (lifeOf(record, this.#core.clock) !== 'live') {
      this.#core.expiry.notice(scope, key);
      return { state: 'expired', record };
    }
    const plain = readPlain(slot, record, settings?.held);
    if (plain) return plain;
    const reading = this.open(slot, record, settings);
    const verdict = this.#verdicts.get(record);
    if (verdict && reading.state !== 'locked') {
      this.#actOn(verdict, slot, record, settings?.onInvalid);
    }
    return reading;
  }

  /** The value of a record, live or not. It neither reports nor saves anything. */
  open(slot: Slot, record: Winner, { onIssues, held }: ReadSettings = {}): Reading {
    if (isLocked(slot)) return { state: 'locked', record };
    const { entry, secret, key, scope } = slot;
    let verdict = this.#verdicts.get(record);
    const isKnown =
      verdict?.secret === secret && verdict?.entry === entry && !(onIssues && verdict?.error);
    if (!verdict || !isKnown) verdict = { secret, entry };
    try {
      if (!verdict.error && !('saved' in verdict)) this.#judge(verdict, slot, record, onIssues);
      const { text, saved, error } = verdict;
      if (error) return { state: 'unreadable', record, error };
      return text === undefined
        ? { state: 'absent' }
        : { state: 'present', record, text, saved, value: fromText(entry, text, held) };
    } catch (error) {
      verdict.error = about(`${scope.address.boundary} entry`, key, error);
      verdict.outdated = false;
      this.#verdicts.set(record, verdict);
      return { state: 'unreadable', record, error: verdict.error };
    }
  }

  /** Whether a default must leave the slot alone. A patch may have removed a field from nothing. */
  isTaken(slot: Slot): boolean {
    const held = slot.scope.valueAt(slot.key);
    if (!held || lifeOf(held, this.#core.clock) === 'gone') return false;
    return held.kind !== 'patch' || this.open(slot, held).state !== 'absent';
  }

  /** What a caller gets for a reading: the value, or else the entry's default. */
  shown(reading: Reading | undefined, entry: Slot['entry']): Pick<Reading, 'value' | 'text'> {
    if (reading?.state === 'present') return reading;
    try {
      return { text: entry?.defaultText, value: fromText(entry, entry?.defaultText) };
    } catch (error) {
      this.#core.reporter.report(about('The default of', entry?.key, error));
      return {};
    }
  }

  /** Drops all plaintext. */
  forget(): void {
    this.#verdicts = new WeakMap();
  }

  #judge(
    verdict: Verdict,
    { scope, key, entry, secret }: Slot,
    record: Winner,
    callOnIssues?: OnIssues,
  ): void {
    const { reporter, settings } = this.#core;
    const onIssues = callOnIssues ?? settings.onValidationError;
    const textOf = (layer: Winner): string => this.#unpack(layer, scope.address, secret);
    const report = (error: StoreError): void => reporter.report(about('Entry', key, error));
    const found =
      record.kind === 'patch'
        ? fold(record, { entry, textOf, report, onIssues })
        : { text: textOf(record), version: record.meta.version };
    const saved = found && migrate(entry, found);
    // A value put together before loading may lack fields that the saved one will bring.
    const checked = scope.provisional.has(key) ? undefined : entry;
    verdict.text = saved && shownText(checked, saved.text, onIssues);
    verdict.saved = saved;
    verdict.outdated = saved !== found || record.kind === 'patch';
    // A plain record is its own text, and remembering that would only cost memory.
    if (entry || verdict.text !== record.payload) this.#verdicts.set(record, verdict);
  }

  #actOn(verdict: Verdict, slot: Slot, record: Winner, onInvalid: OnInvalid | undefined): void {
    const { reporter, settings, writer, ledger } = this.#core;
    const { error } = verdict;
    if (error && !verdict.reported) {
      verdict.reported = true;
      reporter.report(error);
    }
    if (slot.scope.loading) return;
    if (verdict.outdated) {
      verdict.outdated = false;
      // Strings have no order: the other tab may be the newer one, and would migrate it back.
      const isUnordered = [record.meta, slot.entry].some((one) => typeof one?.version === 'string');
      if (!isUnordered || !ledger.received.has(record)) writer.rewrite(slot, record, verdict.saved);
    } else if (error?.code === 'validation-failed') {
      const policy = onInvalid ?? slot.entry?.onInvalid ?? settings.onInvalid;
      if (policy === 'clear') ledger.remove(slot.scope, [record], 'delete');
    }
  }
}

/** Most records are their own text, and need no verdict. */
function readPlain({ scope, entry }: Slot, record: Winner, held?: Decoded): Reading | undefined {
  const { kind, payload: text, meta } = record;
  if (entry || kind !== 'value' || text.startsWith('~') || isEncrypted(scope)) return undefined;
  try {
    const saved = { text, version: meta.version };
    return { state: 'present', record, text, saved, value: decodeValue(text, held) };
  } catch {
    // The long way names the damage, once.
    return undefined;
  }
}
