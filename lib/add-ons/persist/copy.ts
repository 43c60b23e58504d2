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
 * In the source of a class, the signs of state outside its fields: a `#private` member, or `this`
 * handed on, as for a compiled private member or a bound method. A compiled public field and
 * `Object.assign` are none.
 */
const HIDES_STATE = /\.#|(?!assign).{6}\(this(\)|, ?[^ "'])/s;

/**
 * A deep copy that nothing has frozen, in which an instance keeps its class. An instance whose copy
 * would not work stays as it is, and goes to `onShared`. `copies` has the parts that are known.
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
  let twin: object = value;
  const Class = twin.constructor as new (source: unknown) => object;
  if (isPlain || (kind === 'Object' && !hidesState(value))) {
    twin = isArray(value) ? [...value] : {};
    copies.set(value, Object.setPrototypeOf(twin, Object.getPrototypeOf(value) as object));
    for (const name of Object.keys(value)) defineField(twin, name, copyPart(value[name]));
    // Signal Forms needs an object for each row, though the app may have repeated one.
    if (isPlain) copies.delete(value);
    else [value, twin].forEach(madeOfFields);
  } else if (/^(Map|Set|Date|RegExp|URL)|Array/.test(kind) && Class.name === kind) {
    // Ends a cycle.
    copies.set(value, value);
    const source =
      kind === 'Map' || kind === 'Set' ? Array.from(twin as Set<unknown>, copyPart) : twin;
    twin = kind === 'ArrayBuffer' ? (twin as ArrayBuffer).slice(0) : new Class(source);
    copies.delete(value);
  } else onShared?.(value);
  return twin as T;
}

/** A function in a field may be bound to the original, and an unlisted field would be missing. */
function hidesState(value: Fields): boolean {
  let source = '';
  for (let part: unknown = value; part; part = Object.getPrototypeOf(part)) {
    source += String((part as Fields).constructor);
  }
  const data = Object.values(value).filter((one) => typeof one !== 'function');
  return HIDES_STATE.test(source) || data.length < Reflect.ownKeys(value).length;
}

export function mapFields(fields: Fields, map: (field: unknown, name: string) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([name, one]) => [name, map(one, name)]));
}
