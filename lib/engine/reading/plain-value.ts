import type { Scope } from '../graph/scope';
import { isEncrypted } from '../../model/format/address';
import { hasTags } from '../../model/values/codec';
import { deepFreeze } from '../../model/values/copy';
import { tryJson } from '../../model/kinds';

/**
 * The frozen value of an undeclared key, if it is a JSON object with no expiry or version. Most items of
 * a list are, and the list keeps them, so the reader need neither judge nor remember them. Anything
 * else gives `undefined`, and is the reader's to open.
 */
export function plainValue(scope: Scope, key: string): unknown {
  const record = scope.valueAt(key);
  if (record?.kind !== 'value' || isEncrypted(scope.address)) return undefined;
  const { meta, payload } = record;
  const isJson = typeof payload === 'string' && payload.startsWith('{') && !hasTags(payload);
  return isJson && meta.expiry === null && !meta.version ? deepFreeze(tryJson(payload)) : undefined;
}
