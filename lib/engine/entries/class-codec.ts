import type { Codec } from '../../api/entries';
import { madeOfFields } from '../../model/values/equal';
import { fail } from '../../model/errors';

type Fields = Record<string, unknown>;

/** A field's type, without the arrays around it. */
type Element<V> = V extends readonly (infer Item)[] ? Element<Item> : NonNullable<V>;

/**
 * A codec that stores an instance as its own fields, and restores it with its class. The
 * constructor is not run, so `#private` fields are not restored. `fields` names the codecs of
 * nested values; each applies to every item if its field holds an array, and skips `null` and
 * `undefined`.
 *
 * @example
 * const codec = classCodec(Cart, { lines: classCodec(Line), total: classCodec(Money) });
 * ContextStore.create({ entries: { user: { cart: { codec } } } });
 */
export function classCodec<T extends object>(
  Class: abstract new (...args: never) => T,
  fields?: NoInfer<{ readonly [K in keyof T]?: Codec<Element<T[K]>> }>,
): Codec<T, Record<string, unknown>> {
  const prototype: unknown = typeof Class === 'function' ? Class.prototype : undefined;
  if (!isRecord(prototype)) {
    throw new TypeError('The first argument of classCodec must be a class.');
  }
  const codecs = readCodecs(fields ?? {});

  const convert = (source: unknown, target: object, way: keyof Codec): object => {
    if (!isRecord(source)) {
      fail('invalid-value', `classCodec(${Class.name}) can only ${way} an object.`);
    }

    for (const [name, field] of Object.entries(source)) {
      const codec = codecs.get(name);
      // Defined, not assigned: a field called `__proto__` must not reach its setter.
      Object.defineProperty(target, name, {
        value: codec ? mapItems(field, (item) => codec[way](item)) : field,
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    return target;
  };

  return {
    encode: (value) => convert(value, {}, 'encode') as Fields,
    decode: (stored) => convert(stored, madeOfFields(Object.create(prototype) as T), 'decode') as T,
  };
}

function readCodecs(fields: object): Map<string, Codec<unknown, unknown>> {
  const named = Object.entries(fields as Fields).filter(([, codec]) => codec !== undefined);
  for (const [name, codec] of named) {
    if (
      !isRecord(codec) ||
      typeof codec['encode'] !== 'function' ||
      typeof codec['decode'] !== 'function'
    ) {
      throw new TypeError(`The field "${name}" of classCodec must be a codec: { encode, decode }.`);
    }
  }
  return new Map(named as [string, Codec][]);
}

function mapItems(value: unknown, convert: (item: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapItems(item, convert));
  return value === null || value === undefined ? value : convert(value);
}

function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
