import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  first,
  ignoreElements,
  merge,
  of,
  race,
  Subject,
  switchMap,
  takeUntil,
  type Observable,
} from 'rxjs';
import { fail, StoreError } from '../../model/errors';
import { afterRound } from '../after-round';
import type { Parts } from './parts';
import { retrying } from './streams';
import type { Tab } from './tab';
import { isOpen } from './transition';
import type { EncryptionKey, KeyRequest } from './types';

/** How a tab comes by its key. */
export interface Keys {
  /** Emits for each attempt to resume that fails. */
  readonly failures$: Observable<void>;
  /** Sets the key that `user` is to have. */
  readonly set: (user: string, key: EncryptionKey) => void;
  /** Asks for the key of a sign-in while the tab keeps the one it has. Emits whether it is open. */
  readonly renew: (user: string) => Observable<boolean>;
  /** Emits whether it unlocked, or nothing if a lock or another user came first. */
  readonly unlock: (user: string, key?: EncryptionKey) => Observable<boolean>;
}

const ANSWER_TIMEOUT = 30_000;

export function manageKeys({ store, port, records, rules }: Parts, tab: Tab): Keys {
  const failures$ = new Subject<void>();

  function ask(request: KeyRequest): Observable<EncryptionKey | null> {
    return afterRound(port, () => rules.fetchKey?.(request) ?? EMPTY).pipe(
      takeUntil(port.page.time.after(ANSWER_TIMEOUT)),
      first(),
    );
  }

  /** Runs `work` on the latest state. A tab that slept may not have noticed a lock yet. */
  function whenChecked<T>(work: () => T): Observable<T> {
    tab.dispatch('check');
    return afterRound(port, () => of(work()));
  }

  function fits(key: EncryptionKey, id: string | undefined): boolean {
    return !id || [id, records.session()?.oldKeyId].includes(port.keys.idOf(key));
  }

  function set(user: string, key: EncryptionKey): void {
    const id = port.keys.idOf(key);
    tab.finishEnd();
    if (!records.session()?.keyId) records.saveKey(user, { id });
    tab.reseal(user, key);
    // A write may have come across an erase.
    if (store.activeUser === user) store.setEncryptionKey(key);
  }

  function report(error: unknown): void {
    port.log.report(
      error instanceof StoreError
        ? error
        : new StoreError('callback-failed', 'fetchKey failed or gave no answer.', error),
    );
  }

  function take(user: string, key: EncryptionKey | null): void {
    if (key === null) {
      tab.step('refused');
      return;
    }
    if (!fits(key, records.session()?.keyId)) fail('wrong-key', 'fetchKey gave a wrong key.');
    set(user, key);
    tab.step('check');
  }

  function resume(request: KeyRequest): Observable<void> {
    const { user, cause } = request;
    // `fetchKey` may use the session, which the app does not have while it is being made.
    const start$: Observable<unknown> =
      cause === 'resume' ? race(Promise.resolve(), port.page.time.after(0)) : of(0);
    // IndexedDB may hold a lock that localStorage has lost.
    const loaded$ = cause === 'resume' ? port.disks.ready$.pipe(ignoreElements()) : EMPTY;
    return start$.pipe(
      switchMap(() => whenChecked(() => request)),
      switchMap(ask),
      switchMap((key) =>
        concat(
          loaded$,
          defer(() => whenChecked(() => take(user, key))),
        ),
      ),
      retrying(port.page, (error, count) => {
        if (count === 1) report(error);
        failures$.next();
      }),
    );
  }

  /** Runs `use` on the key, unless a lock or another user comes first. A failure is logged. */
  function unlessOvertaken<Key>(
    user: string,
    key$: Observable<Key>,
    use: (key: Key) => boolean,
  ): Observable<boolean> {
    const overtaken$ = merge(
      records.locks$,
      tab.state$.pipe(filter(() => tab.state().user !== user)),
    );
    return key$.pipe(
      switchMap((key) => whenChecked(() => tab.state().user === user && use(key))),
      catchError((error: unknown) => {
        report(error);
        return EMPTY;
      }),
      takeUntil(overtaken$),
    );
  }

  function renew(user: string): Observable<boolean> {
    return unlessOvertaken(user, ask({ user, cause: 'signIn' }), (key) => {
      if (isOpen(tab.state())) take(user, key);
      return isOpen(tab.state());
    });
  }

  function unlock(user: string, given?: EncryptionKey): Observable<boolean> {
    const isFetched = given === undefined && !!rules.fetchKey;
    const key$: Observable<EncryptionKey | null | undefined> = isFetched
      ? ask({ user, cause: 'unlock' })
      : of(given);
    return unlessOvertaken(user, key$, (key) => {
      const keyId = records.session()?.keyId;
      const isRight = key
        ? fits(key, isFetched ? keyId : records.lastKeyId(user))
        : !keyId && !rules.fetchKey;
      if (!isRight || !records.saveStart(user, records.key(user))) return false;
      if (key) set(user, key);
      tab.step('check');
      return isOpen(tab.state());
    });
  }

  tab.running.add(
    tab.keyRequests$.pipe(switchMap((request) => (request ? resume(request) : EMPTY))).subscribe(),
  );
  return { failures$, set, renew, unlock };
}
