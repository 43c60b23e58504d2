import {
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
import type { Outcome } from './request';
import type { Source } from './source';

export interface Progress extends Outcome {
  readonly isPending?: boolean;
}

/** The requests for one entry: one at a time, until the last subscriber of `progress$` leaves. */
export interface SharedRequest {
  readonly progress$: Observable<Progress>;
  /** Subscribes to `request$`, unless another request is under way. */
  start(request$: Observable<Outcome>): void;
}

const byStore = /* @__PURE__ */ new WeakMap<object, Map<string, SharedRequest>>();

/** The same for every `cached` call on an entry, as when two components show it. */
export function sharedRequest(source: Source, owner: Identity): SharedRequest {
  const { store, boundary, key, options } = source;
  const open = byStore.get(store) ?? new Map<string, SharedRequest>();
  const id = JSON.stringify([owner, boundary, key, options.storage]);
  const shared = open.get(id) ?? makeShared(source, () => open.delete(id));
  byStore.set(store, open.set(id, shared));
  return shared;
}

function makeShared({ store, boundary, key, options }: Source, close: () => void): SharedRequest {
  const started$ = new Subject<Observable<Outcome>>();
  let isPending = false;

  // An error holds until the next write, such as another tab's response.
  const untilWritten = (outcome: Outcome): Observable<Progress> => {
    isPending = false;
    const cleared$ = store.observeData(boundary, key, options).pipe(
      take(1),
      map(() => ({})),
    );
    return 'error' in outcome ? merge(cleared$, of(outcome)) : of(outcome);
  };

  return {
    progress$: started$.pipe(
      switchMap((request$) => request$.pipe(switchMap(untilWritten), startWith({ isPending }))),
      startWith({}),
      finalize(close),
      shareReplay({ bufferSize: 1, refCount: true }),
    ),
    start(request$) {
      if (isPending) return;
      isPending = true;
      started$.next(request$);
    },
  };
}
