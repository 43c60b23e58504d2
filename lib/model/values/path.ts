import { fail } from '../errors';
import {
  defineField,
  hasFields,
  isArray,
  isCount,
  ownField,
  quote,
  thawed,
  type Fields,
} from '../kinds';
import { MAX_DEPTH } from '../limits';

/** `text` is the dotted string, where that has brackets whose meaning depends on the value. */
export type Path = readonly string[] & { readonly text?: string };

const BRACKETED = /^([^[]*)(\[.*)$/;
const INDEXES = /^(\[\d+\])+$/;

export const WHOLE: Path = [];

/** An app mostly reads or writes one field many times in a row. */
let lastText: string | undefined;
let lastPath = WHOLE;

export function parsePath(path: unknown): Path {
  if (path === undefined || path === null || path === '') return WHOLE;
  if (path === lastText) return lastPath;
  if (typeof path !== 'string') {
    if (!isArray(path)) fail('invalid-path', 'A path is a dotted string or an array.');
    return Array.from(checked(path), toSegment);
  }
  const segments = checked(path.split('.', MAX_DEPTH + 1));
  if (segments.includes('')) fail('invalid-path', `${quote(path)} has an empty segment.`);
  lastText = path;
  lastPath = path.includes('[') ? Object.assign(segments, { text: path }) : segments;
  return lastPath;
}

function checked<T>(segments: T[]): T[] {
  if (segments.length > MAX_DEPTH) {
    fail('limit-exceeded', `The path passes the limit of ${MAX_DEPTH} levels.`);
  }
  if (segments.includes('__proto__' as T)) {
    fail('invalid-path', 'A path may not contain "__proto__".');
  }
  return segments;
}

function toSegment(segment: unknown): string {
  return typeof segment === 'string' || isCount(segment)
    ? String(segment)
    : fail('invalid-path', 'A path segment is a string or an array index.');
}

/**
 * Reads `items[0]` as `items.0` where `items` is an array, unless a field has that very name.
 * `onStray` hears of other brackets, with which a write would make a new field.
 */
export function pathIn(
  value: unknown,
  path: Path,
  onStray?: (message: string, isInArray: boolean) => void,
): Path {
  const { text } = path;
  if (!text) return path;
  return path.reduce<string[]>((above, segment) => {
    const [, name, brackets] = BRACKETED.exec(segment) ?? [];
    const list = name ? [...above, name] : above;
    const asField = [...above, segment];
    if (!brackets || readPath(value, asField) !== undefined) return asField;
    const isInArray = isArray(readPath(value, list));
    if (isInArray && INDEXES.test(brackets)) return [...list, ...brackets.slice(1, -1).split('][')];
    const example = text.replace(/\[(-\d+)?\]/g, '.0').replace(/\[['"]?(.*?)['"]?\]/g, '.$1');
    onStray?.(
      `${quote(segment)} is no index of a known array. Spell the path as in ${quote(example)}.`,
      isInArray,
    );
    return asField;
  }, []);
}

/** Away from an array the field may be meant, as in the names of a form. */
export function refuseInArray(message: string, isInArray: boolean): void {
  if (isInArray) fail('invalid-path', message);
}

export function readPath(value: unknown, path: Path): unknown {
  return (path.text ? pathIn(value, path) : path).reduce(fieldOf, value);
}

function fieldOf(parent: unknown, name: string): unknown {
  return isArray(parent) || hasFields(parent) ? ownField(parent as Fields, name) : undefined;
}

/** Puts `value` at `path`. It copies what is frozen on the way, and changes the rest in place. */
export function writePath(root: unknown, path: Path, value: unknown, depth = 0): unknown {
  const segment = path[depth];
  if (segment === undefined) return value;
  const parent = thawed(root ?? {});
  const problem = whyNotWritable(parent, segment);
  if (problem) {
    fail('invalid-path', `Cannot write ${quote(path.slice(0, depth + 1).join('.'))}: ${problem}.`);
  }
  const child = ownField(parent as Fields, segment);
  const next = writePath(child, path, value, depth + 1);
  if (isArray(parent)) parent[Number(segment)] = next;
  else defineField(parent, segment, next);
  return parent;
}

/** Removes the field at `path`; an array closes the gap. Changes `root`, as `writePath` does. */
export function removePath(root: unknown, path: Path): unknown {
  const last = path.at(-1);
  if (last === undefined) return undefined;
  const above = path.slice(0, -1);
  const found = readPath(root, above);
  const parent = thawed(found);
  if (isArray(parent) && isIndex(last)) parent.splice(Number(last), 1);
  else if (hasFields(parent)) Reflect.deleteProperty(parent, last);
  return Object.is(parent, found) ? root : writePath(root, above, parent);
}

function whyNotWritable(parent: unknown, segment: string): string | undefined {
  if (hasFields(parent)) return undefined;
  if (!isArray(parent)) return 'its parent is not an object or an array';
  if (!isIndex(segment)) return 'an array takes only indexes';
  return Number(segment) > parent.length ? 'it would leave a hole in the array' : undefined;
}

function isIndex(segment: string): boolean {
  return /^(0|[1-9]\d*)$/.test(segment);
}
