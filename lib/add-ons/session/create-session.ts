import { EMPTY, filter, firstValueFrom, map, merge, Observable, takeUntil } from 'rxjs';
import type { AnyContextStore } from '../../api';
import { named, withMethods } from '../../model/options/option-reader';
import { findUnknown } from '../../model/options/unknown-options';
import { portOf } from '../../store/port';
import { afterRound } from '../after-round';
import { followUser } from './follow-user';
import { manageKeys } from './keys';
import { listen } from './listen';
import { Records } from './records';
import { toRules } from './rules';
import { signIn } from './sign-in';
import { openTab } from './tab';
import type { Session, SessionOptions } from './types';

const READY_TIMEOUT = 10_000;
const OPTIONS = [
  'user$',
  'fetchKey',
  'idle',
  'max',
  'warn',
  'confirm',
  'onTimeout',
  'onEnd',
  'activity$',
];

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
  findUnknown(options, OPTIONS, (message) => port.log.warn('invalid-argument', message));
  if (!port.page.followsTabs) {
    throw new TypeError('createSession needs a store without "sync: false".');
  }
  const records = new Records(store, port);
  const parts = { store, port, records, rules };
  const tab = openTab(parts);
  const keys = manageKeys(parts, tab);
  const { state, state$, running } = tab;

  const destroyed$ = new Observable<void>((subscriber) => running.add(() => subscriber.next()));
  const outcome = (outcome$: Observable<boolean>): Promise<boolean> =>
    firstValueFrom(outcome$.pipe(takeUntil(destroyed$)), { defaultValue: false });

  running.add(() => state$.complete());
  // What is saved comes before an identity that the app has set already.
  const restored = records.session()?.user;
  if (restored && store.activeUser !== null && !rules.user$) store.activeUser = restored;
  tab.step('check');
  listen(parts, tab);
  const userFailures$ = followUser(parts, tab);
  const started$ = merge(
    keys.failures$,
    userFailures$,
    state$.pipe(filter(() => state().status !== 'resuming')),
    port.page.time.after(READY_TIMEOUT),
  );
  const ready = outcome(started$.pipe(map(() => true))).then(() => store.ready());

  return {
    get state() {
      return state();
    },
    state$: state$.asObservable(),
    ended$: tab.ended$,
    ready: () => ready,
    signIn: async (details) => outcome(signIn(parts, tab, keys, details)),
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
      if (user === null) return true;
      port.disks.catchUp();
      return firstValueFrom(
        afterRound(port, () => {
          if (!running.closed) tab.beforeSignOut(user);
          return store.eraseUser(user);
        }),
      );
    },
    destroy: () => running.unsubscribe(),
  };
}
