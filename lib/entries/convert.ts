import { decodeValue, encodeValue, hasTags, type Decoded } from '../model/codec';
import { isEqual } from '../model/equal';
import type { Entry } from './entry';

type Coded = Pick<Entry, 'codec'> | undefined;

/** The app's value as text, through the entry's codec. */
export function toText(entry: Coded, value: unknown): string {
  return encodeValue(entry?.codec ? entry.codec.encode(value) : value);
}

/** A fresh copy of the app's value, unless `held` can stand in for one. */
export function fromText(entry: Coded, text: string | undefined, held?: Decoded): unknown {
  if (text === undefined) return undefined;
  return entry?.codec ? entry.codec.decode(decodeValue(text)) : decodeValue(text, held);
}

/** Whether a frozen value from `text` has changed since. A `Map` or an instance still can. */
export function wasChanged(entry: Coded, value: unknown, text: string | undefined): boolean {
  if (text === undefined || !(entry?.codec ?? hasTags(text))) return false;
  try {
    const now = toText(entry, value);
    // Equal values can differ in the order of their fields.
    return now !== text && !isEqual(decodeValue(now), decodeValue(text));
  } catch {
    return true;
  }
}
