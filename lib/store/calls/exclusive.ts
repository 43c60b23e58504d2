import type { AnyContextStore, AnyDataApi } from '../../api';
import type { Exclusive } from '../../features/exclusive/exclusive';
import { mustBe, toFunction, toKey } from '../../model/options/arguments';
import type { View } from '../../engine/reading/view';
import type { Guard } from './guard';
import { EXCLUSIVE } from './option-rules';

const LOCK_TIMEOUT = 10_000;

export function exclusiveCall(
  view: View,
  guard: Guard,
  data: Pick<AnyDataApi, 'forIdentity'>,
  exclusive: Exclusive,
): AnyContextStore['exclusive'] {
  return async (name, task, given) => {
    guard.requireAlive(view);
    const { timeout = LOCK_TIMEOUT } = guard.options(given, EXCLUSIVE);
    if (typeof timeout !== 'number' || !(timeout >= 0)) mustBe('timeout', 'milliseconds');
    const run = toFunction<typeof task>(task, 'task');
    const pinned = data.forIdentity();
    return exclusive(toKey(name, 'lock name'), timeout, () => run(pinned));
  };
}
