import { decodeValue, encodeValue, hasTags } from './codec';
import { isEqual } from './equal';
import { defineField, isArray, isObject, isPlainObject, ownField, type Fields } from '../kinds';
import { MANY } from './large-text';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits';
import { TAG } from './tags';
import { mayLoseContent } from './value-walk';

/** A character takes up to three bytes, so a text this long is sure to be within the limit. */
export const SAFE_SIZE = MAX_VALUE_BYTES / 3;

/** Counted for each new object or array, so that a great many empty ones end the copy soon. */
const CONTAINER_SIZE = 16;

/** Freezes every plain object and array of a freshly decoded value. */
export function deepFreeze(value: unknown): unknown {
  if (!isArray(value) && !isPlainObject(value)) return value;
  for (const member of Object.values(value)) if (typeof member === 'object') deepFreeze(member);
  return Object.freeze(value);
}

/** A copy of a stored value that shares nothing with it, and is not frozen. */
export function thaw(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isArray(value)) return Array.from(value, thaw);
  if (!isPlainObject(value)) return decodeValue(encodeValue(value));
  const copy = { ...value };
  for (const name of Object.keys(copy)) {
    if (isObject(copy[name])) defineField(copy, name, thaw(copy[name]));
  }
  return copy;
}

/**
 * Makes a frozen copy of a value, in which each part that equals its twin in the previous value is
 * that twin. So the work and the memory follow what has changed.
 */
export class FrozenCopy {
  /** At most how many characters the new parts add to the previous value's text. */
  size = 0;
  /** Whether a new part is something that JSON lacks. */
  hasTags = false;
  /** Whether a new part was a class instance, of which the copy has only the fields. */
  hasInstances = false;
  readonly #isStored: boolean;

  /** A value that `isStored` is frozen and within the limits, so its plain parts need no copy. */
  constructor(isStored: boolean) {
    this.#isStored = isStored;
  }

  /** Throws, with no message fit for a user, on whatever `encodeValue` has to judge. */
  of(previous: unknown, next: unknown, depth: number): unknown {
    if (next !== undefined && Object.is(next, previous)) return previous;
    if (isArray(next) || isPlainObject(next)) {
      return this.#container(previous, next as Fields, depth);
    }
    if (isObject(next) && isEqual(previous, next, true)) return previous;

    const limits = { depth: MAX_DEPTH - depth, bytes: MAX_VALUE_BYTES };
    const text = encodeValue(next, limits, (_path, _kind, loss) => {
      if (mayLoseContent(loss)) throw new RangeError();
      this.hasInstances ||= loss === 'class';
    });
    this.#grow(text.length + 1 - (typeof previous === 'string' ? previous.length : 0));
    this.hasTags ||= typeof next !== 'string' && hasTags(text);
    return isObject(next) ? deepFreeze(decodeValue(text)) : next;
  }

  #container(previous: unknown, next: Fields, depth: number): unknown {
    const names = isArray(next) ? undefined : Object.keys(next);
    const count = (names ?? (next as unknown as unknown[])).length;
    if (!this.#isStored && (depth >= MAX_DEPTH || count > SAFE_SIZE / 8)) throw new RangeError();
    const isSameKind = names ? isPlainObject(previous) : isArray(previous);
    const twin = isSameKind ? (previous as Fields) : null;
    const twinNames = names && twin && Object.keys(twin);
    const items: unknown[] = [];
    let equalsTwin = (twinNames ?? twin)?.length === count;
    let equalsNext = this.#isStored;
    if (!twin) this.#grow(CONTAINER_SIZE);

    for (let index = 0; index < count; index++) {
      const name = names?.[index] ?? index;
      const isInPlace = !names || twinNames?.[index] === name;
      if (!isInPlace) this.#addName(name as string);
      const old = isInPlace || !twin ? twin?.[name] : ownField(twin, name as string);
      const own = next[name];
      // Most rows of a table are unchanged, and comparing one is far quicker than rebuilding it.
      const isSameRow = count >= MANY && isObject(old) && isEqual(old, own, true);
      const item = isSameRow ? old : this.of(old, own, depth + 1);
      equalsTwin &&= isInPlace && Object.is(item, old);
      equalsNext &&= Object.is(item, own);
      items.push(item);
    }

    if (equalsTwin) return previous;
    if (equalsNext) return next;
    if (!names) return Object.freeze(items);
    const fields = {};
    names.forEach((name, index) => defineField(fields, name, items[index]));
    return Object.freeze(fields);
  }

  #addName(name: string): void {
    // An object with such a field is saved in another form, with another size.
    if (name === TAG && !this.#isStored) throw new RangeError();
    this.#grow(JSON.stringify(name).length + 1);
  }

  #grow(size: number): void {
    this.size += size;
    if (this.size > SAFE_SIZE / 2 && !this.#isStored) throw new RangeError();
  }
}
