import {
  catchError,
  defer,
  delayWhen,
  filter,
  finalize,
  first,
  map,
  merge,
  of,
  switchMap,
  take,
  type Observable,
} from 'rxjs';
import { StoreError } from '../../model/errors';
import { quote } from '../../model/kinds';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { inOneTab } from './one-tab';
import { followRemovals } from './removals';
import { CLOCK_STEP, isNewerThan, read, type Saved, type Source } from './source';

/** How a request ended. It has neither field if a write to the key made it needless. */
export interface Outcome {
  readonly response?: unknown;
  readonly error?: unknown;
}

/**
 * Loads the entry of `owner` and saves the response. While it waits for another tab, a value
 * written after `freshAfter` will do. Once the loader runs, any write beats its response.
 */
export function request(source: Source, owner: Identity, freshAfter: number): Observable<Outcome> {
  const { store, port, boundary, key, options, loader } = source;
  return defer(() => {
    const controller = new AbortController();
    let phase: 'waiting' | 'loading' | 'answered' = 'waiting';
    /** When the loader was called, if a disk was failing then. */
    let askedBlindAt = -Infinity;

    const load$ = afterRound(port, (): Observable<Outcome | null> => {
      if (!read(source, owner)) return of({});
      phase = 'loading';
      store.status$.pipe(take(1)).subscribe((status) => {
        if (status === 'failing') askedBlindAt = port.clock.now();
      });
      const removals = followRemovals(source);
      const response$ = defer(() => loader({ ...owner, signal: controller.signal })).pipe(
        first(),
        // Another tab may have saved a write that this one has yet to hear of.
        delayWhen(() => (port.page.isBrowser ? Promise.resolve(port.disks.catchUp()) : of(0))),
        switchMap((response) =>
          afterRound(port, () => {
            phase = 'answered';
            return removals.hasHappened() ? of(null) : save(source, owner, response);
          }),
        ),
      );
      return merge(removals.removed$, response$);
    });
    // A disk that recovers brings values that were written long before the request.
    const isOld = ({ updatedAt = Infinity }: Saved): boolean =>
      updatedAt < Math.min(askedBlindAt, port.clock.now()) - CLOCK_STEP;
    const written$ = store.observeData(boundary, key, options).pipe(
      map(() => read(source, owner)),
      filter((saved) =>
        phase === 'waiting'
          ? isNewerThan(freshAfter, saved, port.clock.now())
          : phase === 'loading' && !!saved && !isOld(saved),
      ),
      map((saved) => (saved?.value === undefined ? null : {})),
    );

    const name = JSON.stringify([owner, boundary, key]);
    return merge(written$, port.page.isBrowser ? inOneTab(store, name, load$) : load$).pipe(
      take(1),
      finalize(() => phase === 'answered' || controller.abort()),
    );
  }).pipe(
    catchError((error: unknown) => of({ error })),
    // The key was deleted, so the response that was on its way may be out of date.
    switchMap((outcome) => (outcome ? of(outcome) : request(source, owner, freshAfter))),
  );
}

function save(source: Source, owner: Identity, response: unknown): Observable<Outcome> {
  const { store, port, boundary, key, options } = source;
  const saved = read(source, owner);
  if (!saved || (response === undefined && saved.value === undefined)) return of({});

  // A response is no write-back of the value that it replaces.
  source.entry.forgetVersion();
  // Watchers in every tab would take a delete for the app's, and load again.
  const isAccepted =
    response === undefined
      ? store.setData(boundary, key, saved.value, { ...options, ttl: 0 })
      : store.setData(boundary, key, response, options);
  if (isAccepted) return of({ response });

  // The store tells why in this round, unless it is busy with an earlier error.
  const error = new StoreError('invalid-value', `The response for ${quote(key)} was refused.`);
  return merge(
    store.events$.pipe(filter((event) => event.type === 'error')),
    afterRound(port, () => of({ error })),
  );
}
