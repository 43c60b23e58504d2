import type { Change } from '../../model/edits/change';
import { diff } from '../../model/edits/diff';
import { isPlainObject } from '../../model/kinds';
import type { Content } from '../../model/values/content';
import type { Patch } from '../../model/values/patch';
import { WHOLE } from '../../model/values/path';
import { toContent } from '../entries/convert';
import { runsAppCode, type Entry } from '../entries/entry';
import { savedContent } from '../entries/validate';
import { changesBetween, changesOf } from './changes';
import { withChanges } from './new-edit';
import type { Resolved, WriteRequest } from './request';
import { changedCopy, type Checks, type Start } from './resolve-part';

/** Resolves a write to a part as an edit: the changes that it makes to the stored value. */
export function resolveEdit(
  request: WriteRequest,
  start: Start,
  patch: Patch,
  checks: Checks,
): Resolved {
  const { entry } = request.slot;
  const { stored, shown } = start;
  let changes: Change[];
  if (runsAppCode(entry) || entry?.fillDefaults) {
    const next = changedCopy(entry, start, patch, false, checks)?.value;
    const first = stored ?? entry?.default;
    changes = first
      ? changesBetween(first.value, shown?.value, next, patch)
      : fromNothing(next, (empty) => changesBetween(empty, undefined, next, patch));
  } else changes = changesOf((stored ?? entry?.default)?.value, patch);
  return resolved(
    request,
    start,
    [...fillWith(stored ? undefined : entry?.default), ...changes],
    checks,
  );
}

/** Resolves the new state of a store that `persist` saves, as its changes since the `last` one. */
export function resolveDiff(request: WriteRequest, start: Start, checks: Checks): Resolved {
  const { slot, value, last } = request;
  const { entry } = slot;
  const { stored, shown } = start;
  const first = stored ?? firstValueOf(entry, last);
  const next = runsAppCode(entry)
    ? savedContent(entry, value, checks.onIssues, checks.onInstance, start.content).value
    : value;
  let changes: Change[];
  if (!first) changes = fromNothing(next, (empty) => diff(empty, next));
  else if (runsAppCode(entry)) {
    changes = changesBetween(first.value, shown?.value, next, WHOLE_VALUE);
  } else changes = diff(last === undefined ? first.value : last, next, first.value);
  return resolved(request, start, [...fillWith(stored ? undefined : first), ...changes], checks);
}

/** A host's initial state was never saved, so it may be one that cannot be. */
function firstValueOf(entry: Entry | undefined, state: unknown): Content | undefined {
  try {
    return state === undefined ? undefined : toContent(entry, state);
  } catch {
    return undefined;
  }
}

const WHOLE_VALUE: Patch = { operation: 'set', path: WHOLE };

/** A key's first value only fills a gap, so that two tabs' first changes merge. */
function fillWith(first: Content | undefined): Change[] {
  return first ? [{ type: 'fill', path: WHOLE, value: first.value }] : [];
}

function fromNothing(next: unknown, changesFrom: (empty: object) => Change[]): Change[] {
  if (!isPlainObject(next)) return [{ type: 'set', path: WHOLE, value: next }];
  return [{ type: 'fill', path: WHOLE, value: {} }, ...changesFrom({})];
}

function resolved(
  request: WriteRequest,
  start: Start,
  changes: Change[],
  checks: Checks,
): Resolved {
  const { version, lifetime, previous, isGuess } = start;
  const { content, edit } = withChanges(start.stored, start.edit, changes, checks.onInstance);
  return { request, content, edit, version, lifetime, previous, isGuess, patch: undefined };
}
