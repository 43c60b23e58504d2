import { Subscription } from 'rxjs';
import type { AnyDataApi } from '../../api/data-api';
import { StoreError, toStoreError } from '../../model/errors';
import { quote } from '../../model/kinds';
import type { Boundary } from '../../model/places';
import { isEqual } from '../../model/values/equal';
import { portOf } from '../../store/port';
import type { Snapshot } from './entry';
import type { WhenReadable } from './guests/guests';
import { watchHost } from './host';
import { shapeOf } from './initial';
import { rebase } from './rebase';
import { reuse } from './reuse';
import { setUp, type Source } from './setup';
import { watchSignIn } from './sign-in';
import type { Target } from './target';
import type { DraftStatus } from './types';

export interface Binding {
  readonly subscription: Subscription;
  /** Starts, or catches up with a new key or a new `base`. */
  readonly follow: () => void;
  /** Deletes the entry, and returns the host to its origin without saving that. */
  readonly clear: () => void;
  /** Applies a saved state that is on offer. */
  readonly accept: () => void;
  readonly status: () => DraftStatus;
  readonly savedAt: () => number | null;
}

/** Keeps a host and an entry in step. These are the rules of `persist` and of every binding. */
export function bind(
  caller: string,
  store: unknown,
  boundary: Boundary,
  options: unknown,
  source: Source,
): Binding {
  const { deliver, log } = portOf(store, caller);
  const api = store as AnyDataApi;
  const { initial, rules, open } = setUp(caller, api, boundary, options, source);
  const shape = shapeOf(initial.get());
  const fits = (state: unknown): boolean => !shape || shapeOf(state) === shape;

  const subscription = new Subscription();
  const signIn = watchSignIn(api, boundary, subscription, catchUp);
  let watching: Subscription | undefined;
  let target: Target | undefined;
  /** The entry as the host has last seen it. */
  let held: Snapshot | undefined;
  /** Only a host that is in step is saved. */
  let phase: 'waiting' | 'offered' | 'inStep' = 'waiting';
  let mustReset = false;
  /** The last state that the entry took, while it refuses the host's. What differs is still a change. */
  let lastTaken: unknown;
  let mergeGuests: (() => void) | undefined;

  const host = watchHost(source, initial.get(), subscription, onHostChange, (error) => {
    log.report(toStoreError(error));
    subscription.unsubscribe();
  });
  host.base = initial.startFrom(host.state);

  function follow(): void {
    const key = source.key();
    if (key === undefined || subscription.closed) return;
    if (key === target?.place.key) {
      if (rules.isBehind()) outOfTurn(catchUp);
      return;
    }
    const next = open(key);
    watching?.unsubscribe();
    mustReset = !!target;
    target = next;
    phase = 'waiting';
    watching = new Subscription();
    subscription.add(watching);
    mergeGuests = next.startMerging?.(whenReadable(next), watching);
    const complete = (): void => subscription.unsubscribe();
    watching.add(target.place.changes$.subscribe({ next: onEntryChange, complete }));
  }

  function look(work: (now: Snapshot, target: Target) => void): void {
    const current = target;
    if (!subscription.closed) current?.place.look((now) => work(now, current));
  }

  function whenReadable(wanted: Target): WhenReadable {
    return (work) =>
      look((now, current) => {
        const isReadable = phase !== 'waiting' && isOpen(now) && !hasLost(now);
        if (current !== wanted || !isReadable || now.owner?.user === null) return;
        work(current.savedState(now, rules.origin()));
      });
  }

  function onEntryChange({ needsKey }: Snapshot): void {
    // A lock counts even if the key has come back by now.
    mustReset ||= needsKey && held?.needsKey === false;
    catchUp();
  }

  function catchUp(): void {
    // A form's `base` moves on with its key, and must not be laid under the last key's draft.
    const key = source.draft && source.key();
    if (key !== undefined && key !== target?.place.key) follow();
    else look(update);
  }

  /** The entry's stream tells nothing of an owner who leaves again within the round. */
  function outOfTurn(bringInStep: () => void): void {
    bringInStep();
    deliver(catchUp);
  }

  function onHostChange(): void {
    follow();
    look((now, current) => {
      // Between a switch and the reset, nobody can tell whose change this is.
      mustReset = hasLost(now);
      if (mustReset || hasNews(now)) deliver(catchUp);
      else if (phase === 'inStep' && isOpen(now)) save(now, current, host.base);
    });
  }

  /** Whether the saved value is known, and may be replaced. */
  function isOpen({ owner, needsKey, state, value }: Snapshot): boolean {
    const isEmpty = state === 'absent' || state === 'expired';
    return !!owner && !needsKey && (isEmpty || (state === 'present' && fits(value)));
  }

  /** Whether the host's state has no right to stay. */
  function hasLost(now: Snapshot): boolean {
    return (
      mustReset ||
      (!!held &&
        (signIn.wasErased() ||
          !isEqual(held.owner, now.owner) ||
          (now.needsKey && !held.needsKey) ||
          (now.state === 'unreadable' && isOpen(held))))
    );
  }

  function hasNews(now: Snapshot): boolean {
    const isKnown = phase !== 'waiting' && isEqual(held?.value, now.value);
    return isOpen(now) && rules.isReady() && !isKnown;
  }

  /** Brings the host in step with the entry. `accepts` takes up an offer. */
  function update(now: Snapshot, current: Target, accepts = false): void {
    const { key } = current.place;
    const isReset = hasLost(now);
    if (isReset) initial.renew();
    const carryOver = rules.follow(now, key, { isReset, wasErased: signIn.wasErased() });
    if (isReset || !held) signIn.follow(key, now);
    if (isReset || !isOpen(now) || !rules.isReady()) phase = 'waiting';
    const isNews = hasNews(now) || (phase === 'offered' && (accepts || !!carryOver));
    if (now.state === 'present' && !fits(now.value) && !isEqual(held?.value, now.value)) {
      refuse(key, 'value');
    }
    held = now;
    source.onStatus?.();
    if (!isReset && !isNews && !carryOver) return;

    const base = lastTaken ?? host.base;
    lastTaken = undefined;
    const since = isReset ? rules.origin() : (carryOver?.(base) ?? base);
    const mine = isReset ? since : (carryOver?.(host.state) ?? host.state);
    let next = mine;
    if (isNews) next = takeIn(now, current, { since, mine }, accepts && !isReset);
    else if (phase === 'inStep') save(now, current, current.savedState(now, mine), mine, true);
    give(isReset ? next : reuse(host.state, next), since, isReset);
    mergeGuests?.();
  }

  /** Lays the host's changes since `since` over the saved state, unless that is only offered. */
  function takeIn(
    now: Snapshot,
    current: Target,
    changed: { since: unknown; mine: unknown },
    accepts: boolean,
  ): unknown {
    const { since } = changed;
    const theirs = current.savedState(now, changed.mine);
    const saved = (): unknown => current.savedState(now, since);
    const wasInStep = phase === 'inStep';
    const mine = phase === 'waiting' ? rules.early(since, changed.mine, saved) : changed.mine;
    const isOffered = !accepts && rules.asks() && current.isChanged(theirs);
    phase = isOffered ? 'offered' : 'inStep';
    if (isOffered) return mine;
    rules.onApplied();
    const name = `${caller} ${quote(current.place.key)}`;
    const onConflict = (): void =>
      wasInStep
        ? log.report(
            new StoreError('conflict', `${name}: Another tab's write has dropped a change.`),
          )
        : log.warn('not-loaded', `${name}: A saved list replaced one changed meanwhile.`);
    const next = rebase(since, mine, theirs, onConflict, wasInStep);
    save(now, current, theirs, next, true);
    return next;
  }

  function give(next: unknown, since: unknown, isReset: boolean): void {
    mustReset = false;
    try {
      if (isReset || next !== host.state) host.restore(next, isReset, rules.origin);
    } catch (error) {
      // The host may still hold the last user's state.
      mustReset = true;
      log.report(toStoreError(error));
      return;
    }
    // What the user has typed is yet to be saved, so it must go on counting as a change.
    if (phase !== 'inStep' && !isEqual(since, next)) host.base = since;
    else if (host.state !== host.base) onHostChange();
  }

  function save(
    now: Snapshot,
    current: Target,
    base: unknown,
    state = host.state,
    comparesAll = false,
  ): void {
    if (!fits(state)) {
      refuse(current.place.key, 'state');
      return;
    }
    host.base = host.state;
    const result = current.save(now, base, state, comparesAll);
    if (result === 'unchanged') return;
    lastTaken = result === 'refused' ? (lastTaken ?? base) : undefined;
    current.place.look((after) => (held = after));
    source.onStatus?.();
  }

  function refuse(key: string, what: string): void {
    const message = `${caller} ${quote(key)}: The ${what} is no ${shape ?? ''}.`;
    log.report(new StoreError('invalid-value', message));
  }

  function clear(): void {
    follow();
    look(({ owner }, { place }) => {
      if (owner) place.remove();
      mustReset = true;
      outOfTurn(catchUp);
    });
  }

  function accept(): void {
    const offered = phase === 'offered' && target;
    follow();
    if (offered === target) outOfTurn(() => look((now, current) => update(now, current, true)));
  }

  function status(): DraftStatus {
    if (phase !== 'inStep') return phase;
    return held?.state === 'present' && target?.isChanged(host.base) ? 'active' : 'empty';
  }

  function savedAt(): number | null {
    const hasDraft = status() === 'active' || status() === 'offered';
    let time: number | null = null;
    look((now, { place }) => (time = hasDraft && !hasLost(now) ? place.savedAt() : null));
    return time;
  }

  return { subscription, follow, clear, accept, status, savedAt };
}
