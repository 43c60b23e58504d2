import type { MonoTypeOperatorFunction } from 'rxjs';
import { lifeOf } from '../../clock/clock';
import { fromText, toText } from '../../entries/convert';
import type { OnIssues } from '../../entries/entry';
import { checkPart, savedText, shownText } from '../../entries/validate';
import { decodeValue, encodeValue, type Decoded } from '../../model/codec';
import { fail } from '../../model/errors';
import { isObject } from '../../model/kinds';
import { applyPatch, decodePatch, encodePatch, type Patch } from '../../model/patch';
import { readPath } from '../../model/path';
import { isSmallPlainJson } from '../../model/plain-json';
import { noKeyError } from '../../pipeline/encrypt';
import { bodyOf, step, type Transaction } from '../../pipeline/write';
import type { Core } from '../core';
import type { Reading } from './reader';
import type { Edit, Request } from './request';
import { isLocked, type Slot } from './slot';

/** Works out the value that each edit leads to, and checks it. Edits that do nothing drop out. */
export function check(core: Core): MonoTypeOperatorFunction<Transaction<Request>> {
  return step((transaction) => {
    const latest = transaction.writes.length > 1 ? new Map<string, Request>() : undefined;
    transaction.writes = transaction.writes.filter((request) => {
      const { address, key, edit } = request;
      request.earlier = latest?.get(address.id + key);
      if (edit && !resolve(core, request, edit)) return false;
      if (request.reruns && latest) {
        fail('not-loaded', 'A row needs its codec and the saved value. Await ready() first.');
      }
      latest?.set(address.id + key, request);
      return true;
    });
    // The app's own code has just run, and may have signed out.
    if (transaction.writes[0]?.identity?.account?.erased) fail('erased', 'The user was erased.');
  });
}

function resolve(core: Core, request: Request, edit: Edit): boolean {
  const { scope, key, entry } = request.slot;
  const onIssues = edit.onIssues ?? core.settings.onValidationError;
  if (entry?.retired) fail('undeclared-key', 'The entry is retired.');
  if (entry) request.version = entry.version;

  const held = scope.valueAt(key);
  if (edit.ifAbsent) {
    if (request.earlier || core.reader.isTaken(request.slot)) return false;
    request.stamp = core.ledger.stampForDefault(scope, key);
    request.blind = !scope.isCertain(key);
  } else if (held && lifeOf(held, core.clock) === 'live') {
    request.previous = core.clock.correct(held.meta);
  }

  const { operation, path, value } = edit;
  if (path.length > 0 || operation === 'merge' || operation === 'update') {
    return resolvePart(core, request, edit, onIssues);
  }
  if (value !== undefined) request.body = bodyOf(savedText(entry, value, onIssues));
  return true;
}

/** An edit that builds on the current value. */
function resolvePart(
  core: Core,
  request: Request,
  edit: Edit,
  onIssues: OnIssues | undefined,
): boolean {
  const { slot, earlier } = request;
  const { scope, key, entry } = slot;
  const blind = (request.blind = earlier ? earlier.blind : !scope.isCertain(key));
  // A watched value is decoded already. But the app's schema or codec may change what it is given.
  const cell =
    entry?.schema || entry?.codec
      ? undefined
      : core.graphs[scope.address.boundary].plainCellAt(scope, key);
  const { text: current, value: found } = currentOf(core, request, cell?.held);
  const base = current ?? entry?.defaultText;
  if (edit.operation === 'remove' && base === undefined && !blind) return false;

  let patch: Patch;
  if (edit.operation === 'update') {
    const shown = current === undefined || blind ? base : shownText(entry, current);
    request.reruns = blind;
    const update = edit.value as (current: unknown) => unknown;
    patch = {
      operation: 'set',
      path: edit.path,
      value: update(readPath(fromText(entry, shown), edit.path)),
    };
  } else {
    patch = { operation: edit.operation, path: edit.path, value: edit.value };
    if (blind) request.patch = bodyOf(encodePatch(patch));
  }

  const ownPatch = cell && plainCopyOf(patch);
  let next = found ?? fromText(entry, base, cell?.held);
  try {
    next = applyPatch(next, ownPatch ?? patch);
  } catch (error) {
    // The default only stands in for the saved value, which the path may well fit.
    if (!request.patch || current !== undefined) throw error;
  }
  if (next === undefined) return true;
  if (request.patch) checkPart(entry, next, patch, onIssues);
  request.body = bodyOf(blind ? toText(entry, next) : savedText(entry, next, onIssues));
  const { text } = request.body;
  if (ownPatch) cell.expect(text, next);
  if (request.patch && entry?.codec && !replaysAs(text, entry, base, request.patch.text)) {
    request.reruns = true;
    // The caller may change its value meanwhile.
    const copy = edit.operation === 'set' && readPath(fromText(entry, text), edit.path);
    if (copy) request.edit = { ...edit, value: copy };
  }
  return true;
}

/** The same patch without a tie to the caller's objects, if copying it is sure to change nothing. */
function plainCopyOf(patch: Patch): Patch | undefined {
  const { value } = patch;
  if (!isObject(value)) return patch;
  return isSmallPlainJson(value) ? { ...patch, value: decodeValue(encodeValue(value)) } : undefined;
}

/** A patch is saved without the entry's codec, so an instance in it may not come back. */
function replaysAs(
  expected: string,
  entry: Slot['entry'],
  base: string | undefined,
  patch: string,
): boolean {
  try {
    return toText(entry, applyPatch(fromText(entry, base), decodePatch(patch))) === expected;
  } catch {
    return false;
  }
}

/** The text that an edit builds on, and its value where that is at hand. */
function currentOf(
  { reader }: Core,
  request: Request,
  held?: Decoded,
): Pick<Reading, 'text' | 'value'> {
  const { slot, earlier } = request;
  if (isLocked(slot)) throw noKeyError();
  if (earlier) {
    request.version = earlier.version;
    return { text: earlier.body?.text };
  }
  const { error, saved, text, value } = reader.read(slot, { held });
  // Unless `onInvalid: 'clear'` has just removed it.
  if (error && slot.scope.valueAt(slot.key)) {
    fail(error.code, 'The saved value is unreadable. Write a whole value to replace it.', error);
  }
  if (!saved) request.previous = undefined;
  // Code that declares nothing must not pass newer data off as version 0.
  if (!slot.entry) request.version = saved?.version;
  return { text: saved?.text, value: text === saved?.text ? value : undefined };
}
