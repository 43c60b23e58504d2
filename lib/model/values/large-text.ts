import { encodeValue } from './codec';
import { isArray, isObject, isPlainObject } from '../kinds';
import { TAG } from './tags';

/** An array or object with this many members is taken for a table, and they for its rows. */
export const MANY = 32;
/** How far below the root tables are looked for. */
const MAX_LEVELS = 4;

const rowTexts = new WeakMap<object, string>();

/**
 * The same text as `encodeValue` gives, for a large value of the store's own. Such a value never
 * changes, so each row of its tables is encoded once, however often the value is saved.
 */
export function largeText(value: unknown, levels = MAX_LEVELS): string {
  const isList = isArray(value);
  if (levels === 0 || !(isList || (isPlainObject(value) && !(TAG in value)))) {
    return encodeValue(value);
  }
  const members = isList ? value : Object.values(value);
  const texts =
    members.length < MANY
      ? members.map((one) => largeText(one, levels - 1))
      : Array.from(members, rowText);
  if (isList) return `[${texts.join()}]`;
  const fields = Object.keys(value).map((name, at) => `${JSON.stringify(name)}:${texts[at] ?? ''}`);
  return `{${fields.join()}}`;
}

function rowText(row: unknown): string {
  if (!isObject(row)) return encodeValue(row);
  let text = rowTexts.get(row);
  if (text === undefined) {
    text = encodeValue(row);
    rowTexts.set(row, text);
  }
  return text;
}
