import { fromContent, toContent } from '../entries/convert';
import type { Entry, OnIssues } from '../entries/entry';
import { checkPart, savedContent, shownContent } from '../entries/validate';
import { Content } from '../../model/values/content';
import type { Warn } from '../../model/errors';
import { hasFields, isPlainObject } from '../../model/kinds';
import { applyPatch, decodePatch, encodePatch, type Patch } from '../../model/values/patch';
import { pathIn } from '../../model/values/path';
import type { OnInstance } from '../../model/values/value-walk';
import type { Edit, Resolved } from './edit';

/** What an edit starts from: the key's value, or what an earlier row of its batch has left. */
export type Start = Omit<Resolved, 'edit' | 'patch'>;

/** Who hears of what is wrong with a value. */
export interface Checks {
  readonly onIssues: OnIssues | undefined;
  readonly onInstance: OnInstance;
}

/** A schema or a codec gets a whole value of its own, which it may change. */
export function runsAppCode(entry: Entry | undefined): boolean {
  return !!(entry?.schema ?? entry?.codec);
}

/** Resolves an edit that builds on the current value: a path write, a merge or an update. */
export function resolvePart(
  edit: Edit,
  start: Start,
  checks: Checks,
  warn: Warn,
): Resolved | undefined {
  const { slot, operation, path } = edit;
  const { entry } = slot;
  const { content: current, version, lifetime, previous, isGuess } = start;
  const base = current ?? entry?.default;
  if (operation === 'remove' && !base && !isGuess) return undefined;

  const change = operation === 'update' ? runUpdate(edit, start) : (edit as Patch);
  // Before loading, the change is saved alone. An update is a function, and cannot be.
  const patch = isGuess && operation !== 'update' ? new Content(encodePatch(change)) : undefined;
  const isRemoval = path.length === 0 && change.value === undefined;
  const content =
    current && !isRemoval && !runsAppCode(entry)
      ? current.edited(change, checks.onInstance)
      : changedCopy(entry, start, change, !!patch, checks);

  if (path.text && operation !== 'remove') {
    pathIn(base?.value, path, (message) => warn('invalid-path', message, slot.key + '['));
  }
  if (content && patch && entry?.codec && !replaysAs(content, entry, base, patch)) {
    // It has to run again after loading, and the caller may change its value meanwhile.
    const copy = fromContent(entry, content, path);
    const value =
      operation === 'merge'
        ? fieldsLike(edit.value, copy)
        : (operation === 'set' && copy) || edit.value;
    return { ...start, edit: { ...edit, value }, content, patch: undefined };
  }
  return { edit, content, version, lifetime, previous, isGuess, patch };
}

function runUpdate({ slot: { entry }, path, value }: Edit, { content, isGuess }: Start): Patch {
  const shown = content && !isGuess ? shownContent(entry, content) : (content ?? entry?.default);
  const update = value as (current: unknown) => unknown;
  return { operation: 'set', path, value: update(fromContent(entry, shown, path)) };
}

/** Applies a change to a copy of the app's whole value, or of its default, and checks the result. */
function changedCopy(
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
    return toContent(entry, applyPatch(fromContent(entry, base), decodePatch(patch.text))).equals(
      expected,
    );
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
