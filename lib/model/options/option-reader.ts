import { fail, isStoreError, type Warn } from '../errors';
import { hasFields, isObject, isOneOf, type Fields } from '../kinds';
import { findUnknown } from './unknown-options';

export type Expect<T> = (value: unknown) => T;

/** Reads the fields of an options object, and throws a `TypeError` that names a malformed one. */
export function optionReader(
  options: unknown,
  path: string,
): <T>(name: string, expect: Expect<T>) => T | undefined {
  const fields = options === undefined ? {} : named(path || 'options', options, anObject);
  return (name, expect) =>
    fields[name] === undefined
      ? undefined
      : named(path ? `${path}.${name}` : name, fields[name], expect);
}

/** Reads each option that `shape` names and that is given. `warn` hears of the others. */
export function readOptions<Shape extends Record<string, Expect<unknown>>>(
  options: unknown,
  path: string,
  shape: Shape,
  warn: Warn,
): { readonly [Name in keyof Shape]?: ReturnType<Shape[Name]> } {
  const read = optionReader(options, path);
  const fields = Object.entries(shape).map(([name, expect]) => [name, read(name, expect)]);
  findUnknown(options, Object.keys(shape), (message) =>
    warn('invalid-argument', path ? `${path}: ${message}` : message),
  );
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as never;
}

export function named<T>(name: string, value: unknown, expect: Expect<T>): T {
  try {
    return expect(value);
  } catch (error) {
    if (!isStoreError(error)) throw error;
    throw new TypeError(`Malformed option "${name}". ${error.message}`, { cause: error });
  }
}

export function expecting<T>(what: string, test: (value: unknown) => boolean): Expect<T> {
  return (value) => {
    if (test(value)) return value as T;
    return fail('invalid-argument', `Expected ${what}.`);
  };
}

export const anObject: Expect<Fields> = expecting('an object', hasFields);
export const aString: Expect<string> = expecting('a string', (value) => typeof value === 'string');
export const aBoolean: Expect<boolean> = expecting(
  'true or false',
  (value) => typeof value === 'boolean',
);

export function aFunction<T>(): Expect<T> {
  return expecting('a function', (value) => typeof value === 'function');
}

export function oneOf<T>(allowed: readonly T[]): Expect<T> {
  return expecting(`one of ${allowed.join(', ')}`, (value) => isOneOf(allowed, value));
}

export function withMethods<T>(...methods: string[]): Expect<T> {
  return expecting(
    `an object with ${methods.join(' and ')}`,
    (value) =>
      (isObject(value) || typeof value === 'function') &&
      methods.every((name) => typeof (value as Fields)[name] === 'function'),
  );
}
