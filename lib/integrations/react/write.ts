import type { AnyContextStore, Boundary } from '../../index';
import { callOptions } from './options';
import { check, reportInvalid } from './schema';
import { ownerOf } from './owner';
import { copyOf } from './stable';
import type { UseDataOptions } from './types';

/** What the setter of `useData` does: a write, through the hook's own `default` and `schema`. */
export function write(
  store: AnyContextStore,
  boundary: Boundary,
  key: string,
  next: unknown,
  options: UseDataOptions<unknown>,
): boolean {
  const { default: fallback, schema } = options;
  const writeOptions = callOptions(options);
  const checked = (value: unknown): { value: unknown } | undefined => {
    const result = check(key, value, schema);
    if (!result.issues) return result;
    reportInvalid(key, result.issues, value, options);
    return undefined;
  };

  if (typeof next !== 'function') {
    return checked(next) !== undefined && store.setData(boundary, key, next, writeOptions);
  }

  // Throwing is how an update is refused. One that began from the default would destroy hidden data.
  const refuse = (): never => {
    throw new TypeError(`The update of "${key}" is refused: a value fails the schema of useData.`);
  };
  const update = (saved: unknown): unknown => {
    const { value: current = copyOf(fallback, ownerOf(store, boundary)) } =
      checked(saved) ?? refuse();
    const value = (next as (current: unknown) => unknown)(current);
    return checked(value) ? value : refuse();
  };
  return store.updateData(boundary, key, update, writeOptions);
}
