import {
  EMPTY,
  finalize,
  map,
  merge,
  of,
  shareReplay,
  startWith,
  Subject,
  switchMap,
  take,
  type Observable,
} from 'rxjs';
import type { Identity } from '../../model/types';
import { afterRound } from '../after-round';
import { request, type Need, type Outcome } from './request';
import type { Source } from './source';

/** For how long the outcome of a request also serves those who come to watch. */
const RECENT = 2000;

export interface Progress extends Outcome {
  readonly isPending?: boolean;
}

/** The requests for one entry: one at a time, until the last subscriber of `progress$` leaves. */
export interface SharedRequest {
  readonly progress$: Observable<Progress>;
  /** Starts a request, unless one is under way. A reload then follows that one. */
  start(source: Source, need: Need): void;
  hasJustEnded(): boolean;
}

const byStore = /* @__PURE__ */ new WeakMap<object, Map<string, SharedRequest>>();

/** The same for every `cached` call on an entry, as when two components show it. */
export function sharedRequest(source: Source, owner: Identity): SharedRequest {
  const { store, entry } = source;
  const open = byStore.get(store) ?? new Map<string, SharedRequest>();
  const id = JSON.stringify([owner, entry.id]);
  const shared = open.get(id) ?? makeShared(source, owner, () => open.delete(id));
  byStore.set(store, open.set(id, shared));
  return shared;
}

function makeShared(
  { data, port, boundary, key, options }: Source,
  owner: Identity,
  close: () => void,
): SharedRequest {
  const { monotonic } = port.page.time;
  const started$ = new Subject<Observable<Outcome>>();
  let isPending = false;
  let endedAt = -Infinity;
  /** A reload that the request under way is too old for. */
  let nextReload$: Observable<Outcome> | undefined;

  function end(outcome: Outcome): Observable<Progress> {
    const next$ = nextReload$;
    nextReload$ = undefined;
    if (next$) {
      started$.next(afterRound(port, () => next$));
      return EMPTY;
    }
    isPending = false;
    endedAt = monotonic();
    // An error holds until the next write, such as another tab's response.
    const cleared$ = data.observeData(boundary, key, options).pipe(
      take(1),
      map(() => ({})),
    );
    return 'error' in outcome ? merge(cleared$, of(outcome)) : of(outcome);
  }

  return {
    progress$: started$.pipe(
      switchMap((request$) => request$.pipe(switchMap(end), startWith({ isPending }))),
      startWith({}),
      finalize(close),
      shareReplay({ bufferSize: 1, refCount: true }),
    ),
    start(source, need) {
      const request$ = request(source, owner, need, () => (nextReload$ = undefined));
      if (isPending) {
        if (need.isReload) nextReload$ = request$;
        return;
      }
      isPending = true;
      started$.next(request$);
    },
    hasJustEnded: () => monotonic() - endedAt < RECENT,
  };
}
