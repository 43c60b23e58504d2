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
  tap,
  type Observable,
} from 'rxjs';
import { StoreError } from '../../model/errors';
import { quote } from '../../model/kinds';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { inOneTab } from './one-tab';
import { followOutdating } from './outdating';
import { CLOCK_STEP, isNewerThan, read, type Saved, type Source } from './source';

/** How a request ended. It has neither field if a write to the key made it needless. */
export interface Outcome {
  readonly response?: unknown;
  readonly error?: unknown;
}

/** What will do in place of a response, until the loader is called. */
export interface Need {
  /** A value that is written after this time will do. */
  readonly freshAfter: number;
  /** Whether the response to a request that is under way in another tab will not. */
  readonly isReload: boolean;
}

/**
 * Loads the entry of `owner` and saves the response. Once the loader runs, any write beats its
 * response. `onRenewed` hears when it calls the loader, and when a write by this tab ends it.
 */
export function request(
  source: Source,
  owner: Identity,
  need: Need,
  onRenewed: () => void,
): Observable<Outcome> {
  const { store, data, port, entry, boundary, key, options, loader } = source;
  const { isBrowser } = port.page;
  return defer(() => {
    const controller = new AbortController();
    let phase: 'behind older' | 'waiting' | 'loading' | 'answered' = 'waiting';
    /** When the loader was called, if a disk was failing then. */
    let askedBlindAt = -Infinity;

    const load$ = afterRound(port, (): Observable<Outcome | null> => {
      if (!read(source, owner)) return of({});
      phase = 'loading';
      onRenewed();
      store.status$.pipe(take(1)).subscribe((status) => {
        if (status === 'failing') askedBlindAt = port.clock.now();
      });
      const outdating = followOutdating(source, owner);
      const response$ = defer(() => loader({ ...owner, signal: controller.signal })).pipe(
        first(),
        // Another tab may have saved a write that this one has yet to hear of.
        delayWhen(() => (isBrowser ? Promise.resolve(port.disks.catchUp()) : of(0))),
        switchMap((response) =>
          afterRound(port, () => {
            phase = 'answered';
            return outdating.hasHappened() ? of(null) : save(source, owner, response);
          }),
        ),
      );
      return merge(outdating.happened$, response$);
    });
    // A disk that recovers brings values that were written long before the request.
    const isOld = ({ updatedAt = Infinity }: Saved): boolean =>
      updatedAt < Math.min(askedBlindAt, port.clock.now()) - CLOCK_STEP;
    const isOwnWrite = (): boolean => entry.lastWrite()?.isOwn === true;
    const endsRequest = (saved: Saved | undefined): boolean => {
      if (phase === 'loading') return !!saved && !isOld(saved);
      const counts = phase === 'waiting' || (phase === 'behind older' && isOwnWrite());
      return counts && isNewerThan(need.freshAfter, saved, port.clock.now());
    };
    const written$ = data.observeData(boundary, key, options).pipe(
      map(() => read(source, owner)),
      filter(endsRequest),
      tap(() => isOwnWrite() && onRenewed()),
      map((saved) => (saved?.value === undefined ? null : {})),
    );

    const inTurn = <T>(work: (turn: number) => Observable<T>, firstTurn = 0): Observable<T> =>
      isBrowser
        ? inOneTab(store, JSON.stringify([owner, boundary, key]), work, firstTurn)
        : work(0);
    // Once the lock has been free, every request that began before the reload has ended.
    const olderEnded$ = defer(() => {
      phase = 'behind older';
      return inTurn((turn) => afterRound(port, () => of(turn))).pipe(
        tap(() => (phase = 'waiting')),
      );
    });
    const turn$ = (need.isReload ? olderEnded$ : of(0)).pipe(
      switchMap((turn) => inTurn(() => load$, turn)),
    );
    return merge(written$, turn$).pipe(
      take(1),
      finalize(() => phase === 'answered' || controller.abort()),
    );
  }).pipe(
    catchError((error: unknown) => of({ error })),
    // The key was deleted or invalidated, so the response that was on its way may be out of date.
    switchMap((outcome) => (outcome ? of(outcome) : request(source, owner, need, onRenewed))),
  );
}

function save(source: Source, owner: Identity, response: unknown): Observable<Outcome> {
  const { store, data, port, boundary, key, options } = source;
  const saved = read(source, owner);
  if (!saved || (response === undefined && saved.value === undefined)) return of({});

  // A response is no write-back of the value that it replaces.
  source.entry.forgetVersion();
  // Watchers in every tab would take a delete for the app's, and load again.
  const isAccepted =
    response === undefined
      ? data.setData(boundary, key, saved.value, { ...options, ttl: 0 })
      : data.setData(boundary, key, response, options);
  if (isAccepted) return of({ response });

  // The store tells why in this round, unless it is busy with an earlier error.
  const error = new StoreError('invalid-value', `The response for ${quote(key)} was refused.`);
  return merge(
    store.events$.pipe(filter((event) => event.type === 'error')),
    afterRound(port, () => of({ error })),
  );
}
