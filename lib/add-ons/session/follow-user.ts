import {
  concat,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  ReplaySubject,
  takeUntil,
  type Observable,
} from 'rxjs';
import { fail, StoreError } from '../../model/errors';
import { afterRound } from '../after-round';
import type { Parts } from './parts';
import { retrying } from './streams';
import type { Tab } from './tab';

/** How long `user$` may take to answer. */
export const USER_TIMEOUT = 10_000;

/** Gives the tab the answers of `user$`. The result emits once that has failed or taken too long. */
export function followUser({ port, rules: { user$ } }: Parts, tab: Tab): Observable<unknown> {
  if (!user$) return EMPTY;
  const failures$ = new ReplaySubject<void>(1);
  const answered$ = new ReplaySubject<void>(1);
  let isFailing = false;

  function failed(error: unknown): void {
    const message = 'user$ failed or gave no answer, so no user is shown.';
    const own = error instanceof StoreError;
    if (!isFailing) {
      port.log.report(own ? error : new StoreError('callback-failed', message, error));
    }
    isFailing = true;
    tab.name(undefined);
    failures$.next();
  }

  const answers$ = defer(() => user$).pipe(
    filter((user) => user !== undefined),
    map(toUser),
    retrying(port.page, failed),
  );
  // Only the disks know every lock and erase, which `user$` must not undo.
  const loaded$ = afterLoad(port);
  tab.running.add(
    concat(loaded$, answers$).subscribe((user) => {
      isFailing = false;
      answered$.next();
      tab.name(user);
    }),
  );
  tab.running.add(
    port.page.time
      .after(USER_TIMEOUT)
      .pipe(takeUntil(merge(answered$, failures$)))
      .subscribe(() => failed(undefined)),
  );
  return failures$;
}

function afterLoad(port: Parts['port']): Observable<never> {
  return concat(
    port.disks.ready$,
    afterRound(port, () => EMPTY),
  ).pipe(ignoreElements());
}

function toUser(user: unknown): string | null {
  if (user === null || (typeof user === 'string' && user !== '')) return user;
  return fail('invalid-argument', "user$ must give the user's id as a string, or null for nobody.");
}
