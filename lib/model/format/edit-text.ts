// The payload of a `patch` record. See docs/format.md.
import type { Operation } from '../edits/operation';
import { fail } from '../errors';
import { isArray, isCount, isObject, isOneOf } from '../kinds';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits';
import { decodeValue, encodeValue } from '../values/codec';
import type { Patch } from '../values/patch';
import { parsePath } from '../values/path';
import type { Seen } from './seen';

/** One call's changes to the parts of a value, applied whole or not at all. */
export interface Edit {
  readonly operations: readonly Operation[];
  readonly seen: Seen;
  /** Whether the writer ran the result through a schema or a codec. */
  readonly isChecked: boolean;
}

/** What a payload holds. A write before loading has no `edit`, since it saw no value. */
export interface PatchPayload {
  readonly patch: Patch;
  readonly edit?: Edit;
}

/** A patch that changes no value. */
export const NO_CHANGE: Patch = { operation: 'remove', path: ['$rx:nothing'] };

const PATCH_OPERATIONS = ['set', 'merge', 'remove'] as const;
const EDIT_OPERATIONS = ['set', 'fill', 'remove', 'insert', 'order'] as const;

/** Room for the lists and objects around a value, and for a value that both forms hold. */
const LIMITS = { depth: MAX_DEPTH + 6, bytes: 3 * MAX_VALUE_BYTES };

export function encodePatch({ patch, edit }: PatchPayload): string {
  const { operation, path, value } = patch;
  const parts: unknown[] = [operation, path.text ?? path, value];
  if (edit) {
    // The usual edit sets one field, and its text is not saved twice.
    const operations = edit.operations.map(({ value: own, ...rest }) =>
      Object.is(own, value) ? rest : { ...rest, value: own },
    );
    parts.push({ ...edit, operations });
  }
  return encodeValue(parts, LIMITS);
}

export function decodePatch(text: string): PatchPayload {
  const parts = decodeValue(text);
  const [operation, path, value, edit] = isArray(parts) ? parts : [];
  if (!isOneOf(PATCH_OPERATIONS, operation) || !(edit === undefined || isEdit(edit))) {
    fail('damaged', 'A saved edit is damaged.');
  }
  const patch = { operation, path: parsePath(path), value };
  if (!edit) return { patch };
  return {
    patch,
    edit: { ...edit, operations: edit.operations.map((one) => ({ value, ...one })) },
  };
}

function isEdit(edit: unknown): edit is Edit {
  if (!isObject(edit)) return false;
  const { operations, seen } = edit;
  const isSeen = isArray(seen) && seen.every((stamp) => typeof stamp === 'string');
  return isSeen && isArray(operations) && operations.every(isOperation);
}

function isOperation(operation: unknown): boolean {
  if (!isObject(operation)) return false;
  const { type, path } = operation;
  const isStep = (step: unknown): boolean =>
    isObject(step)
      ? isCount(step['index']) && isCount(step['length'])
      : typeof step === 'string' && step !== '__proto__';
  return isOneOf(EDIT_OPERATIONS, type) && isArray(path) && path.every(isStep);
}
