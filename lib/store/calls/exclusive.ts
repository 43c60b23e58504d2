import type { AnyContextStore, AnyDataApi } from '../../api';
import type { View } from '../../engine/reading/view';
import { mustBe, toFunction, toKey } from '../../model/options/arguments';
import type { Context } from './context';
import { EXCLUSIVE } from './option-rules';

const LOCK_TIMEOUT = 10_000;

export function exclusiveCall(
  view: View,
  { guard, features }: Context,
  data: Pick<AnyDataApi, 'forIdentity'>,
): AnyContextStore['exclusive'] {
  return async (name, task, given) => {
    guard.requireAlive(view);
    const { timeout = LOCK_TIMEOUT } = guard.options(given, EXCLUSIVE);
    if (typeof timeout !== 'number' || !(timeout >= 0)) mustBe('timeout', 'milliseconds');
    const run = toFunction<typeof task>(task, 'task');
    const pinned = data.forIdentity();
    return features.exclusive.run(toKey(name, 'lock name'), timeout, () => run(pinned));
  };
}
