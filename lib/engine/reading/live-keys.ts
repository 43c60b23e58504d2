import type { Clock } from '../../platform/clock/clock';
import { lifeOf } from '../graph/life';
import type { Scope } from '../graph/scope';
import type { StoredRecord } from '../../model/format/record';
import type { View } from './view';

/** The keys that `findKeys` gives, locked and unreadable ones included. */
export function liveKeys(view: View, scope: Scope, prefix: string, clock: Clock): string[] {
  return scope
    .values(prefix)
    .filter((record) => isListed(view, scope, record, clock))
    .map(({ key }) => key);
}

export function isListed(
  { space }: View,
  scope: Scope,
  record: StoredRecord,
  clock: Clock,
): boolean {
  return (
    lifeOf(record, clock) === 'live' &&
    !space.entries[scope.address.boundary].get(record.key)?.retired
  );
}
