import { BehaviorSubject, EMPTY, Subject, Subscription, type Observable } from 'rxjs';
import type { AnyContextStore } from '../../api';
import type { Port } from '../../store/port';
import {
  erased,
  readKey,
  readSession,
  readSubject,
  saveLock,
  saveSpareLock,
  saveStart,
  saveSubject,
  saveTime,
  type Records,
} from './records';
import type { Rules } from './rules';
import { START, transition, type Effect, type Facts, type SessionEvent } from './transition';
import type { EncryptionKey, KeyRequest, SessionState } from './types';

/** What the parts of a session work with. */
export interface Parts {
  readonly store: AnyContextStore;
  readonly port: Port;
  readonly records: Records;
  readonly rules: Rules;
}

/** Runs `transition` for one tab, and carries out its effects. */
export interface Tab {
  /** Ahead of `state$` until the store has told its own subscribers. */
  readonly state: () => SessionState;
  readonly state$: BehaviorSubject<SessionState>;
  /** Asks for the key. `null` withdraws the request. */
  readonly keyRequests$: Subject<KeyRequest | null>;
  /** Ends with the session. */
  readonly running: Subscription;
  /** Call it from `deliver`, so that no subscriber runs between two effects. */
  readonly step: (event: SessionEvent, cause?: KeyRequest['cause']) => void;
  /** Reads what other tabs have saved, and takes a `step` after the round in progress. */
  readonly dispatch: (event: SessionEvent) => void;
  /** For frequent events: it reads the disk only before effects, and repaints only on a change. */
  readonly notice: (event: SessionEvent) => void;
  /** Takes the identity and the key that the store has now as the start of a sign-in. */
  readonly reset: () => void;
  /** Moves to the next key what this tab wrote before it had heard of a rotation. */
  readonly reseal: (user: string, next: EncryptionKey) => void;
}

export function openTab({ store, port, records, rules }: Parts): Tab {
  const state$ = new BehaviorSubject(START.state);
  const keyRequests$ = new Subject<KeyRequest | null>();
  const running = new Subscription();
  let tab = START;
  let erased$: Observable<unknown> = EMPTY;
  /** Holds a key that another tab has replaced, until its successor is here. */
  let resealLateWrites: ReturnType<Port['keys']['hold']>;

  // Part of the switch, so that no subscriber sees a user beside the last one's key or subject.
  running.add(
    port.beforeSwitch(({ user, subject }) => {
      if ((store.activeUser ?? user) === user) return subject;
      store.revokeEncryptionKey();
      return subject === store.activeSubject ? readSubject(records, user) : subject;
    }),
  );

  const facts = (): Facts => ({
    saved: readSession(records),
    activeUser: store.activeUser,
    keyId: port.keys.currentId(),
    now: port.clock.now(),
    monotonic: port.page.time.monotonic(),
    isTimeConfirmed: port.clock.isConfirmed(),
  });

  function reset(): void {
    tab = START;
    erased$ = EMPTY;
  }

  /** An identity that the app sets on the store itself counts for all tabs, as a sign-in does. */
  function followStore(): void {
    const { activeUser: user, activeSubject: subject } = store;
    const last = tab.state.user;
    const saved = readSession(records)?.user ?? null;
    if (user === saved) {
      if (user !== null && user === last) saveSubject(records, user, subject);
    } else if (user === null) {
      if (last !== null) saveLock(records, last);
    } else if (user !== last && saveStart(records, port.clock, user)) {
      saveSubject(records, user, subject);
    }
  }

  function step(event: SessionEvent, cause: KeyRequest['cause'] = 'resume'): void {
    if (running.closed) return;
    // The user may have signed in again since, so the records need not show an erase.
    erased$.subscribe(reset).unsubscribe();
    followStore();
    const seen = facts();
    const [next, effects] = transition(rules, tab, event, seen);
    const { state } = next;
    tab = next;
    if (state.status !== 'resuming') keyRequests$.next(null);

    // Without a saved session, only the first two can be asked for.
    const { user = '', since = 0, activeAt = 0 } = seen.saved ?? {};
    const run: Record<Effect, () => unknown> = {
      revokeEncryptionKey() {
        if (seen.keyId !== seen.saved?.keyId) resealLateWrites ??= port.keys.hold();
        store.revokeEncryptionKey();
      },
      setIdentity() {
        resealLateWrites = undefined;
        store.setIdentity({ user: state.user, subject: readSubject(records, state.user) });
        erased$ = state.user === null ? EMPTY : erased(records);
      },
      saveLock() {
        saveLock(records, user, state.reason);
        // A timeout needs no spare, since each tab sees it for itself.
        if (event !== 'lock' && event !== 'revoked') return;
        void store.flush().then((isSaved) => {
          if (!isSaved && tab.state.reason) saveSpareLock(records, user, port.clock.now());
        });
      },
      saveSince: () => saveTime(records, port.clock, user, 'since', since),
      saveActivity: () =>
        saveTime(records, port.clock, user, 'active', Math.max(activeAt, next.touchedAt)),
      fetchKey: () => keyRequests$.next({ user, cause }),
      eraseUser: () => store.eraseUser(user),
    };
    for (const effect of effects) run[effect]();
    // Whoever hears of the new state finds the store's streams and signals up to date.
    port.deliver(() => state$.value === state || state$.next(state));
  }

  function reseal(user: string, next: EncryptionKey): void {
    // A sign-in may bring any key, even a mistaken one, and the data must not follow that.
    if (readKey(records, user)['isRotated']) resealLateWrites?.(next);
    resealLateWrites = undefined;
  }

  function dispatch(event: SessionEvent): void {
    port.disks.catchUp();
    port.deliver(() => step(event));
  }

  function notice(event: SessionEvent): void {
    if (running.closed) return;
    const [next, effects] = transition(rules, tab, event, facts());
    if (effects.length > 0) dispatch(event);
    else if (next.state === tab.state) tab = next;
    else port.deliver(() => step(event));
  }

  return {
    state: () => tab.state,
    state$,
    keyRequests$,
    running,
    step,
    dispatch,
    notice,
    reset,
    reseal,
  };
}
