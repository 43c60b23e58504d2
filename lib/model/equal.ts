import { isArray, isBytes, isObject, isPlainObject, kindOf, ownField, type Fields } from './kinds';

const restored = new WeakSet();

/** Notes that an instance was made from its fields alone, so comparing those tells all. */
export function madeOfFields<T extends object>(instance: T): T {
  restored.add(instance);
  return instance;
}

/** Structural equality of stored values. Field order is ignored; `Map` and `Set` order is not. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (kind === 'Date') return Object.is(Number(a), Number(b));
  if (kind === 'Object') return haveEqualFields(a, b);
  const [left, right] = [listOf(a, kind), listOf(b, kind)];
  if (!left || left.length !== right?.length) return false;
  for (let index = 0; index < left.length; index++) {
    if (!isEqual(left[index], right[index])) return false;
  }
  return true;
}

/**
 * Returns `next` with plain objects and arrays frozen, and with each part that equals its twin in
 * `previous`, in the order of its fields too, replaced by that twin. What is not yet frozen in
 * `next` must be the caller's own copy.
 */
export function shareAndFreeze(previous: unknown, next: unknown): unknown {
  if (!isObject(next) || next === previous) return next;
  const array = isArray(next);
  if (!array && !isPlainObject(next)) return isEqual(previous, next) ? previous : next;
  const twin = (array ? isArray(previous) : isPlainObject(previous)) ? (previous as Fields) : null;
  const names = Object.keys(next);
  const twinNames = twin && Object.keys(twin);
  let same = twinNames?.length === names.length;
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as string;
    const inPlace = twinNames?.[index] === name;
    const old = inPlace ? twin?.[name] : twin && ownField(twin, name);
    const own = next[name];
    const field = typeof own === 'object' ? shareAndFreeze(old, own) : own;
    // Does nothing if `next` is frozen already.
    if (field !== own) Reflect.set(next, name, field);
    same &&= inPlace && Object.is(field, old);
  }
  return same ? previous : Object.freeze(next);
}

function haveEqualFields(a: Fields, b: Fields): boolean {
  const names = Object.keys(a);
  // Any other instance may keep state where it cannot be compared.
  const comparable = isPlainObject(a)
    ? isPlainObject(b)
    : restored.has(a) && restored.has(b) && Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
  return (
    comparable &&
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && isEqual(a[name], b[name]))
  );
}

function listOf(value: object, kind: string): ArrayLike<unknown> | undefined {
  // Bytes are compared in place: as a list they would take eight times the memory.
  if (isArray(value) || isBytes(value)) return value;
  if (kind === 'ArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : undefined;
}
