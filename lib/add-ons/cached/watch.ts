import { filter, from, map, merge, of, switchMap, tap, type Observable } from 'rxjs';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { sharedRequest, type Progress } from './shared-request';
import { CLOCK_STEP, isNewerThan, read, type Saved, type Source } from './source';

/** An entry and its request, at one time. */
export type Watched = Saved & Progress;

/** To `reload` is to load even a fresh value at first. To `show` is to spare a repeated request. */
export type Purpose = 'show' | 'get' | 'reload';

/**
 * Follows the entry of one owner, and loads it if it is missing or stale: at first, on waking, and
 * after a delete, an expiry or an invalidation.
 */
export function watch(source: Source, owner: Identity, purpose: Purpose): Observable<Watched> {
  const { store, data, port, boundary, key, options, freshFor, entry, entry$ } = source;
  const { now } = port.clock;

  return afterRound(port, () => {
    const shared = sharedRequest(source, owner);
    let progress: Progress = {};
    /** When the last value that was seen expires, or was deleted. */
    let endsAt = Infinity;
    let isReady = false;
    let account = entry.owner();
    /** Set while a load is wanted. A value that was written after this time will do instead. */
    let freshAfter: number | undefined = purpose === 'reload' ? Infinity : undefined;
    const wantLoad = (): void => void (freshAfter ??= now() - freshFor);
    // A view that is made when loading ends would otherwise start loading again, without end.
    if (purpose !== 'show' || !shared.hasJustEnded()) wantLoad();
    let invalidation: string | undefined;

    const update = (): Watched | undefined => {
      const saved = read(source, owner);
      if (!saved) return undefined;
      // A disk that has failed to load must not hold the request back.
      if (saved.isLoading && !isReady) return { ...saved, isPending: true };
      // A user who is erased and back within one round is not seen to leave.
      const isErased = account !== entry.owner();
      if (saved.value === undefined && (isErased || endsAt <= now())) wantLoad();
      if (saved.isInvalidated && saved.invalidation > (invalidation ?? saved.invalidation)) {
        wantLoad();
      }
      invalidation = saved.invalidation;
      account = entry.owner();
      endsAt = saved.expiresAt ?? Infinity;
      if (freshAfter !== undefined && !isNewerThan(freshAfter, saved, now())) {
        shared.start(source, {
          freshAfter: Math.min(freshAfter, now() - CLOCK_STEP),
          isReload: freshAfter === Infinity,
        });
      }
      freshAfter = undefined;
      return { ...saved, ...progress };
    };

    return merge(
      shared.progress$.pipe(tap((next) => (progress = next))),
      entry$,
      data.observeData(boundary, key, options),
      source.invalidations.changed$,
      port.page.wake$.pipe(tap(wantLoad)),
      entry.deleted$.pipe(tap(() => (endsAt = -Infinity))),
      from(store.ready()).pipe(tap(() => (isReady = true))),
    ).pipe(
      // Reading after the round shows the value and the status together.
      switchMap(() => afterRound(port, () => of(0).pipe(map(update)))),
      filter(Boolean),
    );
  });
}
