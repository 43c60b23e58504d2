import { fail, noKey, userErased, type Warn } from '../../model/errors';
import type { Meta } from '../../model/format/record';
import { Content } from '../../model/values/content';
import { lossWarner } from '../../model/values/loss-warner';
import type { Patch } from '../../model/values/patch';
import { pathIn } from '../../model/values/path';
import type { Clock } from '../../platform/clock/clock';
import { runsAppCode, type OnIssues } from '../entries/entry';
import { withDefaults } from '../entries/fill-defaults';
import { savedContent } from '../entries/validate';
import { lifeOf } from '../graph/life';
import { placeOf } from '../graph/scope';
import { KEEP, type Reader } from '../reading/reader';
import { isLocked, type Slot } from '../reading/slot';
import type { VersionsRead } from '../reading/versions-read';
import { encodeEdit, type NewEdit } from './new-edit';
import { buildsOnValue, isAlreadyOver, type Resolved, type WriteRequest } from './request';
import { resolveDiff, resolveEdit } from './resolve-edit';
import { resolvePart, runUpdate, type Checks, type Start } from './resolve-part';
import { step, type Step } from './step';

/** `earlier` is what an earlier row of the same batch has made of the key. */
type ResolveOne = (request: WriteRequest, earlier?: Resolved) => Resolved | undefined;

export interface ResolveOptions {
  readonly reader: Pick<Reader, 'peek' | 'isTaken' | 'settleLifetime'>;
  readonly versionsRead: Pick<VersionsRead, 'read' | 'forWrite'>;
  /** A new edit for the slot's value as it is now, unless the slot must be written whole. */
  readonly startEdit: (slot: Slot) => NewEdit | undefined;
  readonly clock: Clock;
  readonly onIssues: OnIssues | undefined;
  readonly warn: Warn;
}

/** Works out the value that each request leads to, and checks it. Requests that do nothing drop out. */
export function resolve(options: ResolveOptions): Step<WriteRequest, Resolved> {
  const { reader, versionsRead, startEdit, clock, onIssues, warn } = options;

  const resolveOne: ResolveOne = (request, earlier) => {
    const { slot } = request;
    if (slot.entry?.retired) fail('undeclared-key', 'The entry is retired.');
    if (request.ifAbsent && (earlier || reader.isTaken(slot))) return undefined;

    const checks = {
      onIssues: request.onIssues ?? onIssues,
      onInstance: lossWarner(slot.key, warn),
    };
    const isPartial = buildsOnValue(request);
    if (isPartial && isLocked(slot)) noKey();
    const start = earlier && startAfter(earlier, request);
    const write = isPartial
      ? resolvePartial(request, start ?? startOfPart(request), checks)
      : resolveWhole(request, start, checks);
    if (!write || !isAlreadyOver(write.lifetime)) return write;
    // The key is now empty whatever is saved, unless this is a default that the saved value beats.
    return {
      ...write,
      content: undefined,
      patch: undefined,
      edit: undefined,
      isGuess: !!request.ifAbsent && write.isGuess,
    };
  };

  function resolvePartial(
    request: WriteRequest,
    start: Start,
    checks: Checks,
  ): Resolved | undefined {
    const { slot, operation, path } = request;
    if (operation === 'diff') return resolveDiff(request, start, checks);
    const base = start.content ?? slot.entry?.default;
    if (operation === 'remove' && !base && !start.isGuess) return undefined;

    const patch = operation === 'update' ? runUpdate(request, start) : (request as Patch);
    const isEdit = start.edit && (path.length > 0 || operation === 'merge');
    const write = (isEdit ? resolveEdit : resolvePart)(request, start, patch, checks);
    if (path.text && operation !== 'remove') {
      pathIn(base?.value, path, (message) => warn('invalid-path', message, slot.key + '['));
    }
    return write;
  }

  function resolveWhole(request: WriteRequest, start: Start | undefined, checks: Checks): Resolved {
    const { slot, value, imported, ifAbsent = false } = request;
    const { scope, key, entry } = slot;
    // The write may keep the value's lifetime, which must not be that of a dropped edit.
    if (!start && !request.lifetime) reader.settleLifetime(slot);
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
    const { lifetime } = start ?? request;
    const isGuess = ifAbsent && !scope.isCertain(key);
    return { request, content, version, lifetime, previous, isGuess, patch: undefined };
  }

  function startOfPart({ slot, lifetime }: WriteRequest): Start {
    const { scope, key, entry } = slot;
    // A change to a part is a read and a write-back in one.
    const { error, stored, saved, shown } = versionsRead.read(slot, KEEP);
    // Unless `onInvalid: 'clear'` has just removed it.
    if (error && scope.valueAt(key)) {
      fail(error.code, 'The saved value is unreadable. Write a whole value to replace it.', error);
    }
    // Before loading, a value may only seem expired, by the lifetime of a default that will yield.
    const mayBeLive = scope.loading && !saved && !!scope.valueAt(key)?.meta.keepsExpiry;
    return {
      stored,
      content: saved,
      shown,
      edit: startEdit(slot),
      version: entry ? entry.version : saved && versionsRead.forWrite(slot),
      lifetime,
      previous: saved && liveMeta(slot, clock),
      isGuess: mayBeLive || !scope.isCertain(key),
    };
  }

  return step((requests) => {
    const writes = resolveAll(requests, resolveOne);
    // The app's own code has just run, and may have signed out.
    if (requests[0]?.signIn.account?.erased && !requests[0].isRerun) userErased();
    return writes.map(withEditEncoded);
  });
}

/** Of the rows for one key only the last is saved, unless they have yet to meet the saved value. */
function resolveAll(requests: readonly WriteRequest[], resolveOne: ResolveOne): Resolved[] {
  if (requests.length === 1) {
    const write = resolveOne(requests[0] as WriteRequest);
    return write ? [write] : [];
  }
  const latest = new Map<string, Resolved>();
  const early: Resolved[] = [];
  for (const request of requests) {
    const place = placeOf(request.slot.scope, request.slot);
    const write = resolveOne(request, latest.get(place));
    if (!write) continue;
    if (write.isGuess && !write.patch && !request.ifAbsent) {
      fail('not-loaded', 'A row needs its codec and the saved value. Await ready() first.');
    }
    latest.set(place, write);
    if (request.slot.scope.loading) early.push(write);
  }
  return [...early, ...[...latest.values()].filter(({ request }) => !request.slot.scope.loading)];
}

function withEditEncoded(write: Resolved): Resolved {
  const { edit, content, request } = write;
  if (!edit || !content) return write;
  const { version, lifetime, previous, isGuess } = write;
  const { patch, copies, made } = encodeEdit(edit, content, request.slot.entry);
  // Field by field: V8 is slow to add fields to a spread copy.
  return { request, content, version, lifetime, previous, isGuess, edit, patch, copies, made };
}

/** After a row that removed the value, nothing of its envelope is left to keep. */
function startAfter(earlier: Resolved, { lifetime, slot }: WriteRequest): Start {
  const stored = earlier.content;
  if (!stored) return { ...earlier, stored, lifetime, previous: undefined };
  const content = earlier.edit ? withDefaults(slot.entry, stored) : stored;
  return { ...earlier, stored, content, lifetime: lifetime ?? earlier.lifetime };
}

function liveMeta({ scope, key }: Slot, clock: Clock): Meta | undefined {
  const record = scope.valueAt(key);
  return record && lifeOf(record, clock) === 'live' ? clock.correct(record.meta) : undefined;
}
