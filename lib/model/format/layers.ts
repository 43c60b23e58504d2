// A key's records as a stack: a whole value or a tombstone, and the drafts and patches above it.
// This works out all that needs no encryption key. The value itself is for engine/reading/replay.ts.
import { inherit } from './estimate';
import { isLayer, isTombstone, SEALED, wasLive, type StoredRecord } from './record';
import { hasSeen, hasSeenAll, withEdit, type Seen } from './seen';
import { isSameWrite, madeAt, rootOf, type Stamp } from './stamp';

/**
 * What a key is now. For a stack, its `meta` has what the top inherits, and its `kind` is that of a
 * tombstone if its edits have no value left to apply to.
 */
export interface CurrentRecord extends StoredRecord {
  /** The top of a stack, as it was saved. */
  readonly own?: StoredRecord;
  readonly below?: CurrentRecord | undefined;
  /** On a patch that builds on a value: the layer that began that value. */
  readonly base?: CurrentRecord;
  /** The whole value or tombstone under a stack, if there is one. */
  readonly bottom?: StoredRecord | undefined;
  /** The stamp of that, or else of the last clear. What was written below it is rightly gone. */
  readonly floor?: Stamp;
}

/** Whether the value has to be worked out from patches, as opposed to being one record's payload. */
export function hasEdits(record: CurrentRecord | undefined): boolean {
  return record?.own?.kind === 'patch';
}

/** The stack at each of its heights, from the lowest. */
export function levelsOf(top: CurrentRecord | undefined): CurrentRecord[] {
  const levels: CurrentRecord[] = [];
  for (let level = top; level; level = level.below) levels.push(level);
  return levels.reverse();
}

/** The records of a stack, from the lowest. */
export function layersOf(top: CurrentRecord | undefined): StoredRecord[] {
  return levelsOf(top).map((level) => level.own ?? level);
}

export function bottomOf(top: CurrentRecord | undefined): StoredRecord | undefined {
  return top?.own ? top.bottom : top;
}

/** Whether a whole value or a tombstone makes `record` pointless. A fold beats only what it holds. */
export function beats({ stamp, meta }: StoredRecord, record: StoredRecord): boolean {
  if (stamp < record.stamp) return false;
  return record.kind !== 'patch' || !meta.holds || hasSeen(meta.holds, record.stamp);
}

/** Puts a record on a stack. `clearedAt` is the stamp of the last clear that covers the key. */
export function stack(
  below: CurrentRecord | undefined,
  own: StoredRecord,
  clearedAt: Stamp,
): CurrentRecord {
  if (!isLayer(own)) return own;
  const { kind, key, meta, payload, isGuess } = own;
  const isLate = !!below && below.stamp > own.stamp;
  const { stamp } = isLate ? below : own;
  const bottom = bottomOf(below);
  // Field by field: V8 is slow to add fields to a spread copy, and this runs for each edit.
  const level = {
    kind,
    key,
    stamp,
    meta,
    payload,
    isGuess,
    own,
    below,
    bottom,
    floor: below ? (below.floor ?? below.stamp) : clearedAt,
    base: undefined as CurrentRecord | undefined,
  };

  // A late edit was made before the fold below it, whatever the clocks said.
  const isOnValue = below && (isLate ? !isTombstone(below) : wasLive(below, meta));
  if (isOnValue && !isLaterDefault(below, own)) {
    const base = below.base ?? below;
    level.meta = isLate ? below.meta : inherit(meta, below.meta, keepsExpiry(own, base));
    if (kind === 'patch') level.base = base;
    return level;
  }
  // An edit that was made on a value does not begin one. That value has ended, or else is lost.
  if (meta.on !== undefined && meta.on <= (below?.stamp ?? clearedAt)) {
    level.kind = !below || below.kind === 'delete' ? 'delete' : 'expire';
  }
  return level;
}

/**
 * Whether `below` is a default that a page set before loading, and after `record` was written.
 * Its stamp puts it below every write, but `record` did not build on it.
 */
export function isLaterDefault(below: StoredRecord, record: StoredRecord): boolean {
  return below.kind === 'draft' && madeAt(below.stamp) > madeAt(record.stamp);
}

/** A patch for another key or an older version will not apply, so its lifetime must not count. */
function keepsExpiry(record: StoredRecord, base: CurrentRecord): boolean {
  const { kind, meta, payload } = record;
  if (meta.keepsExpiry || kind !== 'patch') return !!meta.keepsExpiry;
  const [held = 0, own = 0] = [base.meta.version, meta.version];
  if (typeof held === 'number' && typeof own === 'number' && own < held) return true;
  // This tab's own edit fits, and asking would have it sealed ahead of its save.
  if (meta.on !== undefined && typeof payload !== 'string') return false;
  return keyIdOf(record) !== keyIdOf(base);
}

/** Names the encryption key that a record is sealed with, if any. */
export function keyIdOf({ payload }: StoredRecord): string | undefined {
  const text = payload.toString();
  return text.startsWith(SEALED) ? text.slice(0, text.indexOf(':', SEALED.length)) : undefined;
}

/** The writes that are in a whole value or a tombstone. */
export function seenIn({ stamp, meta }: StoredRecord): Seen {
  return meta.holds ?? [rootOf(stamp)];
}

/** Whether `after` is `before` in another form: folded, migrated or sealed anew. */
export function isRewrite(before: CurrentRecord, after: CurrentRecord): boolean {
  if (!hasEdits(before) && !hasEdits(after) && !after.meta.holds) {
    return isSameWrite(before.stamp, after.stamp);
  }
  return bottomOf(before) !== bottomOf(after) && hasSeenAll(writesIn(before), writesIn(after));
}

/** The writes that are in a stack. */
export function writesIn(top: CurrentRecord): Seen {
  return layersOf(top).reduce<Seen>(
    (seen, layer) => (layer.kind === 'patch' ? withEdit(seen, layer.stamp) : seenIn(layer)),
    [top.floor ?? ''],
  );
}
