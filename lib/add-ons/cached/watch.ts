import { filter, from, map, merge, switchMap, of, tap, type Observable } from 'rxjs';
import { belongsTo } from '../../model/format/address';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { request } from './request';
import { sharedRequest, type Progress } from './shared-request';
import { accountOf, CLOCK_STEP, isNewerThan, read, type Saved, type Source } from './source';

/** An entry and its request, at one time. */
export type Watched = Saved & Progress;

/**
 * Follows the entry of one owner, and loads it if it is missing or stale: at first, on waking, and
 * after a delete or an expiry. With `force`, it first loads even a fresh value.
 */
export function watch(source: Source, owner: Identity, force: boolean): Observable<Watched> {
  const { store, services, boundary, key, options, freshFor, entry$ } = source;
  const { now } = services;

  return afterRound(services, () => {
    const shared = sharedRequest(source, owner);
    let progress: Progress = {};
    /** When the last value that was seen expires, or was deleted. */
    let endsAt = Infinity;
    let isReady = false;
    let account = accountOf(source);
    /** Set while a load is wanted. A value that was written after this time will do instead. */
    let freshAfter: number | undefined = force ? Infinity : now() - freshFor;
    const wantLoad = (): void => void (freshAfter ??= now() - freshFor);

    const update = (): Watched | undefined => {
      const saved = read(source, owner);
      if (!saved) return undefined;
      // A disk that has failed to load must not hold the request back.
      if (saved.isLoading && !isReady) return { ...saved, isPending: true };
      // A user who is erased and back within one round is not seen to leave.
      const isErased = account !== accountOf(source);
      if (saved.value === undefined && (isErased || endsAt <= now())) wantLoad();
      account = accountOf(source);
      endsAt = saved.expiresAt ?? Infinity;
      if (freshAfter !== undefined && !isNewerThan(freshAfter, saved, now())) {
        shared.start(request(source, owner, Math.min(freshAfter, now() - CLOCK_STEP)));
      }
      freshAfter = undefined;
      return { ...saved, ...progress };
    };

    const deletes$ = services.graph.changes$.pipe(
      filter(
        ({ scope: { address }, key: changed, after }) =>
          changed === key &&
          (after?.kind ?? 'delete') === 'delete' &&
          address.boundary === boundary &&
          address.space.length === 0 &&
          belongsTo(address, owner),
      ),
    );

    return merge(
      shared.progress$.pipe(tap((next) => (progress = next))),
      entry$,
      store.observeData(boundary, key, options),
      services.wake$.pipe(tap(wantLoad)),
      deletes$.pipe(tap(() => (endsAt = -Infinity))),
      from(store.ready()).pipe(tap(() => (isReady = true))),
    ).pipe(
      // Reading after the round shows the value and the status together.
      switchMap(() => afterRound(services, () => of(0).pipe(map(update)))),
      filter(Boolean),
    );
  });
}
