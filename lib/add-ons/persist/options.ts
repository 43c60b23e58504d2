import { parseTtl } from '../../model/options/duration';
import { fail } from '../../model/errors';
import { isArray, isCount, type Fields } from '../../model/kinds';
import {
  aString,
  expecting,
  oneOf,
  optionReader,
  type Expect,
} from '../../model/options/option-reader';
import { parsePath, pathIn, readPath, type Path } from '../../model/values/path';
import { STORAGES, type Storage } from '../../model/places';

export interface Settings {
  readonly pick: string[] | undefined;
  readonly omit: Path[];
  readonly storage: Storage | undefined;
  readonly ttl: number | null | undefined;
}

export function readSettings(options: unknown, initial: Fields): Settings {
  const read = optionReader(options, '');
  return {
    pick: read('pick', listOf(aString)),
    omit:
      read(
        'omit',
        listOf((path) => toFieldPath(path, initial)),
      ) ?? [],
    storage: read('storage', oneOf(STORAGES)),
    ttl: read('ttl', parseTtl),
  };
}

function listOf<T>(expect: Expect<T>): Expect<T[]> {
  return (list) => expecting<unknown[]>('an array', isArray)(list).map(expect);
}

/** A path such as `lines.card` would match nothing, and so let every row's card be saved. */
function toFieldPath(given: unknown, initial: Fields): Path {
  const parsed = parsePath(given);
  const path = pathIn(initial, parsed);
  const missesIndex = (name: string, depth: number): boolean =>
    isArray(readPath(initial, path.slice(0, depth)))
      ? !isCount(Number(name))
      : !!parsed.text && name.includes('[');
  if (path.length === 0 || path.some(missesIndex)) {
    fail('invalid-path', 'Expected the path of one field, with an index for each array.');
  }
  return path;
}
