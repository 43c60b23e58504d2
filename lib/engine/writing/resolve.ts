import { fail, noKey, userErased, type Warn } from '../../model/errors';
import type { Meta } from '../../model/format/record';
import { Content } from '../../model/values/content';
import { lossWarner } from '../../model/values/loss-warner';
import type { Clock } from '../../platform/clock/clock';
import type { OnIssues } from '../entries/entry';
import { savedContent } from '../entries/validate';
import { lifeOf } from '../graph/life';
import { placeOf } from '../graph/scope';
import { KEEP, type Reader } from '../reading/reader';
import { isLocked, type Slot } from '../reading/slot';
import type { VersionsRead } from '../reading/versions-read';
import { isAlreadyOver, type Edit, type Resolved } from './edit';
import { resolvePart, runsAppCode, type Checks, type Start } from './resolve-part';
import { step, type Step } from './step';

/** `earlier` is what an earlier row of the same batch has made of the key. */
type ResolveEdit = (edit: Edit, earlier?: Resolved) => Resolved | undefined;

export interface ResolveOptions {
  readonly reader: Pick<Reader, 'peek' | 'isTaken'>;
  readonly versionsRead: Pick<VersionsRead, 'read' | 'forWrite'>;
  readonly clock: Clock;
  readonly onIssues: OnIssues | undefined;
  readonly warn: Warn;
}

/** Works out the value that each edit leads to, and checks it. Edits that do nothing drop out. */
export function resolve(options: ResolveOptions): Step<Edit, Resolved> {
  const { reader, versionsRead, clock, onIssues, warn } = options;

  const resolveEdit: ResolveEdit = (edit, earlier) => {
    const { slot, operation, path } = edit;
    if (slot.entry?.retired) fail('undeclared-key', 'The entry is retired.');
    if (edit.ifAbsent && (earlier || reader.isTaken(slot))) return undefined;

    const checks = { onIssues: edit.onIssues ?? onIssues, onInstance: lossWarner(slot.key, warn) };
    const isPartial = path.length > 0 || operation === 'merge' || operation === 'update';
    if (isPartial && isLocked(slot)) noKey();
    const start = earlier && startAfter(earlier, edit);
    const write = isPartial
      ? resolvePart(edit, start ?? startOfPart(edit), checks, warn)
      : resolveWhole(edit, start, checks);
    if (!write || !isAlreadyOver(write.lifetime)) return write;
    // The key is now empty whatever is saved, unless this is a default that the saved value beats.
    return {
      ...write,
      content: undefined,
      patch: undefined,
      isGuess: !!edit.ifAbsent && write.isGuess,
    };
  };

  function resolveWhole(edit: Edit, start: Start | undefined, checks: Checks): Resolved {
    const { slot, value, imported, ifAbsent = false } = edit;
    const { scope, key, entry } = slot;
    const previous = start ? start.previous : ifAbsent ? undefined : liveMeta(slot, clock);
    let version = (entry ?? imported)?.version;
    let content: Content | undefined;
    if (value !== undefined) {
      const last = previous && reader.peek(slot);
      content = runsAppCode(entry)
        ? savedContent(entry, value, checks.onIssues, checks.onInstance, last)
        : Content.of(value, last, checks.onInstance);
      if (!entry) version ??= versionsRead.forWrite(slot);
    }
    const { lifetime } = start ?? edit;
    const isGuess = ifAbsent && !scope.isCertain(key);
    return { edit, content, version, lifetime, previous, isGuess, patch: undefined };
  }

  function startOfPart({ slot, lifetime }: Edit): Start {
    const { scope, key, entry } = slot;
    // A change to a part is a read and a write-back in one.
    const { error, saved } = versionsRead.read(slot, KEEP);
    // Unless `onInvalid: 'clear'` has just removed it.
    if (error && scope.valueAt(key)) {
      fail(error.code, 'The saved value is unreadable. Write a whole value to replace it.', error);
    }
    return {
      content: saved,
      version: entry ? entry.version : saved && versionsRead.forWrite(slot),
      lifetime,
      previous: saved && liveMeta(slot, clock),
      isGuess: !scope.isCertain(key),
    };
  }

  return step((edits) => {
    const writes = resolveAll(edits, resolveEdit);
    // The app's own code has just run, and may have signed out.
    if (edits[0]?.signIn?.account?.erased) userErased();
    return writes;
  });
}

/** Of the rows for one key only the last is saved, unless they have yet to meet the saved value. */
function resolveAll(edits: readonly Edit[], resolveEdit: ResolveEdit): Resolved[] {
  if (edits.length === 1) {
    const write = resolveEdit(edits[0] as Edit);
    return write ? [write] : [];
  }
  const latest = new Map<string, Resolved>();
  const early: Resolved[] = [];
  for (const edit of edits) {
    const place = placeOf(edit.slot.scope, edit.slot);
    const write = resolveEdit(edit, latest.get(place));
    if (!write) continue;
    if (write.isGuess && !write.patch && !edit.ifAbsent) {
      fail('not-loaded', 'A row needs its codec and the saved value. Await ready() first.');
    }
    latest.set(place, write);
    if (edit.slot.scope.loading) early.push(write);
  }
  return [...early, ...[...latest.values()].filter(({ edit }) => !edit.slot.scope.loading)];
}

/** After a row that removed the value, nothing of its envelope is left to keep. */
function startAfter(earlier: Resolved, { lifetime }: Edit): Start {
  return earlier.content
    ? { ...earlier, lifetime: lifetime ?? earlier.lifetime }
    : { ...earlier, lifetime, previous: undefined };
}

function liveMeta({ scope, key }: Slot, clock: Clock): Meta | undefined {
  const record = scope.valueAt(key);
  return record && lifeOf(record, clock) === 'live' ? clock.correct(record.meta) : undefined;
}
