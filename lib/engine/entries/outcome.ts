import { applyOperations, type Applied } from '../../model/edits/apply';
import { UNKNOWN_MOVE, type Move, type PastMove } from '../../model/edits/moves';
import { pathAboveRows, pathOf, type Operation } from '../../model/edits/operation';
import { fail, StoreError, toStoreError } from '../../model/errors';
import type { Edit } from '../../model/format/edit-text';
import { inherit } from '../../model/format/estimate';
import type { CurrentRecord } from '../../model/format/layers';
import { isTombstone, wasLive, type Meta, type StoredRecord } from '../../model/format/record';
import { hasSeen, hasSeenAll, withEdit, type Seen } from '../../model/format/seen';
import type { Stamp } from '../../model/format/stamp';
import { isObject, quote } from '../../model/kinds';
import type { Content } from '../../model/values/content';
import { fromContent } from './convert';
import { runsAppCode, type Entry } from './entry';
import { withDefaults } from './fill-defaults';
import { isNewer, isSameVersion, migrate, type Versioned } from './migrate';
import { shownContent } from './validate';

/** A value with the times and the expiry that its records have given it. */
export interface Held extends Versioned {
  readonly meta: Meta;
}

export interface Dropped {
  readonly record: StoredRecord;
  readonly error: StoreError;
}

/** What an edit did in the tab that made it, to the value that it started from there. */
export interface Made extends Applied {
  readonly edit: Edit;
  readonly start: Content | undefined;
}

/** The moves of each edit so far, from the latest back. */
interface History {
  readonly stamp: Stamp;
  readonly moves: readonly Move[];
  readonly earlier: History | undefined;
}

/** What a key's records come to, up to some layer. */
export interface Outcome {
  readonly held: Held | undefined;
  /** The writes that have had their turn, whether they were applied or dropped. */
  readonly seen: Seen;
  /** Those of them that are in the whole value at the bottom. */
  readonly seenAtStart: Seen;
  readonly history: History | undefined;
  readonly dropped: readonly Dropped[];
  /** Edits for another key or version. They are neither applied nor dropped. */
  readonly skipped: readonly StoredRecord[];
  /** Whether an edit is damaged or lost, so that no later one can count on its indexes. */
  readonly hasGap: boolean;
  /** The first edit that was made on one which has since gone from the disk. */
  readonly aboveLost?: StoredRecord | undefined;
  /** False if an edit would need a check by a schema that this store does not declare. */
  readonly isFinal: boolean;
}

export function startFrom(held: Held | undefined, seen: Seen): Outcome {
  return {
    held,
    seen,
    seenAtStart: seen,
    history: undefined,
    dropped: [],
    skipped: [],
    hasGap: false,
    aboveLost: undefined,
    isFinal: true,
  };
}

/** The outcome once a record has had its turn. */
export function after(last: Outcome, { stamp }: StoredRecord, moves: readonly Move[]): Outcome {
  const history = { stamp, moves, earlier: last.history };
  return { ...last, seen: withEdit(last.seen, stamp), history };
}

export function withDropped(outcome: Outcome, record: StoredRecord, error: StoreError): Outcome {
  return { ...outcome, dropped: [...outcome.dropped, { record, error }] };
}

/** Applies the edit at the top of `level`. Throws if the value that it was made on cannot be had. */
export function afterEdit(
  last: Outcome,
  level: CurrentRecord,
  edit: Edit,
  entry: Entry | undefined,
  made?: Made,
): Outcome {
  const own = level.own ?? level;
  const { meta } = own;
  const drop = (cause: unknown): Outcome =>
    withDropped(after(last, own, movesLostWith(edit)), own, toConflict(cause, edit));

  if (isTombstone(level)) return drop(VALUE_REMOVED);
  if (meta.on !== undefined && meta.on > (level.floor ?? '') && !hasMet(last, meta.on)) {
    fail(
      'damaged',
      'The value below its edits is damaged or lost. Write a whole value to replace it.',
    );
  }
  const isLate = level.stamp !== own.stamp;
  const held = inVersionOf(meta, isLate ? last.held : valueFor(meta, last.held), entry);
  if (!held && meta.on !== undefined) return drop(VALUE_REMOVED);
  if (held && !isSameVersion(held.version, meta.version)) return withSkipped(last, own);

  // A whole write that is missing has lost to a fold, and concerns only the edits that name it.
  const hasGap = last.hasGap || !hasSeenAll(last.seen, edit.seen.slice(1));
  const sawMore = hasGap || !hasSeenAll(last.seen, edit.seen);
  const isConcurrent = sawMore || !hasSeenAll(edit.seen, last.seen);
  const past = sawMore ? [UNKNOWN_MOVE] : isConcurrent ? movesSince(edit.seen, last) : [];
  const aboveLost = hasGap && followsLostEdit(last, level, edit) ? own : last.aboveLost;
  try {
    const isAsMade = made && made.start === held?.content && !isConcurrent && !isLate;
    const { content, moves } = isAsMade
      ? made
      : applyOperations(held?.content, edit.operations, past, isLate);
    const times = held ? inherit(meta, held.meta, !!meta.keepsExpiry) : meta;
    const next = content && {
      content,
      version: meta.version,
      meta: held && isLate ? held.meta : times,
    };
    // A writer that saw all of the value has checked this very result.
    const needsCheck = isConcurrent || !edit.isChecked;
    const canCheck = runsAppCode(entry) && isSameVersion(entry?.version, meta.version);
    if (next && needsCheck && canCheck) check(entry, next);
    const isFinal = last.isFinal && !(isConcurrent && edit.isChecked && !entry);
    return { ...after(last, own, moves), held: next, hasGap, aboveLost, isFinal };
  } catch (error) {
    return { ...drop(error), hasGap, aboveLost };
  }
}

/** A gap is no loss where what is missing is older than the value, or is only skipped. */
function followsLostEdit(last: Outcome, level: CurrentRecord, { seen }: Edit): boolean {
  const { floor = '', own = level } = level;
  const { on } = own.meta;
  if (on === undefined || last.hasGap || last.skipped.length > 0) return false;
  return seen.slice(1).some((stamp) => stamp > floor && stamp > on && !hasSeen(last.seen, stamp));
}

/** Whether a write is among the records so far, even if it was for another key or version. */
function hasMet({ seen, skipped }: Outcome, stamp: Stamp): boolean {
  return hasSeen(seen, stamp) || skipped.some((record) => record.stamp === stamp);
}

export function withSkipped(last: Outcome, record: StoredRecord): Outcome {
  return { ...last, skipped: [...last.skipped, record] };
}

/** What a write builds on. One that was made on no value does not bring an expired one back. */
export function valueFor(write: Meta, held: Held | undefined): Held | undefined {
  return held && (write.on !== undefined || wasLive({ kind: 'value', meta: held.meta }, write))
    ? held
    : undefined;
}

/** Migrates a value for a write that this code has made. Throws on a write by newer code. */
export function inVersionOf(
  write: Meta,
  held: Held | undefined,
  entry: Entry | undefined,
): Held | undefined {
  if (held && entry && isSameVersion(write.version, entry.version)) {
    const migrated = migrate(entry, held);
    return migrated === held ? held : { ...held, ...migrated };
  }
  if (isNewer(write.version, (entry ?? held ?? write).version)) {
    fail('migration-failed', 'It holds a path write from newer code. It is hidden and kept.');
  }
  return held;
}

function check(entry: Entry | undefined, { content }: Held): void {
  const shown = shownContent(entry, withDefaults(entry, content));
  if (entry?.codec) fromContent(entry, shown);
}

/** The moves from the first edit that a writer had not seen. */
function movesSince(seen: Seen, { history, seenAtStart }: Outcome): PastMove[] {
  const edits: History[] = [];
  for (let edit = history; edit; edit = edit.earlier) edits.push(edit);
  edits.reverse();
  const sawStart = hasSeenAll(seen, seenAtStart);
  const first = sawStart ? edits.findIndex(({ stamp }) => !hasSeen(seen, stamp)) : 0;
  const moves = edits
    .slice(Math.max(0, first))
    .flatMap(({ stamp, moves }) =>
      moves.map((move) => ({ ...move, isSeen: hasSeen(seen, stamp) })),
    );
  return sawStart ? moves : [UNKNOWN_MOVE, ...moves];
}

/** The writer of a dropped edit may go on counting rows as if it had been applied. */
function movesLostWith({ operations }: Edit): Move[] {
  const isField = ({ type, path, value }: Operation): boolean =>
    type === 'set' ? !isObject(value) : type === 'remove' && typeof path.at(-1) === 'string';
  return operations
    .filter((operation) => !isField(operation))
    .map((operation) => ({ type: 'unknown', path: pathAboveRows(operation) }));
}

export const VALUE_REMOVED = new StoreError('conflict', 'Another write has removed the value.');

export function toConflict(cause: unknown, edit: Edit | undefined): StoreError {
  const { code, message } = toStoreError(cause);
  const paths = edit?.operations.filter(({ type }) => type !== 'fill').map(pathOf) ?? [];
  const where = paths
    .slice(0, 5)
    .map((path) => quote(path.join('.')))
    .join(', ');
  const reason =
    code === 'conflict' ? message : `It does not fit what another write has left. ${message}`;
  return new StoreError('conflict', `An edit${where && ` of ${where}`} was dropped. ${reason}`);
}
