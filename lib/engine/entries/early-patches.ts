import { UNKNOWN_MOVE } from '../../model/edits/moves';
import { fail, StoreError, toStoreError } from '../../model/errors';
import { inherit } from '../../model/format/estimate';
import type { StoredRecord } from '../../model/format/record';
import type { Content } from '../../model/values/content';
import { applyPatch, type Patch } from '../../model/values/patch';
import { fromContent, toContent } from './convert';
import type { Entry, OnIssues } from './entry';
import { withDefaults } from './fill-defaults';
import { isSameVersion, migrate } from './migrate';
import { after, inVersionOf, valueFor, withDropped, type Held, type Outcome } from './outcome';
import { shownContent } from './validate';

/** A write that was made before loading: a patch, or a default that fills an empty key. */
export type EarlyRecord =
  | { readonly record: StoredRecord; readonly openPatch: () => Patch }
  | { readonly record: StoredRecord; readonly openDefault: () => Content };

/**
 * Applies writes whose writer had no value to look at. Their paths are taken as they are, in the
 * app's form of the value. One that would have been refused after loading is dropped.
 */
export function afterEarlyPatches(
  start: Outcome,
  writes: readonly EarlyRecord[],
  entry: Entry | undefined,
  onIssues: OnIssues | undefined,
): Outcome {
  const check = (held: Held, tell?: OnIssues): Content =>
    shownContent(entry, withDefaults(entry, migrate(entry, held).content), tell);

  function applyOne(last: Outcome, write: EarlyRecord, checksEach: boolean): Outcome {
    const { record } = write;
    const { meta } = record;
    const live = valueFor(meta, last.held);
    if ('openDefault' in write) {
      return {
        ...last,
        held: live ?? { content: write.openDefault(), version: meta.version, meta },
      };
    }
    const held = inVersionOf(meta, live, entry);
    // With nothing below it, a patch that does not open may only lack its key.
    if (!held) write.openPatch();
    const next = after(last, record, [UNKNOWN_MOVE]);
    try {
      const patched = apply(held, record, write.openPatch(), entry);
      if (checksEach && patched) check(patched, onIssues);
      return { ...next, held: patched };
    } catch (error) {
      if (!checksEach) throw error;
      const { code, message } = toStoreError(error);
      const reason = new StoreError(
        code,
        `A path write made before loading was dropped. ${message}`,
      );
      return withDropped({ ...next, held }, record, reason);
    }
  }

  try {
    // Two patches may be valid together though the first is not on its own.
    const outcome = writes.reduce((last, write) => applyOne(last, write, false), start);
    if (outcome.held) check(outcome.held);
    return outcome;
  } catch {
    // If the fault is in the value below, this throws, and all is kept.
    if (start.held) fromContent(entry, check(start.held, onIssues));
    return writes.reduce((last, write) => applyOne(last, write, true), start);
  }
}

function apply(
  held: Held | undefined,
  { meta }: StoredRecord,
  patch: Patch,
  entry: Entry | undefined,
): Held | undefined {
  if (held && entry && !isSameVersion(held.version, meta.version)) {
    fail('migration-failed', 'It was made for another version of the entry.');
  }
  const declared = isSameVersion(meta.version, entry?.version) ? entry : undefined;
  const current = held ? withDefaults(declared, held.content) : declared?.default;
  const next = applyPatch(fromContent(declared, current), patch);
  if (next === undefined) return undefined;
  return {
    content: toContent(declared, next),
    version: (held ?? meta).version,
    meta: held ? inherit(meta, held.meta, !!meta.keepsExpiry) : meta,
  };
}
