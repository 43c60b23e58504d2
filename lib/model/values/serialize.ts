import { utf8Length } from '../bytes';
import { fail, StoreError } from '../errors';
import { hasFields, isObject } from '../kinds';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits';
import { encodeValue } from './codec';
import { lossWarner } from './loss-warner';
import { revive, TAG } from './tags';
import type { Limits, OnInstance } from './value-walk';

/** A backup holds many values, each inside an envelope. */
const BACKUP: Limits = { depth: MAX_DEPTH + 4, bytes: 8 * MAX_VALUE_BYTES };

/** Tags take up to three levels of JSON for each level of a value. */
const MAX_TEXT_DEPTH = 4 * BACKUP.depth;

const WRAPPER = /^\s*\{\s*"\$rx"\s*:\s*\d/;

/**
 * Turns a value into JSON text that keeps `Date`, `Map`, `Set`, `bigint`, bytes and the rest.
 * Throws a `StoreError` on what the store would refuse, such as a cycle, and warns on the console of
 * a part that will not read back, such as a `RegExp`.
 *
 * @example
 * const backup = serialize(store.exportData('user'));
 */
export function serialize(value: unknown): string {
  const warnings = new Map<string | undefined, string>();
  const onInstance = lossWarner('serialize', (_, message, topic) => warnings.set(topic, message));
  const text = toTaggedText(value, onInstance);
  for (const message of warnings.values()) console.warn(`[rx-context-store] ${message}`);
  return text;
}

/** As `serialize`, without the warnings. */
export function toTaggedText(value: unknown, onInstance?: OnInstance): string {
  return `{"${TAG}":1,"value":${encodeValue(value, BACKUP, onInstance)}}`;
}

/**
 * Reads text from `serialize`, or plain JSON. A byte-order mark is ignored.
 * Throws a `StoreError` on anything else.
 *
 * @example
 * deserialize(serialize(new Set([1n]))); // Set { 1n }
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller's claim, as in getData<T>
export function deserialize<T = unknown>(text: string): T {
  if (typeof text !== 'string') fail('invalid-argument', 'Expected text.');
  return parse(text, Infinity, revive) as T;
}

/**
 * As `deserialize`, for a record of envelopes, each of which holds one value.
 * A row with a damaged tag becomes a `StoreError`, so that it costs no other row.
 */
export function deserializeRows(text: string): unknown {
  return parse(text, WRAPPER.test(text) ? 4 : 3, reviveRows);
}

function reviveRows(rows: unknown): unknown {
  if (!hasFields(rows) || Object.hasOwn(rows, TAG)) return revive(rows);
  const reviveRow = (row: unknown): unknown => {
    try {
      return revive(row);
    } catch {
      return new StoreError('invalid-value', 'It holds a damaged tag, such as a misspelt number.');
    }
  };
  return Object.fromEntries(Object.entries(rows).map(([key, row]) => [key, reviveRow(row)]));
}

function parse(text: string, valueDepth: number, toValue: (json: unknown) => unknown): unknown {
  // A character takes one to three bytes, so only a text in between needs counting.
  const limit = BACKUP.bytes;
  if (text.length > limit || (text.length > limit / 3 && utf8Length(text) > limit)) {
    fail('limit-exceeded', 'The text passes the limit of 256 MB.');
  }
  checkShape(text, valueDepth);
  const json = parseJson(text);
  if (!isObject(json) || typeof json[TAG] !== 'number') return json;
  if (json[TAG] !== 1) fail('newer-format', 'The text is in a newer format. Update the library.');
  try {
    return toValue(json['value']);
  } catch {
    return fail('invalid-value', 'The text holds a damaged tag.');
  }
}

function parseJson(text: string): unknown {
  const start = text.length - text.trimStart().length;
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    // Only the position is taken from the parser's message, which may quote a secret.
    const position = /position (\d+)/.exec(String(error))?.[1];
    let hint = 'Look for a comment, a stray comma, NaN, or text around it.';
    if (position) hint = `See line ${text.slice(0, start + Number(position)).split('\n').length}.`;
    if (text.includes('\0')) hint = 'It looks like UTF-16: save it as UTF-8.';
    if (start === text.length) hint = 'It is empty.';
    return fail('invalid-value', `The text is not complete JSON. ${hint}`);
  }
}

/**
 * Checks the limits before parsing, since millions of brackets or numbers would exhaust the heap.
 * Only what lies outside strings counts towards a value's size, which makes that a lower bound.
 */
function checkShape(text: string, valueDepth: number): void {
  let depth = 0;
  let valueSize = 0;
  for (let index = 0; index < text.length; index++) {
    const char = text.charAt(index);
    if (char <= ' ') continue;
    if (char === '"') index = endOfString(text, index);
    else if (char === '[' || char === '{') depth++;
    else if (char === ']' || char === '}') depth--;
    valueSize = depth < valueDepth ? 0 : valueSize + 1;
    if (valueSize > MAX_VALUE_BYTES) {
      fail('limit-exceeded', 'A value in the text passes the limit of 32 MB.');
    }
    if (depth > MAX_TEXT_DEPTH) {
      fail('limit-exceeded', 'The text is nested past the limit of 100 levels.');
    }
  }
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - slashes - 1] === '\\') slashes++;
    if (slashes % 2 === 0) return end;
  }
  return text.length;
}
