import { BehaviorSubject, EMPTY, Subject, Subscription, switchMap, type Observable } from 'rxjs';
import type { Port } from '../../store/port';
import { closedSession, type Closed } from '../closed-session';
import { unknownUser } from '../unknown-user';
import { openEnded } from './ended';
import type { Effect, End, Facts, SessionEvent, Step } from './facts';
import { openOnEnd } from './on-end';
import type { Parts } from './parts';
import { deadlineOf } from './timeout';
import { endOf, START, transition } from './transition';
import type { EncryptionKey, KeyRequest, SessionEnd, SessionState } from './types';

/** Runs `transition` for one tab, and carries out its effects. */
export interface Tab {
  /** Ahead of `state$` until the store has told its own subscribers. */
  readonly state: () => SessionState;
  readonly state$: BehaviorSubject<SessionState>;
  readonly ended$: Observable<SessionEnd>;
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
  /** Takes an answer of `user$`, or `undefined` if it has failed. */
  readonly name: (user: string | null | undefined) => void;
  readonly named: () => Facts['named'];
  /** Takes the identity and the key that the store has now as the start of a sign-in. */
  readonly reset: () => void;
  /** Says that the app is about to sign `user` out. */
  readonly beforeSignOut: (user: string) => void;
  /** Stops keeping the keys and the data for `onEnd`. */
  readonly finishEnd: () => void;
  /** Moves to the next key what this tab wrote before it had heard of a rotation. */
  readonly reseal: (user: string, next: EncryptionKey) => void;
}

const SECOND = 1000;
/** The events that can wait while an end does. */
const ROUTINE: readonly SessionEvent[] = ['check', 'activity', 'touch'];

export function openTab(parts: Parts): Tab {
  const { store, port, records, rules } = parts;
  const state$ = new BehaviorSubject(START.state);
  const keyRequests$ = new Subject<KeyRequest | null>();
  const checkSoon$ = new Subject<void>();
  const running = new Subscription();
  let tab = START;
  let named: Facts['named'];
  let erased$: Observable<unknown> = EMPTY;
  /** Holds a key that another tab has replaced, until its successor is here. */
  let resealLateWrites: ReturnType<Port['keys']['hold']>;
  /** Set while the session itself changes the identity, which then sees to the keys too. */
  let isSwitching = false;
  const onEnd = openOnEnd(parts, () => named);
  const ended = openEnded(parts);
  const isUnknown$ = unknownUser(port);
  const closed$ = closedSession(port);

  running.add(onEnd.finish);
  running.add(ended.complete);
  running.add(
    checkSoon$.pipe(switchMap(() => port.page.time.after(SECOND))).subscribe(() => notice('check')),
  );
  // Part of the switch, so that no subscriber sees a user beside the last one's key or subject.
  running.add(
    port.beforeSwitch(({ user, subject }) => {
      if (isSwitching) return subject;
      onEnd.finish();
      const last = store.activeUser;
      if (last === null || last === user) return subject;
      if (user === null) beforeSignOut(last);
      store.revokeEncryptionKey();
      return subject === store.activeSubject ? records.subject(user) : subject;
    }),
  );

  const facts = (): Facts => ({
    saved: records.session(),
    activeUser: store.activeUser,
    named,
    isNamedErased: typeof named === 'string' && named !== tab.named && records.isErased(named),
    keyId: port.keys.currentId(),
    now: port.clock.now(),
    monotonic: port.page.time.monotonic(),
    isTimeConfirmed: port.clock.isConfirmed(),
    expectsTime: port.clock.expectsAnswer(),
  });

  function reset(): void {
    tab = { ...START, named: tab.named };
    erased$ = EMPTY;
  }

  function beforeSignOut(user: string): void {
    onEnd.finish();
    const saved = records.session();
    if (saved?.user !== user) return;
    const end = endOf(saved, 'signOut', 'manual');
    records.saveSignOutReason(end);
    onEnd.call(end);
  }

  /** An identity that the app sets on the store itself counts for all tabs, as a sign-in does. */
  function followStore(): void {
    const { activeUser: user, activeSubject: subject } = store;
    const last = tab.state.user;
    const saved = records.session();
    if (user === null) {
      if (saved?.user === last) records.saveEnd(saved);
    } else if (user === saved?.user) {
      if (user === last) records.saveSubject(user, subject);
    } else if (user !== last && !rules.user$ && records.saveStart(user)) {
      records.saveSubject(user, subject);
    }
  }

  function setIdentity(user: string | null): void {
    resealLateWrites = undefined;
    isSwitching = true;
    store.setIdentity({ user, subject: records.subject(user) });
    isSwitching = false;
    erased$ = user === null ? EMPTY : records.erased();
  }

  function carryOut(effect: Effect, [next]: Step, seen: Facts, cause: KeyRequest['cause']): void {
    const { saved } = seen;
    if (effect === 'revokeEncryptionKey') {
      if (seen.keyId !== saved?.keyId) resealLateWrites ??= port.keys.hold();
      store.revokeEncryptionKey();
    }
    if (effect === 'setIdentity') setIdentity(next.state.user);
    if (effect === 'saveReturn' && seen.named) records.saveReturn(seen.named);
    if (effect === 'checkSoon') checkSoon$.next();
    if (!saved) return;
    const { user, since, activeAt } = saved;
    if (effect === 'saveLock') {
      records.saveLock(saved, next.state.reason ?? deadlineOf(rules, saved, next.touchedAt).limit);
    }
    if (effect === 'saveEnd') records.saveEnd(saved);
    if (effect === 'saveSince') records.saveTime(saved, 'since', since);
    if (effect === 'saveActivity') {
      records.saveTime(saved, 'active', Math.max(activeAt, next.touchedAt));
    }
    if (effect === 'fetchKey') keyRequests$.next({ user, cause });
    if (effect === 'eraseUser' && !hasSignedInAgain(saved)) void store.eraseUser(user);
  }

  /** An erase that has waited for `onEnd` may have been overtaken. */
  function hasSignedInAgain({ user, start }: Pick<End, 'user' | 'start'>): boolean {
    const saved = records.session();
    return saved?.user === user && saved.start !== start;
  }

  /** Another tab may be sure enough of this timeout to sign out, and then only that is told. */
  function delayFor({ action, reason }: End, last: SessionState): number {
    const isTimeout = reason === 'idle' || reason === 'max';
    const mayBeOutdone = action === 'lock' && isTimeout && rules.onTimeout === 'signOut';
    return mayBeOutdone && last.endsAt !== null ? SECOND : 0;
  }

  function step(event: SessionEvent, cause: KeyRequest['cause'] = 'resume'): void {
    if (running.closed) return;
    if (ROUTINE.includes(event) && named === tab.named && onEnd.isWaiting()) return;
    onEnd.finish();
    // The user may have signed in again since, so the records need not show an erase.
    erased$.subscribe(reset).unsubscribe();
    followStore();
    const last = tab.state;
    const seen = facts();
    const result = transition(rules, tab, event, seen);
    const [next, effects, end] = result;
    const { state } = next;
    const run = (some: Effect[]): void => some.forEach((one) => carryOut(one, result, seen, cause));
    tab = next;
    closed$.next(closedStatus(state));
    if (state.status !== 'resuming' || state.user === null || next.doubtedAt !== undefined) {
      keyRequests$.next(null);
    }

    // Set before the identity goes and after it has come, so that nobody is a guest in between.
    const isUnknown = !!rules.user$ && named === undefined;
    if (isUnknown && !isUnknown$.value) isUnknown$.next(true);
    if (end?.action === 'signOut') records.saveSignOutReason(end);
    if (end && rules.onEnd && event !== 'lock') {
      run(effects.filter((effect) => !mustWait(effect)));
      onEnd.hold(end, delayFor(end, last), () => {
        run(effects.filter(mustWait));
        port.deliver(() => step('check'));
      });
    } else {
      if (end) onEnd.call(end);
      run(effects);
    }
    if (effects.includes('saveReturn')) {
      step('check');
      return;
    }
    if (!isUnknown && isUnknown$.value) isUnknown$.next(false);
    // Whoever hears of the new state finds the store's streams and signals up to date.
    port.deliver(() => state$.value === state || state$.next(state));
    ended.follow(next, end);
  }

  function reseal(user: string, next: EncryptionKey): void {
    // A sign-in may bring any key, even a mistaken one, and the data must not follow that.
    if (records.key(user)['isRotated']) resealLateWrites?.(next);
    resealLateWrites = undefined;
  }

  function dispatch(event: SessionEvent): void {
    port.disks.catchUp();
    port.deliver(() => step(event));
  }

  function notice(event: SessionEvent): void {
    if (running.closed) return;
    if (onEnd.isHeld()) {
      port.deliver(() => step(event));
      return;
    }
    const [next, effects] = transition(rules, tab, event, facts());
    const isQuiet = next.state === tab.state && next.saved?.start === tab.saved?.start;
    if (effects.length > 0) dispatch(event);
    else if (isQuiet && next.saved?.reason === tab.saved?.reason) tab = next;
    else port.deliver(() => step(event));
  }

  function name(user: Facts['named']): void {
    port.disks.catchUp();
    port.deliver(() => {
      named = user;
      step('check');
    });
  }

  return {
    state: () => tab.state,
    state$,
    ended$: ended.ended$,
    keyRequests$,
    running,
    step,
    dispatch,
    notice,
    name,
    named: () => named,
    reset,
    beforeSignOut,
    finishEnd: onEnd.finish,
    reseal,
  };
}

function closedStatus({ status, user }: SessionState): Closed {
  return user !== null && (status === 'locked' || status === 'resuming') ? status : undefined;
}

/** Whether an effect would take away what `onEnd` may read. */
function mustWait(effect: Effect): boolean {
  return effect === 'revokeEncryptionKey' || effect === 'eraseUser';
}
