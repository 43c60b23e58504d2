import { fromBase64 } from '../bytes';
import { fail } from '../errors';
import { defineField, isArray, isObject } from '../kinds';

/** The field that marks an object as standing for something that JSON lacks. */
export const TAG = '$rx';

// `Number` and `BigInt` alone would make a NaN or a zero of a typo.
const NUMBER = /^(NaN|-?(Infinity|\d+(\.\d+)?(e[+-]?\d+)?))$/;
const INTEGER = /^-?\d+$/;

const isPair = (item: unknown): boolean => isArray(item) && item.length === 2;

export function tagged(type: string, value?: unknown): object {
  return { [TAG]: type, value };
}

/** Turns freshly parsed JSON into the value that it stands for, in place. */
export function revive(json: unknown): unknown {
  if (isArray(json)) return json.map(revive);
  if (!isObject(json)) return json;
  if (Object.hasOwn(json, TAG)) return untag(json[TAG], json['value']);
  for (const name of Object.keys(json)) {
    if (isObject(json[name])) defineField(json, name, revive(json[name]));
  }
  return json;
}

function untag(type: unknown, value: unknown): unknown {
  if (type === 'undefined') return undefined;
  if (type === 'Date' && value === null) return new Date(NaN);
  if (typeof value === 'string') {
    if (type === 'Date' && !isNaN(Date.parse(value))) return new Date(value);
    if (type === 'number' && NUMBER.test(value)) return Number(value);
    if (type === 'bigint' && INTEGER.test(value)) return BigInt(value);
    if (type === 'Uint8Array') return fromBase64(value);
    if (type === 'ArrayBuffer') return fromBase64(value).buffer;
  }
  if (isArray(value)) {
    if (type === 'Set') return new Set(value.map(revive));
    if (type === 'Map' && value.every(isPair)) {
      return new Map(value.map(revive) as [unknown, unknown][]);
    }
    if (type === 'Object' && value.every(isPair)) {
      return Object.fromEntries(value.map(revive) as [string, unknown][]);
    }
  }
  return fail('damaged', 'The text holds an unknown tag, or a value that does not fit its tag.');
}
