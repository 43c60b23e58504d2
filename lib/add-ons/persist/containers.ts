import { defineField, hasFields, isArray, kindOf, ownField, type Fields } from '../../model/kinds';

/** An object's fields or a `Map`'s entries, read in one way. */
export interface Table {
  names(): readonly unknown[];
  has(name: unknown): boolean;
  get(name: unknown): unknown;
  /** Another of its kind. An instance keeps its class, for the entry's codec and its own toJSON(). */
  with(entries: [unknown, unknown][]): unknown;
}

export function tableOf(value: unknown): Table | undefined {
  if (kindOf(value) === 'Map') {
    const map = value as Map<unknown, unknown>;
    return {
      names: () => [...map.keys()],
      has: (name) => map.has(name),
      get: (name) => map.get(name),
      with: (entries) => new Map(entries),
    };
  }
  if (!hasFields(value)) return undefined;
  return {
    names: () => Object.keys(value),
    has: (name) => Object.hasOwn(value, name as string),
    get: (name) => ownField(value, name as string),
    with(entries) {
      const fields = Object.create(Object.getPrototypeOf(value) as object | null) as Fields;
      for (const [name, field] of entries) defineField(fields, name as string, field);
      return fields;
    },
  };
}

/** The rows of an array or a `Set`. */
export function rowsOf(value: unknown): readonly unknown[] | undefined {
  if (isArray(value)) return value;
  return kindOf(value) === 'Set' ? [...(value as Set<unknown>)] : undefined;
}

export function withRows(like: unknown, rows: unknown[]): unknown {
  return isArray(like) ? rows : new Set(rows);
}
