import { encodeValue } from '../../model/values/codec';
import { Content } from '../../model/values/content';
import { isEqual } from '../../model/values/equal';
import { readPath, WHOLE, type Path } from '../../model/values/path';
import type { OnInstance } from '../../model/values/value-walk';
import type { Entry } from './entry';

type Coded = Pick<Entry, 'codec'> | undefined;

/** The app's value in its stored form, through the entry's codec. It may share with `previous`. */
export function toContent(
  entry: Coded,
  value: unknown,
  onInstance?: OnInstance,
  previous?: Content,
): Content {
  const stored = entry?.codec ? entry.codec.encode(value) : value;
  return previous?.isFrozen
    ? Content.of(stored, previous, onInstance)
    : new Content(encodeValue(stored, undefined, onInstance));
}

/** A fresh copy of the app's value, or of its part at `path`. */
export function fromContent(
  entry: Coded,
  content: Content | undefined,
  path: Path = WHOLE,
): unknown {
  return content && entry?.codec
    ? readPath(entry.codec.decode(content.copy()), path)
    : content?.copy(path);
}

/** Whether a subscriber has changed `shown` in place, as a `Map` or an instance allows. */
export function wasChanged(entry: Coded, shown: unknown, content: Content): boolean {
  if (!entry?.codec) return content.differsFrom(shown);
  try {
    const now = toContent(entry, shown);
    // Equal values can differ in the order of their fields.
    return now.text !== content.text && !isEqual(now.copy(), content.copy());
  } catch {
    return true;
  }
}
