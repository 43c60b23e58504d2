import type { Content } from '../../model/values/content';
import { fail, StoreError, toStoreError, type Report } from '../../model/errors';
import { applyPatch, decodePatch } from '../../model/values/patch';
import { inherit } from '../../model/format/estimate';
import { isLaterDefault, wasLive, type Meta, type StoredRecord } from '../../model/format/record';
import type { CurrentRecord } from '../../model/format/record-set';
import { fromContent, toContent } from './convert';
import type { Entry, OnIssues } from './entry';
import { withDefaults } from './fill-defaults';
import { isNewer, isSameVersion, migrate, type Versioned } from './migrate';
import { shownContent } from './validate';

/** A value with the times and the expiry that the records applied so far have given it. */
export interface Folded extends Versioned {
  readonly meta: Meta;
}

/**
 * Replays, in the order of their making, the records that were written before loading. A patch
 * that would have been refused after loading is dropped and reported. If the value below cannot be
 * read, this throws, and all is kept.
 */
export function fold(
  top: CurrentRecord,
  entry: Entry | undefined,
  contentOf: (record: StoredRecord) => Content,
  report: Report,
  onIssues: OnIssues | undefined,
): Folded | undefined {
  const { base, edits } = inOrder(top);
  const whole = (record: StoredRecord): Folded => ({
    content: contentOf(record),
    version: record.meta.version,
    meta: record.meta,
  });
  const check = (saved: Versioned, tell?: OnIssues): Content =>
    shownContent(entry, withDefaults(entry, migrate(entry, saved).content), tell);
  const start = base && whole(base);

  const applyAll = (checksEach: boolean): Folded | undefined =>
    edits.reduce((last, edit) => {
      const held =
        last && wasLive({ kind: 'value', meta: last.meta }, edit.meta) ? last : undefined;
      if (edit.kind === 'draft') return held ?? whole(edit);
      const below = alignVersion(held, edit, entry);
      // With nothing below it, a patch that does not open may only lack its key.
      const patch = below ? undefined : contentOf(edit);
      try {
        const next = apply(below, edit, patch ?? contentOf(edit), entry);
        if (checksEach && next) check(next, onIssues);
        return next;
      } catch (error) {
        if (!checksEach) throw error;
        const { code, message } = toStoreError(error);
        report(new StoreError(code, `A path write made before loading was dropped. ${message}`));
        return below;
      }
    }, start);

  try {
    // Two patches may be valid together though the first is not on its own.
    const folded = applyAll(false);
    if (folded) check(folded);
    return folded;
  } catch {
    if (start) fromContent(entry, check(start, onIssues));
    return applyAll(true);
  }
}

/** The value that the patches build on, and the patches. A later default takes its turn among them. */
function inOrder(top: CurrentRecord): { base?: StoredRecord | undefined; edits: StoredRecord[] } {
  const edits: StoredRecord[] = [];
  let base: CurrentRecord | undefined = top;
  while (base?.kind === 'patch') {
    edits.push(base.own ?? base);
    base = base.below && wasLive(base.below, base.meta) ? base.below : undefined;
  }
  const last = base;
  const earlier = last ? edits.filter((edit) => isLaterDefault(last, edit)).length : 0;
  edits.reverse();
  if (!last || earlier === 0) return { base, edits };
  edits.splice(earlier, 0, last);
  return { edits };
}

function alignVersion(
  held: Folded | undefined,
  { meta }: StoredRecord,
  entry: Entry | undefined,
): Folded | undefined {
  if (held && entry && isSameVersion(meta.version, entry.version)) {
    return { ...held, ...migrate(entry, held) };
  }
  if (isNewer(meta.version, (entry ?? held ?? meta).version)) {
    fail('migration-failed', 'It holds a path write from newer code. It is hidden and kept.');
  }
  return held;
}

function apply(
  held: Folded | undefined,
  { meta }: StoredRecord,
  patch: Content,
  entry: Entry | undefined,
): Folded | undefined {
  if (held && entry && !isSameVersion(held.version, meta.version)) {
    fail('migration-failed', 'It was made for another version of the entry.');
  }
  const declared = isSameVersion(meta.version, entry?.version) ? entry : undefined;
  const current = held ? withDefaults(declared, held.content) : declared?.default;
  const next = applyPatch(fromContent(declared, current), decodePatch(patch.text));
  if (next === undefined) return undefined;
  return {
    content: toContent(declared, next),
    version: (held ?? meta).version,
    meta: held ? inherit(meta, held.meta, !!meta.keepsExpiry) : meta,
  };
}
