import { withChange } from '../../model/edits/apply';
import { toPatch, type Change } from '../../model/edits/change';
import { moveOf, type Move } from '../../model/edits/moves';
import { toOperation, type Operation } from '../../model/edits/operation';
import { encodePatch, NO_CHANGE } from '../../model/format/edit-text';
import { hasEdits, seenIn, writesIn } from '../../model/format/layers';
import { isTombstone } from '../../model/format/record';
import type { Seen } from '../../model/format/seen';
import type { Stamp } from '../../model/format/stamp';
import { Content } from '../../model/values/content';
import type { Patch } from '../../model/values/patch';
import { readPath } from '../../model/values/path';
import type { OnInstance } from '../../model/values/value-walk';
import type { Clock } from '../../platform/clock/clock';
import { runsAppCode, type Entry } from '../entries/entry';
import type { Made } from '../entries/outcome';
import { lifeOf } from '../graph/life';
import { KEEP, type Reader } from '../reading/reader';
import type { Slot } from '../reading/slot';

/** An edit that this tab is making. */
export interface NewEdit {
  /** The record that began the value which it is made on, if there is a value. */
  readonly on: Stamp | undefined;
  readonly seen: Seen;
  readonly operations: readonly Operation[];
  /** The same changes as the plain patches that older releases read. */
  readonly patches: readonly Patch[];
  /** The value before the first change, and how the changes have moved its rows. */
  readonly start?: Content | undefined;
  readonly moves: readonly Move[];
}

/**
 * An empty edit on a slot that has just been read. There is none where an edit could mean something
 * else to other tabs: over a value that cannot be shown, or after an edit that is lost.
 */
export function emptyEdit(
  slot: Slot,
  reader: Pick<Reader, 'read' | 'outcomeAt'>,
  clock: Clock,
): NewEdit | undefined {
  const { records } = slot.scope;
  const top = records.winners.get(slot.key);
  const edit = (on: Stamp | undefined, seen: Seen): NewEdit => ({
    on,
    seen,
    operations: [],
    patches: [],
    start: undefined,
    moves: [],
  });
  if (!top) return edit(undefined, [records.clearedAt(slot.key)]);
  // Another tab may have renewed an expired value, which a whole one would replace. But on a clock
  // that has gone back, an edit would bring the value back itself.
  const isOver = lifeOf(top, clock) === 'gone' && (clock.expiryOf(top.meta) ?? 0) <= clock.now();
  if (isTombstone(top) || isOver) return edit(undefined, writesIn(top));
  if (reader.read(slot, KEEP).state !== 'present') return undefined;
  const on = (top.base ?? top).stamp;
  if (!hasEdits(top)) return edit(on, seenIn(top));
  const { seen, hasGap } = reader.outcomeAt(slot, top);
  return hasGap ? undefined : edit(on, seen);
}

/** Applies changes to `start`, and adds them to the edit, if there is one. */
export function withChanges(
  start: Content | undefined,
  edit: NewEdit | undefined,
  changes: readonly Change[],
  onInstance: OnInstance,
): { content: Content | undefined; edit: NewEdit | undefined } {
  let content = start;
  const operations = [...(edit?.operations ?? [])];
  const patches = [...(edit?.patches ?? [])];
  const moves = [...(edit?.moves ?? [])];
  for (const change of changes) {
    const before = content;
    const root = before?.value;
    content = withChange(content, change, onInstance);
    if (!edit) continue;
    // From the result, which is in the stored form and which the caller cannot change.
    const stored = { ...change, value: valueIn(content.value, change) };
    operations.push(toOperation(root, stored));
    patches.push(toPatch(root, stored));
    const move = content !== before && moveOf(root, stored);
    if (move) moves.push(move);
  }
  if (!edit) return { content, edit };
  const first = edit.operations.length > 0 ? edit.start : start;
  return {
    content,
    edit: { on: edit.on, seen: edit.seen, operations, patches, start: first, moves },
  };
}

function valueIn(root: unknown, { type, path, value }: Change): unknown {
  if (type === 'order' || type === 'remove') return value;
  if (type !== 'insert') return readPath(root, path);
  const index = Number(path.at(-1));
  return (readPath(root, path.slice(0, -1)) as unknown[]).slice(
    index,
    index + (value as unknown[]).length,
  );
}

/** What is saved of an edit, beside its own record, for older releases alone. See docs/format.md. */
export interface Copy {
  readonly kind: 'patch' | 'draft';
  readonly content: Content;
}

/** An older release applies one patch for each record, and knows no stored form but a whole one. */
export function encodeEdit(
  { seen, operations, patches, start, moves }: NewEdit,
  result: Content,
  entry: Entry | undefined,
): { patch: Content; copies: Copy[]; made: Made } {
  const edit = { seen, operations, isChecked: runsAppCode(entry) };
  const last = entry?.codec ? undefined : patches.at(-1);
  const copies: Copy[] = entry?.codec
    ? [{ kind: 'draft', content: result }]
    : patches
        .slice(0, -1)
        .map((patch) => ({ kind: 'patch', content: new Content(encodePatch({ patch })) }));
  const patch = new Content(encodePatch({ patch: last ?? NO_CHANGE, edit }));
  return { patch, copies, made: { edit, start, content: result, moves } };
}
