import { isArray, isObject, isPlainObject, kindOf } from '../kinds';
import { MAX_DEPTH } from '../limits';

/**
 * A number that tells whether a part of a value has changed. It is no defence against an attacker.
 * It is `undefined` for a part of over about `maxSize` characters.
 */
export function fingerprint(value: unknown, maxSize = Infinity): number | undefined {
  let hash = 0;
  let left = maxSize;
  const addText = (text: string): void => {
    left -= text.length + 1;
    if (left < 0) return;
    for (let at = 0; at < text.length; at++) {
      hash = (Math.imul(hash, 65599) + text.charCodeAt(at)) | 0;
    }
    hash = (Math.imul(hash, 65599) + text.length) | 0;
  };
  const add = (part: unknown, depth: number): void => {
    if (!isObject(part)) {
      addText(typeof part);
      addText(String(part));
      return;
    }
    addText(kindOf(part));
    for (const member of membersOf(part)) {
      if (left < 0) return;
      if (depth < MAX_DEPTH) add(member, depth + 1);
    }
    addText('');
  };
  add(value, 0);
  return left < 0 ? undefined : hash;
}

function membersOf(part: object): Iterable<unknown> {
  if (isArray(part)) return part;
  if (isPlainObject(part)) {
    return Object.keys(part)
      .sort()
      .flatMap((name) => [name, part[name]]);
  }
  if (Symbol.iterator in part) return part as Iterable<unknown>;
  if (kindOf(part) === 'ArrayBuffer') return new Uint8Array(part as ArrayBuffer);
  return kindOf(part) === 'Date' ? [Number(part)] : [];
}
