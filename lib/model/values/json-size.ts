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
  if (isArray(json)) {
    for (const item of json) {
      size += jsonSize(item, limit - size) + 1;
      if (size > limit) break;
    }
  } else {
    for (const name of Object.keys(json)) {
      if (json[name] === undefined) continue;
      size += stringSize(name, limit) + jsonSize(json[name], limit - size) + 2;
      if (size > limit) break;
    }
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
