import { EMPTY, filter, firstValueFrom, map, merge, Observable, takeUntil } from 'rxjs';
import type { AnyContextStore } from '../../api';
import { anObject, aString, named, withMethods } from '../../model/options/option-reader';
import { findUnknown } from '../../model/options/unknown-options';
import { portOf } from '../../store/port';
import { afterRound } from '../after-round';
import { manageKeys } from './keys';
import { listen } from './listen';
import { openRecords, readSession, saveStart, saveSubject } from './records';
import { toRules } from './rules';
import { openTab } from './tab';
import { isOpen } from './transition';
import type { Session, SessionOptions } from './types';

const READY_TIMEOUT = 10_000;

/**
 * Keeps a user signed in across reloads and tabs, gets the encryption key back from the app's
 * server, and locks every tab when the user has left. Create one for each store.
 *
 * @example
 * const session = createSession(store, { fetchKey: ({ user }) => api.storageKey(user), idle: '5m' });
 * await session.ready();
 * await session.signIn({ user: 'u-17' });
 */
export function createSession(store: AnyContextStore, options?: SessionOptions): Session {
  named('store', store, withMethods('eraseUser'));
  const port = portOf(store, 'createSession');
  const rules = toRules(options);
  const known = ['fetchKey', 'idle', 'max', 'warn', 'onTimeout', 'activity$'];
  findUnknown(options, known, (message) => port.log.warn('invalid-argument', message));
  if (!port.page.followsTabs) {
    throw new TypeError('createSession needs a store without "sync: false".');
  }
  const records = openRecords(store);
  const parts = { store, port, records, rules };
  const tab = openTab(parts);
  const keys = manageKeys(parts, tab);
  const { state, state$, running } = tab;

  const destroyed$ = new Observable<void>((subscriber) => running.add(() => subscriber.next()));
  const outcome = (outcome$: Observable<boolean>): Promise<boolean> =>
    firstValueFrom(outcome$.pipe(takeUntil(destroyed$)), { defaultValue: false });
  /** Emits whether `user` has their key, once resuming has ended or failed. */
  const resumed = (user: string | null): Observable<boolean> =>
    merge(
      keys.failures$,
      state$.pipe(filter(() => state().status !== 'resuming' || state().user !== user)),
    ).pipe(map(() => state().user === user && isOpen(state())));

  running.add(() => state$.complete());
  // What is saved comes before an identity that the app has set already.
  const restored = readSession(records)?.user;
  if (restored && store.activeUser !== null) store.activeUser = restored;
  tab.step('check');
  listen(parts, tab);
  const ready = outcome(
    resumed(state().user).pipe(takeUntil(port.page.time.after(READY_TIMEOUT))),
  ).then(() => store.ready());

  return {
    get state() {
      return state();
    },
    state$: state$.asObservable(),
    ready: () => ready,
    async signIn(details) {
      const { user, subject = null, key } = named('details', details, anObject) as typeof details;
      named('user', user, aString);
      named('subject', subject ?? '', aString);
      const savedKey = key === undefined ? key : { id: named('key', key, port.keys.idOf) };
      // An erase that this tab has yet to hear of would void what it writes.
      port.disks.catchUp();
      return outcome(
        afterRound(port, () => {
          if (!saveStart(records, port.clock, user, savedKey)) return EMPTY;
          if (store.activeUser !== null) store.revokeEncryptionKey();
          saveSubject(records, user, subject);
          store.setIdentity({ user, subject });
          if (key) keys.set(user, key);
          tab.reset();
          tab.step('check', 'signIn');
          return resumed(user);
        }),
      );
    },
    lock: () => tab.dispatch('lock'),
    unlock: (key) =>
      outcome(
        afterRound(port, () => {
          const { user } = state();
          return user === null ? EMPTY : keys.unlock(user, key);
        }),
      ),
    touch: () => tab.notice('touch'),
    async signOut() {
      const { user } = state();
      return user === null || store.eraseUser(user);
    },
    destroy: () => running.unsubscribe(),
  };
}
