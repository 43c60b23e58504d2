import { isArray, isBytes, isObject, isPlainObject, kindOf, ownField, type Fields } from '../kinds';
import { MAX_DEPTH } from '../limits';

/** Only a codec's value can be deeper, as with a cycle. It then counts as different. */
const MAX_LEVELS = 3 * MAX_DEPTH;

type Items = ArrayLike<unknown>;

const restored = new WeakSet();

/** Notes that an instance was made from its fields alone, so comparing those tells all. */
export function madeOfFields<T extends object>(instance: T): T {
  restored.add(instance);
  return instance;
}

/** Structural equality of stored values. `Map` and `Set` order counts, field order if `inOrder`. */
export function isEqual(a: unknown, b: unknown, inOrder = false): boolean {
  try {
    return match(a, b, inOrder, MAX_LEVELS);
  } catch {
    // A getter in a codec's value.
    return false;
  }
}

/**
 * Returns `next` with plain objects and arrays frozen, and with each part that equals its twin in
 * `previous`, in the order of its fields too, replaced by that twin. It changes nothing in a part
 * that is frozen already; the rest must be the caller's own copy.
 */
export function shareAndFreeze(previous: unknown, next: unknown, above: unknown[] = []): unknown {
  if (!isObject(next) || next === previous || above.includes(next)) return next;
  const array = isArray(next);
  if (!(array || isPlainObject(next)) || Object.isFrozen(next)) {
    return match(previous, next, true, MAX_LEVELS) ? previous : next;
  }
  const twin = (array ? isArray(previous) : isPlainObject(previous)) ? (previous as Fields) : null;
  const names = Object.keys(next);
  const twinNames = twin && Object.keys(twin);
  let same = twinNames?.length === names.length;
  above.push(next);
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as string;
    const inPlace = twinNames?.[index] === name;
    const old = inPlace ? twin?.[name] : twin && ownField(twin, name);
    const own = next[name];
    const field = typeof own === 'object' ? shareAndFreeze(old, own, above) : own;
    if (field !== own) Reflect.set(next, name, field);
    same &&= inPlace && Object.is(field, old);
  }
  above.pop();
  return same ? previous : Object.freeze(next);
}

function match(a: unknown, b: unknown, inOrder: boolean, levels: number): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || levels === 0) return false;
  if (isArray(a)) return isArray(b) && matchItems(a, b, inOrder, levels - 1);
  // Any other instance may keep state where it cannot be compared.
  const isFields = isPlainObject(a)
    ? isPlainObject(b)
    : restored.has(a) && restored.has(b) && Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
  if (isFields) return matchFields(a, b, inOrder, levels - 1);
  const kind = kindOf(a);
  if (kind === 'Object' || kind !== kindOf(b)) return false;
  if (kind === 'Date') return Object.is(Number(a), Number(b));
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- their text is all that they hold
  if (kind === 'URL' || kind === 'RegExp') return String(a) === String(b);
  const [left, right] = [listOf(a, kind), listOf(b, kind)];
  return !!left && !!right && matchItems(left, right, inOrder, levels - 1);
}

function matchItems(a: Items, b: Items, inOrder: boolean, levels: number): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    // Most items of a frozen list are shared, which a call for each would be slow to find.
    if (!Object.is(a[index], b[index]) && !match(a[index], b[index], inOrder, levels)) return false;
  }
  return true;
}

function matchFields(a: Fields, b: Fields, inOrder: boolean, levels: number): boolean {
  const others = Object.keys(b);
  let count = 0;
  // Unlike a list of names, this lets V8 read each field by its position.
  for (const name in a) {
    if (!Object.prototype.hasOwnProperty.call(a, name)) continue;
    if (others[count++] !== name && (inOrder || !Object.hasOwn(b, name))) return false;
    if (!match(a[name], b[name], inOrder, levels)) return false;
  }
  return count === others.length;
}

function listOf(value: object, kind: string): Items | undefined {
  // Bytes are compared in place: as a list they would take eight times the memory.
  if (isBytes(value)) return value;
  if (kind === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : undefined;
}
