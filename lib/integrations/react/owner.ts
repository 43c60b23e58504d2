import { useCallback, useSyncExternalStore } from 'react';
import type { AnyContextStore, Boundary } from '../../index';

/** Names whose data the boundary holds now. */
export function ownerOf(store: AnyContextStore, boundary: Boundary): string {
  const { activeUser: user, activeSubject: subject } = store;
  return JSON.stringify({ device: [], user: [user], subject: [user, subject] }[boundary]);
}

/** The present owner. With `follow`, a change renders the component again. */
export function useOwner(store: AnyContextStore, boundary: Boundary, follow: boolean): string {
  const subscribe = useCallback(
    (notify: () => void) => {
      const subscription = follow ? store.identity$.subscribe(notify) : undefined;
      return () => subscription?.unsubscribe();
    },
    [store, follow],
  );
  const owner = (): string => ownerOf(store, boundary);
  return useSyncExternalStore(subscribe, owner, owner);
}
