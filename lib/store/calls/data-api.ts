import type { AnyDataApi } from '../../api';
import type { Untyped } from '../../api/entries';
import { declare } from '../../engine/entries/declare';
import { nestedSpace, type Space } from '../../engine/entries/spaces';
import { toKey } from '../../model/options/arguments';
import { parseTtl } from '../../model/options/duration';
import type { Warn } from '../../model/errors';
import { isCount } from '../../model/kinds';
import { expecting, named, readOptions } from '../../model/options/option-reader';
import type { View } from '../../engine/reading/view';
import type { ToSignIn } from './identity';
import { item } from './item';

/** The calls that find, read and write values. */
export type ValueCalls = Omit<AnyDataApi, 'item' | 'forIdentity' | 'namespace'>;

/** Makes the calls that a store, a namespace and a view have in common. Each can be passed on alone. */
export function dataApis(
  valueCalls: (view: View) => ValueCalls,
  toSignIn: ToSignIn,
  /** Tells the store of a namespace that a call has opened. */
  open: (space: Space) => void,
  warn: Warn,
): (view: View) => AnyDataApi {
  return function dataApi(view) {
    const api: AnyDataApi = {
      ...valueCalls(view),
      item: (boundary, key, options): Untyped => item(api, boundary, key, options),

      forIdentity(given) {
        if (view.pin && given === undefined) return api;
        const signIn = toSignIn(view, 'forIdentity', given);
        return dataApi(view.with(view.space, { signIn, keys: view.keys }));
      },

      namespace(prefix, given): Untyped {
        const space = toSpace(view.space, prefix, given, warn);
        open(space);
        return dataApi(view.with(space));
      },
    };
    return api;
  };
}

/** Like `create`, a namespace takes declarations, and throws a `TypeError` on a malformed one. */
function toSpace(parent: Space, prefix: unknown, options: unknown, warn: Warn): Space {
  const { version = 0, ...declared } = readOptions(
    options,
    '',
    {
      version: expecting<number>('a whole number', isCount),
      defaultTtl: parseTtl,
      entries: (entries) => declare(entries, warn),
    },
    warn,
  );
  return { ...nestedSpace(parent, named('prefix', prefix, toKey), version), ...declared };
}
