import { fail } from '../errors';
import { isArray, isObject, isOneOf, isPlainObject, kindOf, type Fields } from '../kinds';
import { MAX_NAME_LENGTH } from '../limits';
import { BOUNDARIES, STORAGES, type Boundary, type Storage } from '../places';

const NONE: Fields = {};

export function mustBe(what: string, expected: string): never {
  return fail('invalid-argument', `The ${what} must be ${expected}.`);
}

export function choice<T>(what: string, allowed: readonly T[], value: unknown): T {
  return isOneOf(allowed, value) ? value : mustBe(what, `one of ${allowed.join(', ')}`);
}

export function toBoundary(value: unknown): Boundary {
  return choice('boundary', BOUNDARIES, value);
}

export function toStorage(value: unknown): Storage {
  return choice('storage', STORAGES, value);
}

export function toKey(value: unknown, what = 'key'): string {
  if (typeof value !== 'string') mustBe(what, 'a string');
  if (value.length <= MAX_NAME_LENGTH) return value;
  return fail('limit-exceeded', `The ${what} passes the limit of ${MAX_NAME_LENGTH} characters.`);
}

export function toPrefix(value: unknown): string {
  return toKey(value ?? '', 'key prefix');
}

export function toOptions(value: unknown, what = 'options'): Fields {
  if (value === undefined || value === null) return NONE;
  if (isPlainObject(value)) return value;
  // These were meant as a path, a filter or an expiry. Any other instance may hold options.
  return isObject(value) && !/^(Date|Set|Map|Array|RegExp)$/.test(kindOf(value))
    ? value
    : mustBe(what, `an object, not this ${kindOf(value)}`);
}

export function toRows(value: unknown): Fields[] {
  if (!isArray(value)) mustBe('rows', 'an array');
  return Array.from(value, (row) => toOptions(row, 'row'));
}

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller knows the signature
export function toFunction<T>(value: unknown, what: string): T {
  return typeof value === 'function' ? (value as T) : mustBe(what, 'a function');
}
