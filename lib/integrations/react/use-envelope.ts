import { useMemo } from 'react';
import { ReplaySubject, switchMap } from 'rxjs';
import type { AnyContextStore, Boundary, Envelope, Storage } from '../../index';
import { LOADING, Source, useSource } from './source';

/**
 * Returns a getter of the envelope, and follows the envelope only once that has been called: it
 * changes on every write, and a component that watches one path should sleep through the others.
 */
export function useEnvelope(
  store: AnyContextStore,
  boundary: Boundary,
  key: string,
  storage: Storage | undefined,
): () => Envelope | undefined {
  const { source, get } = useMemo(() => {
    const wanted$ = new ReplaySubject<void>(1);
    let wanted = false;

    // Asking for an envelope that cannot be there would log a warning.
    const isPresent = (): boolean =>
      (boundary === 'device' || store.activeUser !== null) &&
      (boundary !== 'subject' || store.activeSubject !== null) &&
      store.getEntryInfo(boundary, key, { storage }).state === 'present';
    const read = (): Envelope | undefined =>
      isPresent() ? store.getDataMetadata(boundary, key, { storage }) : undefined;

    const source = new Source(
      store,
      wanted$.pipe(switchMap(() => store.observeData(boundary, key, { storage }))),
      () => (wanted ? { state: 'loaded', value: read() } : LOADING),
    );
    const get = (): Envelope | undefined => {
      if (!wanted) {
        wanted = true;
        source.invalidate();
        wanted$.next();
      }
      return source.getSnapshot().value;
    };
    return { source, get };
  }, [store, boundary, key, storage]);

  const snapshot = useSource(source);
  // A new getter for each snapshot, so that memoized children see the change.
  return useMemo(() => () => (snapshot.state === 'server' ? undefined : get()), [snapshot, get]);
}
