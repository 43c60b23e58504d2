import { fail } from '../../model/errors';
import { hasFields, isArray, isCount } from '../../model/kinds';
import { parseTtl } from '../../model/options/duration';
import {
  aBoolean,
  expecting,
  oneOf,
  optionReader,
  type Expect,
} from '../../model/options/option-reader';
import { STORAGES, type Storage } from '../../model/places';
import { parsePath, pathIn, readPath, type Path } from '../../model/values/path';
import { EVERY, type Choice } from './choice';

export interface Settings extends Choice {
  readonly storage: Storage | undefined;
  readonly ttl: number | null | undefined;
  readonly fillDefaults: boolean | undefined;
}

export function readSettings(options: unknown, initial: unknown): Settings {
  const read = optionReader(options, '');
  const toPath = (given: unknown): Path => toFieldPath(given, initial);
  const isField = (given: unknown): given is string =>
    typeof given === 'string' && hasFields(initial) && Object.hasOwn(initial, given);
  return {
    pick: read(
      'pick',
      listOf((given) => (isField(given) ? [given] : toPath(given))),
    ),
    omit: read('omit', listOf(toPath)) ?? [],
    storage: read('storage', oneOf(STORAGES)),
    ttl: read('ttl', parseTtl),
    fillDefaults: read('fillDefaults', aBoolean),
  };
}

function listOf<T>(expect: Expect<T>): Expect<T[]> {
  return (list) => expecting<unknown[]>('an array', isArray)(list).map(expect);
}

/** A path such as `lines[].card` would match nothing, and so let every row's card be saved. */
function toFieldPath(given: unknown, initial: unknown): Path {
  const parsed = parsePath(given);
  const path = pathIn(initial, parsed);
  const missesIndex = (name: string, depth: number): boolean =>
    isArray(readPath(initial, path.slice(0, depth)))
      ? !isCount(Number(name))
      : !!parsed.text && name.includes('[');
  const isStray = (name: string, depth: number): boolean =>
    name !== EVERY && (missesIndex(name, depth) || (!isArray(given) && name.includes(EVERY)));
  if (path.length === 0 || path.some(isStray)) {
    fail(
      'invalid-path',
      'Expected a path such as "lines.*.card", with * or an index for each array.',
    );
  }
  return path;
}
