import { madeOfFields } from '../../model/values/equal';
import {
  defineField,
  isArray,
  isObject,
  isPlainObject,
  kindOf,
  type Fields,
} from '../../model/kinds';

/**
 * A deep copy that nothing has frozen, in which an instance keeps its class. An instance that
 * cannot be copied stays as it is, and goes to `onShared`. `copies` has the parts that are known.
 */
export function copy<T>(
  value: T,
  onShared?: (part: object) => void,
  copies = new Map<unknown, unknown>(),
): T {
  if (!isObject(value)) return value;
  if (copies.has(value)) return copies.get(value) as T;
  const copyPart = (part: unknown): unknown => copy(part, onShared, copies);
  const kind = kindOf(value);
  const isPlain = isArray(value) || isPlainObject(value);

  if (isPlain || (kind === 'Object' && isMadeOfFields(value))) {
    const twin = isArray(value) ? [...value] : {};
    copies.set(value, Object.setPrototypeOf(twin, Object.getPrototypeOf(value) as object));
    for (const name of Object.keys(value)) defineField(twin, name, copyPart(value[name]));
    // Signal Forms needs an object for each row, though the app may have repeated one.
    if (isPlain) copies.delete(value);
    else [value, twin].forEach(madeOfFields);
    return twin as T;
  }
  if (isCopyableBuiltIn(value, kind)) {
    // Ends a cycle.
    copies.set(value, value);
    const twin = copyBuiltIn(value, kind, copyPart);
    copies.delete(value);
    return twin as T;
  }
  onShared?.(value);
  return value;
}

/** A subclass may have a constructor of its own. */
function isCopyableBuiltIn(value: object, kind: string): boolean {
  return /^(Map|Set|Date|RegExp|URL)|Array/.test(kind) && value.constructor.name === kind;
}

function copyBuiltIn(value: object, kind: string, copyPart: (part: unknown) => unknown): object {
  if (kind === 'ArrayBuffer') return (value as ArrayBuffer).slice(0);
  const Class = value.constructor as new (source: unknown) => object;
  const hasParts = kind === 'Map' || kind === 'Set';
  return new Class(hasParts ? Array.from(value as Set<unknown>, copyPart) : value);
}

/** A function in a field may be bound to the original, and an unlisted field would be missing. */
function isMadeOfFields(instance: Fields): boolean {
  const data = Object.values(instance).filter((field) => typeof field !== 'function');
  if (data.length < Reflect.ownKeys(instance).length) return false;

  // A getter or toJSON() that needs a private member works on the original, and throws on a copy.
  const prototype = Object.getPrototypeOf(instance) as object;
  const trial = Object.setPrototypeOf({ ...instance }, prototype) as Fields;
  return readersOf(prototype).every((read) => works(read, trial) || !works(read, instance));
}

function readersOf(prototype: object | null): (() => unknown)[] {
  if (!prototype || !Object.getPrototypeOf(prototype)) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    // eslint-disable-next-line @typescript-eslint/unbound-method -- `works` gives it its `this`
    .map(([name, member]): unknown => (name === 'toJSON' ? member.value : member.get))
    .filter((read): read is () => unknown => typeof read === 'function');
  return [...own, ...readersOf(Object.getPrototypeOf(prototype) as object | null)];
}

function works(read: () => unknown, instance: object): boolean {
  try {
    read.call(instance);
    return true;
  } catch {
    return false;
  }
}

export function mapFields(fields: Fields, map: (field: unknown, name: string) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([name, one]) => [name, map(one, name)]));
}
