import { StoreError, toStoreError } from '../../model/errors';
import { decodePatch, type Edit, type PatchPayload } from '../../model/format/edit-text';
import {
  hasEdits,
  isLaterDefault,
  seenIn,
  writesIn,
  type CurrentRecord,
} from '../../model/format/layers';
import { isTombstone, type StoredRecord } from '../../model/format/record';
import type { Content } from '../../model/values/content';
import { afterEarlyPatches, type EarlyRecord } from '../entries/early-patches';
import type { OnIssues } from '../entries/entry';
import {
  after,
  afterEdit,
  startFrom,
  toConflict,
  VALUE_REMOVED,
  withDropped,
  withSkipped,
  type Made,
  type Outcome,
} from '../entries/outcome';
import { isSameSlot, type Slot } from './slot';

/** Another tab's edit mostly lands a few below the top, so every so many outcomes are kept there. */
const CHECKPOINT = 16;

interface Known {
  readonly slot: Slot;
  readonly outcome: Outcome;
  /** How many edits it took. */
  readonly height: number;
  /** False after a write from before loading, which is judged together with its neighbours. */
  readonly isResumable: boolean;
}

interface Opened {
  readonly edit?: Edit | undefined;
  readonly error?: unknown;
}

/**
 * Turns a key's stack of records into its value. It keeps what it has worked out for the top, so
 * that a further edit costs only itself.
 */
export class Replay {
  readonly #contentOf: (record: StoredRecord, slot: Slot) => Content;
  #known = new WeakMap<CurrentRecord, Known>();
  #made = new WeakMap<StoredRecord, { readonly slot: Slot; readonly made: Made }>();

  constructor(contentOf: (record: StoredRecord, slot: Slot) => Content) {
    this.#contentOf = contentOf;
  }

  /** Throws if the value below the edits cannot be read. */
  outcomeAt(slot: Slot, top: CurrentRecord, onIssues?: OnIssues): Outcome {
    const known = this.knownOutcomeAt(slot, top);
    if (known) return known;
    try {
      return this.#replay(slot, top, onIssues);
    } catch (error) {
      // The edits of a value that had expired before this one began need not be readable.
      const { own, below } = top.base ?? top;
      if (own?.meta.on !== undefined || !hasEdits(below)) throw error;
      return this.#replay(slot, top, onIssues, below);
    }
  }

  /** Starts from what is known, or else from the bottom, or from nothing above `ended`. */
  #replay(slot: Slot, top: CurrentRecord, onIssues?: OnIssues, ended?: CurrentRecord): Outcome {
    const levels: CurrentRecord[] = [];
    let from: CurrentRecord | undefined = top;
    for (; from && from !== ended && hasEdits(from); from = from.below) {
      if (this.#knownAt(from, slot)?.isResumable) break;
      levels.push(from);
    }
    levels.reverse();
    let { outcome, height } =
      from && from === ended
        ? { outcome: startFrom(undefined, writesIn(from)), height: 0 }
        : this.#startAt(from, levels[0], slot);
    // A default that was set before loading takes its turn among the patches.
    let waiting = from && levels[0] && isLaterDefault(from, levels[0]) ? from : undefined;
    let early: EarlyRecord[] = [];
    const addDefault = (record: StoredRecord): void => {
      early.push({ record, openDefault: () => this.#contentOf(record, slot) });
      waiting = undefined;
    };
    const applyEarly = (): void => {
      if (early.length > 0) outcome = afterEarlyPatches(outcome, early, slot.entry, onIssues);
      early = [];
    };

    for (const level of levels) {
      const own = level.own ?? level;
      if (waiting && !isLaterDefault(waiting, own)) addDefault(waiting);
      const made = this.#takeMade(own, slot);
      const opened: Opened = made ?? this.#tryToOpen(own, slot);
      if (own.meta.on === undefined && !opened.edit) {
        early.push({ record: own, openPatch: () => this.#open(own, slot).patch });
        continue;
      }
      applyEarly();
      outcome = opened.edit
        ? afterEdit(outcome, level, opened.edit, slot.entry, made)
        : afterUnopened(outcome, level, opened.error);
      if (!waiting) this.#keep(level, { slot, outcome, height: ++height, isResumable: true });
    }
    if (waiting) addDefault(waiting);
    if (early.length > 0) {
      applyEarly();
      this.#known.set(top, { slot, outcome, height, isResumable: false });
    }
    return outcome;
  }

  knownOutcomeAt(slot: Slot, top: CurrentRecord): Outcome | undefined {
    return this.#knownAt(top, slot)?.outcome;
  }

  /** The edit in a patch, if it has one and it can be opened. */
  editIn(record: StoredRecord, slot: Slot): Edit | undefined {
    return this.#tryToOpen(record, slot).edit;
  }

  /** Spares decoding this tab's new edit, and applying it a second time. */
  remember(record: StoredRecord, slot: Slot, made: Made): void {
    this.#made.set(record, { slot, made });
  }

  forget(): void {
    this.#made = new WeakMap();
    this.#known = new WeakMap();
  }

  #startAt(
    from: CurrentRecord | undefined,
    next: CurrentRecord | undefined,
    slot: Slot,
  ): Pick<Known, 'outcome' | 'height'> {
    if (!from) return { outcome: startFrom(undefined, [next?.floor ?? '']), height: 0 };
    const isBuiltOn = !isTombstone(from) && (!next || !!next.base);
    const known = isBuiltOn || hasEdits(from) ? this.#knownAt(from, slot) : undefined;
    if (known) return known;
    const { meta } = from;
    const held = isBuiltOn
      ? { content: this.#contentOf(from, slot), version: meta.version, meta }
      : undefined;
    // Damage must show here, and not as a fault of the first edit.
    held?.content.decode();
    const start = { slot, outcome: startFrom(held, seenIn(from)), height: 0, isResumable: true };
    if (held) this.#known.set(from, start);
    return start;
  }

  /** Only for a reader with the writer's encryption key: a pinned view may have another. */
  #takeMade(record: StoredRecord, slot: Slot): Made | undefined {
    const kept = this.#made.get(record);
    this.#made.delete(record);
    return kept && isSameSlot(kept.slot, slot) ? kept.made : undefined;
  }

  #knownAt(level: CurrentRecord, slot: Slot): Known | undefined {
    const known = this.#known.get(level);
    return known && isSameSlot(known.slot, slot) ? known : undefined;
  }

  /** Each outcome holds a copy of the lists along its edit's path, so few are kept. */
  #keep(level: CurrentRecord, known: Known): void {
    this.#known.set(level, known);
    const { height } = known;
    if (level.below && (height - 1) % CHECKPOINT !== 0) this.#known.delete(level.below);
    if (height % CHECKPOINT !== 0 || height <= 2 * CHECKPOINT) return;
    let old: CurrentRecord | undefined = level;
    for (let steps = 0; steps < 2 * CHECKPOINT; steps++) old = old?.below;
    if (old) this.#known.delete(old);
  }

  #open(record: StoredRecord, slot: Slot): PatchPayload {
    return decodePatch(this.#contentOf(record, slot).text);
  }

  #tryToOpen(record: StoredRecord, slot: Slot): Opened {
    try {
      return this.#open(record, slot);
    } catch (error) {
      return { error };
    }
  }
}

/** An edit that does not open is skipped if it needs another key, and dropped if it is damaged. */
function afterUnopened(last: Outcome, level: CurrentRecord, cause: unknown): Outcome {
  const own = level.own ?? level;
  if (isTombstone(level)) {
    return withDropped(after(last, own, []), own, toConflict(VALUE_REMOVED, undefined));
  }
  const error = toStoreError(cause);
  if (!last.held || error.code === 'no-compression') throw error;
  if (error.code === 'wrong-key') return withSkipped(last, own);
  const damaged = new StoreError('damaged', 'A damaged edit was skipped.');
  return { ...withDropped(after(last, own, []), own, damaged), hasGap: true };
}
