import type { AnyDataApi } from '../../api';
import { quote } from '../../model/kinds';
import { toKey } from '../../model/options/arguments';
import { named } from '../../model/options/option-reader';
import { portOf, type EntryPort } from '../../store/port';

/** Fewer characters than browsers allow, so that every server reads the name alike. */
const COOKIE_NAME = /^[\w.-]+$/;

/** The `device` entry of that key. Throws a `TypeError` if no cookie may mirror it. */
export function mirroredEntry(caller: string, store: AnyDataApi, key: string): EntryPort {
  const port = portOf(store, caller);
  const entry = port.entry('device', named('key', key, toKey), undefined);
  const refuse = (why: string): never => {
    throw new TypeError(`${caller} cannot mirror ${quote(key)}: ${why}`);
  };
  if (!COOKIE_NAME.test(key)) refuse('a cookie needs a name of letters, digits, "_", "." and "-".');
  if (port.isStrict && !entry.declaration) {
    refuse('the strict store declares no such device entry.');
  }
  if (entry.storage === 'secureStorageEncrypted') refuse('it is encrypted, and a cookie is not.');
  return entry;
}
