import {
  distinctUntilChanged,
  EMPTY,
  exhaustMap,
  filter,
  finalize,
  from,
  map,
  merge,
  repeat,
  startWith,
  Subscription,
  switchMap,
  take,
  tap,
  type Observable,
} from 'rxjs';
import type { AnyContextStore } from '../../api';
import { fail, toStoreError } from '../../model/errors';
import { parseTtl } from '../../model/options/duration';
import { named, withMethods } from '../../model/options/option-reader';
import type { Storage } from '../../model/places';
import { portOf } from '../../store/port';
import { noteActivity, openActivity } from './activity';
import { createPresence } from './presence';
import { sweep } from './sweep';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/**
 * After loading, and daily, erases each user who has been neither active nor written to for `after`.
 * It spares a user who is active in any tab that has made this call, so make it in every page.
 * It goes by a time that a server has confirmed. Without a time server it erases nobody, and warns.
 *
 * @example
 * eraseInactiveUsers(store, '90d');
 */
export function eraseInactiveUsers(store: AnyContextStore, after: number | string): Subscription {
  named('store', store, withMethods('exclusive'));
  const limit = named('after', after, toLimit);
  const port = portOf(store, 'eraseInactiveUsers');
  const { clock, page, log } = port;
  const running = new Subscription();
  if (!clock.hasServer) {
    const message = 'eraseInactiveUsers erases nobody without a time server. Set timeServerUrls.';
    log.warn('time-unavailable', message);
  } else if (page.isBrowser && !page.locks) {
    const message = 'eraseInactiveUsers erases nobody without Web Locks, which need HTTPS.';
    log.warn('lock-unavailable', message);
  }
  const mayErase = clock.hasServer && (!page.isBrowser || !!page.locks);

  const activity = openActivity(store);
  const presence = createPresence(port);
  const every = (ms: number): Observable<unknown> => page.time.after(ms).pipe(repeat());
  const confirmed$ = store.clock$.pipe(filter(clock.isConfirmed), take(1));
  // Once confirmed, a page's clock can only err ahead, which puts an erase off.
  let wasConfirmed = false;

  /** Keeps the user's note up to date, until the subscription ends. */
  function attend(user: string): Observable<unknown> {
    const own = activity.forIdentity({ user });
    const noteIn = (storages?: Storage[]): void => {
      if (port.everyone.isDestroyed()) return;
      wasConfirmed ||= clock.isConfirmed();
      noteActivity(own, wasConfirmed ? clock.now() : null, storages);
    };
    const note = (): void => noteIn();
    // A transaction that a page starts as it is frozen would block IndexedDB for the other tabs.
    const leaving$ = page.leaving$.pipe(tap(() => noteIn(['localStorage'])));
    // For a page that dies without a word.
    const pulse$ = every(Math.min(DAY, Math.max(MINUTE, limit / 10)));
    const due$ = merge(pulse$, page.wake$, wasConfirmed ? EMPTY : confirmed$);
    return merge(
      presence.of(user),
      leaving$,
      due$.pipe(startWith(null), tap(note), finalize(note)),
    );
  }

  const attending$ = store.identity$.pipe(
    map(({ user }) => user),
    distinctUntilChanged(),
    switchMap((user) => (user === null ? EMPTY : attend(user))),
  );
  const isStopped = (): boolean => running.closed;
  const sweeping$ = from(port.disks.ready()).pipe(
    switchMap(() => every(DAY).pipe(startWith(null))),
    switchMap(() => confirmed$),
    exhaustMap(() =>
      sweep({ store, port, activity, presence, limit, isStopped }).catch((error: unknown) =>
        log.report(toStoreError(error)),
      ),
    ),
  );

  // A page that may not erase still notes its users, for the pages that may.
  running.add(merge(attending$, mayErase ? sweeping$ : EMPTY).subscribe());
  running.add(store.identity$.subscribe({ complete: () => running.unsubscribe() }));
  return running;
}

function toLimit(after: unknown): number {
  const limit = parseTtl(after);
  return limit !== null && limit > 0 ? limit : fail('invalid-argument', 'It must be above zero.');
}
