import { decodePatch, encodePatch } from '../../model/format/edit-text';
import { hasFields, isPlainObject } from '../../model/kinds';
import { Content } from '../../model/values/content';
import { applyPatch, type Patch } from '../../model/values/patch';
import type { OnInstance } from '../../model/values/value-walk';
import { fromContent, toContent } from '../entries/convert';
import { runsAppCode, type Entry, type OnIssues } from '../entries/entry';
import { checkPart, savedContent, shownContent } from '../entries/validate';
import type { Resolved, WriteRequest } from './request';

/** What a request starts from: the key's value, or what an earlier row of its batch has left. */
export interface Start extends Omit<Resolved, 'request' | 'patch'> {
  /** The value before `fillDefaults`, and as reads show it. `content` lies between the two. */
  readonly stored: Content | undefined;
  readonly shown?: Content | undefined;
}

/** Who hears of what is wrong with a value. */
export interface Checks {
  readonly onIssues: OnIssues | undefined;
  readonly onInstance: OnInstance;
}

/** Resolves a change to the current value that is saved whole, or that is made before loading. */
export function resolvePart(
  request: WriteRequest,
  start: Start,
  change: Patch,
  checks: Checks,
): Resolved {
  const { slot, operation, path } = request;
  const { entry } = slot;
  const { content: current, version, lifetime, previous, isGuess } = start;
  const base = current ?? entry?.default;
  // Before loading, the change is saved alone. An update is a function, and cannot be.
  const patch =
    isGuess && operation !== 'update' ? new Content(encodePatch({ patch: change })) : undefined;
  const isRemoval = path.length === 0 && change.value === undefined;
  const content =
    current && !isRemoval && !runsAppCode(entry)
      ? current.edited(change, checks.onInstance)
      : changedCopy(entry, start, change, !!patch, checks);

  if (content && patch && entry?.codec && !replaysAs(content, entry, base, patch)) {
    // It has to run again after loading, and the caller may change its value meanwhile.
    const copy = fromContent(entry, content, path);
    const value =
      operation === 'merge'
        ? fieldsLike(request.value, copy)
        : (operation === 'set' && copy) || request.value;
    return {
      request: { ...request, value },
      content,
      version,
      lifetime,
      previous,
      isGuess,
      patch: undefined,
    };
  }
  return { request, content, version, lifetime, previous, isGuess, patch };
}

export function runUpdate(
  { slot: { entry }, path, value }: WriteRequest,
  { content, isGuess }: Start,
): Patch {
  const shown = content && !isGuess ? shownContent(entry, content) : (content ?? entry?.default);
  const update = value as (current: unknown) => unknown;
  return { operation: 'set', path, value: update(fromContent(entry, shown, path)) };
}

/** Applies a change to a copy of the app's whole value, or of its default, and checks the result. */
export function changedCopy(
  entry: Entry | undefined,
  { content, isGuess }: Start,
  change: Patch,
  isSavedAlone: boolean,
  { onIssues, onInstance }: Checks,
): Content | undefined {
  let next = fromContent(entry, content ?? entry?.default);
  try {
    next = applyPatch(next, change);
  } catch (error) {
    // The default only stands in for the saved value, which the path may well fit.
    if (!isSavedAlone || content) throw error;
  }
  if (next === undefined) return undefined;
  if (isSavedAlone) checkPart(entry, next, change, onIssues);
  return isGuess
    ? toContent(entry, next, onInstance)
    : savedContent(entry, next, onIssues, onInstance, content);
}

/** A patch is saved without the entry's codec, so an instance in it may not come back. */
function replaysAs(
  expected: Content,
  entry: Entry,
  base: Content | undefined,
  patch: Content,
): boolean {
  try {
    return toContent(
      entry,
      applyPatch(fromContent(entry, base), decodePatch(patch.text).patch),
    ).equals(expected);
  } catch {
    return false;
  }
}

/** Those fields of `merged` that came from `partial`. */
function fieldsLike(partial: unknown, merged: unknown): unknown {
  if (!isPlainObject(partial) || !hasFields(merged)) return merged;
  return Object.fromEntries(
    Object.keys(partial).map((name) => [name, fieldsLike(partial[name], merged[name])]),
  );
}
