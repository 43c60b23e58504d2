import type { AnyDataApi } from '../../api';
import type { Untyped } from '../../api/entries';
import { declare } from '../../engine/entries/declare';
import { nestedSpace, type Space } from '../../engine/entries/spaces';
import type { View } from '../../engine/reading/view';
import type { Warn } from '../../model/errors';
import { isCount } from '../../model/kinds';
import { toKey } from '../../model/options/arguments';
import { parseTtl } from '../../model/options/duration';
import { expecting, named, readOptions } from '../../model/options/option-reader';
import { withPort, type Port } from '../port';
import { openPort } from '../ports/open-port';
import type { Context } from './context';
import { toSignIn } from './identity';
import { importCall } from './import-data';
import { item } from './item';
import { readCalls } from './reads';
import { streamCalls } from './streams';
import { writeCalls } from './writes';

/** The calls that a store, a namespace and a view have in common. Each can be passed on alone. */
export function dataApi(view: View, context: Context): AnyDataApi {
  const { platform, memory } = context;
  const apiFor = (other: View): AnyDataApi => dataApi(other, context);

  const api: AnyDataApi = {
    ...readCalls(view, context),
    ...writeCalls(view, context),
    ...streamCalls(view, context),
    importData: importCall(view, context),
    item: (boundary, key, options): Untyped => item(api, boundary, key, options),

    forIdentity(given) {
      if (view.pin && given === undefined) return api;
      const signIn = toSignIn(view, context, 'forIdentity', given);
      return apiFor(view.with(view.space, { signIn, keys: view.keys }));
    },

    namespace(prefix, given): Untyped {
      const space = toSpace(view.space, prefix, given, platform.log.warn);
      if (!platform.isDestroyed) memory.rounds.change(() => memory.spaces.register(space));
      return apiFor(view.with(space));
    },
  };
  let port: Port | undefined;
  return withPort(api, () => (port ??= openPort(view, context, apiFor)));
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
