import { fail } from '../errors';
import { jsonSize } from './json-size';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits';
import { isSmallPlainJson } from './plain-json';
import { revive, TAG } from './tags';
import { ValueWalk, type Limits, type OnInstance } from './value-walk';

const ONE_VALUE: Limits = { depth: MAX_DEPTH, bytes: MAX_VALUE_BYTES };

/** How far the walk's estimate can fall short: it counts two bytes for a 24-character number. */
const WORST_ESTIMATE = 16;

/** Without its opening quote, since a search is quick only from a rare first character. */
const TAG_MARK = `${TAG}":`;

/** A value as one line of tagged JSON. Throws on what cannot be saved. */
export function encodeValue(value: unknown, limits = ONE_VALUE, onInstance?: OnInstance): string {
  if (isSmallPlainJson(value)) return JSON.stringify(value);
  const walk = new ValueWalk(limits, onInstance);
  const json = walk.toJson(value);
  if (walk.size * WORST_ESTIMATE > limits.bytes) {
    walk.grow(jsonSize(json, limits.bytes) - walk.size, 0);
  }
  return JSON.stringify(json);
}

/** False if the text stands for plain JSON alone. */
export function hasTags(text: string): boolean {
  return text.includes(TAG_MARK);
}

/** A fresh copy of the value that `encodeValue` was given. */
export function decodeValue(text: string): unknown {
  try {
    const json: unknown = JSON.parse(text);
    return hasTags(text) ? revive(json) : json;
  } catch {
    // The parser's own error quotes the text, which may be secret.
    return fail('damaged', 'The saved value is damaged. Write a whole value to replace it.');
  }
}
