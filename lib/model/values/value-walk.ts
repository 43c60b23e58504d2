import { toBase64 } from '../bytes';
import { fail, type ErrorCode } from '../errors';
import { defineField, isArray, isPlainObject, kindOf, quote, type Fields } from '../kinds';
import { TAG, tagged } from './tags';

export interface Limits {
  readonly depth: number;
  readonly bytes: number;
}

/**
 * What will not read back of an instance:
 * - `none`: it has said how it is saved, as with a `toJSON()`;
 * - `class`: its fields are saved, without its class and whatever that keeps private;
 * - `possible`: its content may lie outside its fields, since it has none or is a built-in;
 * - `certain`: it is a built-in such as a `RegExp`, whose content is in no field.
 */
export type Loss = 'none' | 'class' | 'possible' | 'certain';

/**
 * Hears of each class instance that is saved as plain data. Without this, a whole value that is
 * certain to lose its content is refused.
 */
export type OnInstance = (path: string, kind: string, loss: Loss) => void;

export function refuseWhole(path: string, kind: string, loss: Loss): void {
  if (loss !== 'certain' || path) return;
  fail('invalid-value', `The value is a ${kind}, which cannot be saved without a codec.`);
}

/** Subtrees of this size are remembered, so that shared references are not walked over and over. */
export const LARGE = 4096;

const UNDEFINED = tagged('undefined');
const TAG_SIZE = 20;
const DATE_SIZE = 28;
const DIGITS_PER_HEX = 1.2;

/**
 * One walk over a value that checks it and gives its JSON form. Parts that are JSON already are
 * not copied, so the usual value reaches `JSON.stringify` as it came.
 */
export class ValueWalk {
  /** A lower bound on the encoded size. */
  size = 0;
  readonly #limits: Limits;
  readonly #onInstance: OnInstance;
  readonly #parents: object[] = [];
  readonly #names: (string | number)[] = [];
  #large: Map<object, { json: unknown; size: number; depth: number }> | undefined;

  constructor(limits: Limits, onInstance = refuseWhole) {
    this.#limits = limits;
    this.#onInstance = onInstance;
  }

  toJson(value: unknown, depth = 0): unknown {
    switch (typeof value) {
      case 'string':
        this.grow(value.length + 2, depth);
        return value;
      case 'number':
        if (Object.is(value, -0)) return this.#tag('number', '-0', depth);
        return Number.isFinite(value) ? value : this.#tag('number', String(value), depth);
      case 'boolean':
        return value;
      case 'undefined':
        this.grow(TAG_SIZE - 2, depth);
        return UNDEFINED;
      case 'bigint':
        // Hexadecimal is quick to make, so an enormous number is refused before it is spelled out.
        this.grow(Math.floor(value.toString(16).length * DIGITS_PER_HEX), depth);
        return this.#tag('bigint', value.toString(), depth);
      case 'object':
        return value === null ? null : this.#object(value, depth);
      default:
        return this.#refuse('invalid-value', `is a ${typeof value}, which cannot be saved`, depth);
    }
  }

  grow(bytes: number, depth: number): void {
    this.size += bytes;
    if (this.size <= this.#limits.bytes) return;
    this.#refuse('limit-exceeded', `passes the limit of ${this.#limits.bytes / 2 ** 20} MB`, depth);
  }

  #object(value: object, depth: number): unknown {
    const known = this.#large?.get(value);
    if (known && depth <= known.depth) {
      this.grow(known.size, depth);
      return known.json;
    }
    const before = this.size;
    let json: unknown;
    if (isArray(value)) json = this.#items(value, value, depth);
    else if (isPlainObject(value)) json = this.#fields(value, value, depth);
    else json = this.#instance(value, depth);
    const size = this.size - before;
    if (size >= LARGE) (this.#large ??= new Map()).set(value, { json, size, depth });
    return json;
  }

  #items(items: unknown[], owner: object, depth: number): unknown[] {
    this.#enter(owner, depth);
    this.grow(items.length * 2, depth);
    let copy: unknown[] | undefined = 'toJSON' in items ? [] : undefined;
    for (let index = 0; index < items.length; index++) {
      this.#names[depth] = index;
      const item = items[index];
      const json = this.toJson(item, depth + 1);
      if (json !== item) copy ??= items.slice(0, index);
      copy?.push(json);
    }
    return copy ?? items;
  }

  #fields(fields: Fields, owner: object, depth: number): unknown {
    this.#enter(owner, depth);
    // A copy leaves a hidden toJSON() behind, which JSON.stringify would call.
    let copy: Fields | undefined = 'toJSON' in fields ? { ...fields } : undefined;
    let looksTagged = false;
    for (const name of Object.keys(fields)) {
      this.#names[depth] = name;
      this.size += name.length + 4;
      const field = fields[name];
      const json = this.toJson(field, depth + 1);
      if (json !== field) defineField((copy ??= { ...fields }), name, json);
      if (name === TAG) looksTagged = true;
    }
    this.grow(1, depth);
    return looksTagged ? tagged('Object', Object.entries(copy ?? fields)) : (copy ?? fields);
  }

  #instance(value: object, depth: number): unknown {
    const kind = kindOf(value);
    const tell = (name: string, loss: Loss): void =>
      this.#onInstance(this.#names.slice(0, depth).join('.'), name, loss);
    // A subclass comes back as the built-in.
    if (/^(Date|Set|Map)$/.test(kind) && value.constructor.name !== kind) tell(kind, 'none');
    switch (kind) {
      case 'Date': {
        const time = Date.prototype.getTime.call(value);
        if (Number.isNaN(time)) return this.#tag(kind, null, depth);
        this.grow(DATE_SIZE, depth);
        return this.#tag(kind, new Date(time).toISOString(), depth);
      }
      case 'Set':
        return this.#tag(kind, this.#items([...(value as Set<unknown>)], value, depth), depth);
      case 'Map':
        return this.#tag(kind, this.#pairs(value as Map<unknown, unknown>, depth), depth);
      case 'ArrayBuffer':
      case 'Uint8Array': {
        const bytes =
          kind === 'Uint8Array' ? (value as Uint8Array) : new Uint8Array(value as ArrayBuffer);
        this.grow((bytes.length / 3) * 4, depth);
        return this.#tag(kind, toBase64(bytes), depth);
      }
      case 'Promise':
        return this.#refuse('invalid-value', `is a ${kind}, which cannot be saved`, depth);
      case 'Blob':
      case 'File': {
        const remedy = 'Keep it with files() from rx-context-store/files';
        return this.#refuse(
          'invalid-value',
          `is a ${kind}, which cannot be saved. ${remedy}`,
          depth,
        );
      }
    }
    const { toJSON, length } = value as { toJSON?: unknown; length?: number };
    // Other typed arrays have a field for each number: count them before listing them.
    if (ArrayBuffer.isView(value)) this.grow((length ?? 0) * 6, depth);
    const own: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
    const fields = own === value ? fieldsOf(value, kind) : undefined;
    const name = kind === 'Object' ? 'class instance' : kind;
    tell(name, fields ? lossOf(value, fields, kind) : 'none');
    if (fields) return this.#fields(fields, value, depth);
    // Counts as a level, or a toJSON() that returns new instances would never end.
    this.#enter(value, depth);
    this.#names[depth] = 'toJSON()';
    return this.toJson(own, depth + 1);
  }

  #pairs(map: Map<unknown, unknown>, depth: number): unknown[] {
    this.#enter(map, depth);
    this.grow(map.size * 5, depth);
    return Array.from(map, (pair, index) => {
      this.#names[depth] = index;
      return pair.map((half) => this.toJson(half, depth + 1));
    });
  }

  #tag(type: string, json: unknown, depth: number): object {
    this.grow(TAG_SIZE, depth);
    return tagged(type, json);
  }

  #enter(parent: object, depth: number): void {
    this.#parents[depth] = parent;
    if (depth < this.#limits.depth) return;
    this.#refuse('limit-exceeded', `is nested past the limit of ${depth} levels`, depth);
  }

  #refuse(code: ErrorCode, problem: string, depth: number): never {
    // A cycle ends at one of the limits, so looking for it only now keeps the walk cheap.
    const parents = this.#parents.slice(0, depth);
    const cycle = parents.findIndex((parent, index) => parents.indexOf(parent) < index);
    const path = this.#names.slice(0, cycle < 0 ? depth : cycle).join('.');
    const subject = path ? `The value at ${quote(path)}` : 'The value';
    return cycle < 0
      ? fail(code, `${subject} ${problem}.`)
      : fail('invalid-value', `${subject} is a cycle, which cannot be saved.`);
  }
}

function isError(kind: string): boolean {
  return kind === 'Error' || kind === 'DOMException';
}

function fieldsOf(instance: object, kind: string): Fields {
  if (!isError(kind)) return { ...instance };
  const { name, message } = instance as Error;
  return { name, message, ...instance };
}

function lossOf(instance: object, fields: Fields, kind: string): Loss {
  if (isError(kind)) return 'none';
  if (ArrayBuffer.isView(instance) || kind === 'String') return 'certain';
  const hasFields = Object.keys(fields).length > 0;
  if (kind === 'Object') return hasFields ? 'class' : 'possible';
  return hasFields ? 'possible' : 'certain';
}

/** Whether more than an instance's class may be missing from what is saved. */
export function mayLoseContent(loss: Loss): boolean {
  return loss === 'possible' || loss === 'certain';
}
