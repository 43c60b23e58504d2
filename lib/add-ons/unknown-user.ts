import { BehaviorSubject } from 'rxjs';
import type { Port } from '../store/port';

const byStore = new WeakMap<Port['log'], BehaviorSubject<boolean>>();

/** True while a session has yet to learn who is signed in. Until then, nobody counts as a guest. */
export function unknownUser({ log }: Pick<Port, 'log'>): BehaviorSubject<boolean> {
  const isUnknown$ = byStore.get(log) ?? new BehaviorSubject(false);
  byStore.set(log, isUnknown$);
  return isUnknown$;
}
