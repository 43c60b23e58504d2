import { findUnknown, SPARING } from '../model/options/unknown-options';

/**
 * What `clearData` gets of the options that a helper was set up with. It refuses any unknown one,
 * so only those stay that look meant to narrow the clear.
 */
export function clearOptions<Options extends object>(options: Options): Options {
  const kept = { ...options };
  findUnknown(options, ['storage', 'partialKey'], (_, meant, name) => {
    if (!meant && !SPARING.test(name)) Reflect.deleteProperty(kept, name);
  });
  return kept;
}
