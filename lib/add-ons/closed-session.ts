import { BehaviorSubject } from 'rxjs';
import type { Port } from '../store/port';

export type Closed = 'locked' | 'resuming' | undefined;

const byStore = new WeakMap<Port['log'], BehaviorSubject<Closed>>();

/** A session's status while it has a user who must not be shown, and else `undefined`. */
export function closedSession({ log }: Pick<Port, 'log'>): BehaviorSubject<Closed> {
  const closed$ = byStore.get(log) ?? new BehaviorSubject<Closed>(undefined);
  byStore.set(log, closed$);
  return closed$;
}
