import { utf8Length } from '../bytes';
import { isArray, isObject } from '../kinds';

const SLICE = 0x10000;

/**
 * The bytes that `JSON.stringify` would give, found without building that text. It stops counting
 * once they pass `limit`.
 */
export function jsonSize(json: unknown, limit: number): number {
  if (typeof json === 'string') return stringSize(json, limit);
  if (!isObject(json)) return String(json).length;
  let size = 1;
  const isList = isArray(json);
  for (const name of isList ? json.keys() : Object.keys(json)) {
    const member = json[name];
    if (member === undefined) continue;
    size += jsonSize(member, limit - size) + (isList ? 1 : stringSize(name as string, limit) + 2);
    if (size > limit) break;
  }
  return Math.max(size, 2);
}

function stringSize(text: string, limit: number): number {
  let size = 2;
  for (let start = 0; start < text.length && size <= limit; start += SLICE) {
    size += utf8Length(JSON.stringify(text.slice(start, start + SLICE))) - 2;
  }
  return size;
}
