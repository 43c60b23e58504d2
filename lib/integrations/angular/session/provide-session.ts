import {
  assertInInjectionContext,
  DestroyRef,
  inject,
  InjectionToken,
  makeEnvironmentProviders,
  provideAppInitializer,
  signal,
  untracked,
  type EnvironmentProviders,
  type Signal,
} from '@angular/core';
import {
  createSession,
  type Session,
  type SessionOptions,
  type SessionState,
} from '../../../add-ons/session';
import { injectStore } from '../inject-store';

/** What `injectSession` returns: the session's calls, and its state as a signal. */
export interface InjectedSession extends Omit<Session, 'state' | 'destroy'> {
  readonly state: Signal<SessionState>;
}

const SESSION = /* @__PURE__ */ new InjectionToken<InjectedSession>('Session');

/**
 * Provides a session on the store of `provideContextStore`. Bootstrap waits for its `ready()`.
 *
 * @param options The options of `createSession`, or a function that makes them and may call `inject`.
 *
 * @example
 * provideSession(() => {
 *   const api = inject(Api);
 *   return { fetchKey: ({ user }) => api.storageKey(user), idle: '5m' };
 * });
 */
export function provideSession(
  options?: SessionOptions | (() => SessionOptions),
): EnvironmentProviders {
  return makeEnvironmentProviders([
    {
      provide: SESSION,
      useFactory: () => makeSession(typeof options === 'function' ? options() : options),
    },
    provideAppInitializer(() => inject(SESSION).ready()),
  ]);
}

/**
 * The session of `provideSession`. Call it in an injection context.
 *
 * @example
 * const signedIn: CanActivateFn = () =>
 *   injectSession().state().user !== null || inject(Router).parseUrl('/sign-in');
 */
export function injectSession(): InjectedSession {
  assertInInjectionContext(injectSession);
  const session = inject(SESSION, { optional: true });
  if (session) return session;
  throw new Error('injectSession() found no session. Add provideSession() to the providers.');
}

function makeSession(options: SessionOptions | undefined): InjectedSession {
  const session = createSession(injectStore('provideSession'), options);
  inject(DestroyRef).onDestroy(() => session.destroy());
  const state = signal(session.state);
  // The store may emit while a template or a `computed` runs, where Angular forbids a bare write.
  session.state$.subscribe((next) => untracked(() => state.set(next)));
  return {
    state: state.asReadonly(),
    state$: session.state$,
    ended$: session.ended$,
    ready: () => session.ready(),
    signIn: (details) => untracked(() => session.signIn(details)),
    lock: () => untracked(() => session.lock()),
    unlock: (key) => untracked(() => session.unlock(key)),
    touch: () => untracked(() => session.touch()),
    signOut: () => untracked(() => session.signOut()),
  };
}
