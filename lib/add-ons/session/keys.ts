import {
  catchError,
  EMPTY,
  filter,
  first,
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
import { lastKeyId, locks, readKey, readSession, saveKey, saveLock, saveStart } from './records';
import { retrying } from './streams';
import type { Parts, Tab } from './tab';
import { isOpen } from './transition';
import type { EncryptionKey, KeyRequest } from './types';

/** How a tab comes by its key. */
export interface Keys {
  /** Emits for each attempt to resume that fails. */
  readonly failures$: Observable<void>;
  /** Sets the key that `user` is to have. */
  readonly set: (user: string, key: EncryptionKey) => void;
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
    return !id || [id, readSession(records)?.oldKeyId].includes(port.keys.idOf(key));
  }

  function set(user: string, key: EncryptionKey): void {
    const id = port.keys.idOf(key);
    if (!readSession(records)?.keyId) saveKey(records, user, { id });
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

  function resume(request: KeyRequest): Observable<void> {
    const { user, cause } = request;
    const take = (key: EncryptionKey | null): void => {
      if (key === null) saveLock(records, user, 'no-key');
      else if (fits(key, readSession(records)?.keyId)) set(user, key);
      else fail('wrong-key', 'fetchKey gave a wrong key.');
      tab.step('check');
    };
    // `fetchKey` may use the session, which the app does not have while it is being made.
    const start$: Observable<unknown> =
      cause === 'resume' ? race(Promise.resolve(), port.page.time.after(0)) : of(0);
    return start$.pipe(
      switchMap(() => whenChecked(() => request)),
      switchMap(ask),
      switchMap((key) => whenChecked(() => take(key))),
      retrying(port.page, (error, count) => {
        if (count === 1) report(error);
        failures$.next();
      }),
    );
  }

  function unlock(user: string, given?: EncryptionKey): Observable<boolean> {
    const isFetched = given === undefined && !!rules.fetchKey;
    const take = (key?: EncryptionKey | null): boolean => {
      const keyId = readSession(records)?.keyId;
      const isRight = key
        ? fits(key, isFetched ? keyId : lastKeyId(records, user))
        : !keyId && !rules.fetchKey;
      if (!isRight || !saveStart(records, port.clock, user, readKey(records, user))) {
        return false;
      }
      if (key) set(user, key);
      tab.step('check');
      return isOpen(tab.state());
    };
    const overtaken$ = merge(
      locks(records),
      tab.state$.pipe(filter((state) => state.user !== user)),
    );
    const key$: Observable<EncryptionKey | null | undefined> = isFetched
      ? ask({ user, cause: 'unlock' })
      : of(given);
    return key$.pipe(
      switchMap((key) => whenChecked(() => tab.state().user === user && take(key))),
      catchError((error: unknown) => {
        report(error);
        return EMPTY;
      }),
      takeUntil(overtaken$),
    );
  }

  tab.running.add(
    tab.keyRequests$.pipe(switchMap((request) => (request ? resume(request) : EMPTY))).subscribe(),
  );
  return { failures$, set, unlock };
}
