import { lifeOf } from '../../clock/clock';
import { belongsTo, type Change, type Scope } from '../../graph/scope';
import { unlessTombstone } from '../../model/record';
import type { Winner } from '../../model/record-set';
import { isSameWrite } from '../../model/stamp';
import type { Core } from '../core';
import { slotAt } from './slot';

export type Removal = 'delete' | 'expire' | 'evict';

/** Tells a change to the cells of its key and, if it is news to the app, to `events$`. */
export function announce(core: Core, scope: Scope, change: Change, remote: boolean): void {
  const { key, after } = change;
  const had = unlessTombstone(change.before);
  const has = unlessTombstone(after);
  const cause = has ? 'set' : ((after?.kind ?? 'delete') as Removal);
  // Migrating or re-sealing changes the record, not the value.
  const isRewrite =
    had && has && isSameWrite(had.stamp, has.stamp) && lifeOf(had, core.clock) === 'live';
  const isNews = !isRewrite && !!(had ?? after);
  const isWrite = isNews && (cause === 'set' || cause === 'delete');
  core.graphs[scope.address.boundary].touch(scope, key, isWrite);
  if (isNews && (had ?? has) && core.reporter.events$.observed) {
    emit(core, scope, { key, before: had, after: has }, cause, remote);
  }
}

function emit(
  core: Core,
  scope: Scope,
  { key, before, after }: Change,
  cause: 'set' | Removal,
  remote: boolean,
): void {
  const { reporter, reader, identities, clock, spaces } = core;
  const { boundary, storage, space } = scope.address;
  if (!belongsTo(scope, identities.active) || spaces.isOtherVersion(space)) return;
  const slot = slotAt(core, scope, key);
  const valueOf = (record: Winner | undefined): unknown =>
    record && (cause === 'expire' || lifeOf(record, clock) === 'live')
      ? reader.open(slot, record).value
      : undefined;
  const namespace = space.length > 0 && { namespace: space.map(([name]) => name).join('/') };
  reporter.emit({
    type: 'change',
    cause,
    remote,
    boundary,
    storage,
    ...namespace,
    key,
    oldValue: valueOf(before),
    newValue: valueOf(after),
  });
}
