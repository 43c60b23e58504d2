import { Subscription, take, type Observable } from 'rxjs';
import type { AnyDataApi } from '../../api/data-api';
import { StoreError, toStoreError } from '../../model/errors';
import { hasFields, quote, type Fields } from '../../model/kinds';
import { named, oneOf } from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, type Boundary } from '../../model/places';
import { isEqual } from '../../model/values/equal';
import { portOf } from '../../store/port';
import { openEntry, type Entry, type Snapshot } from './entry';
import { watchHost, type HostPort } from './host';
import { readInitial } from './initial';
import { readSettings } from './options';
import { rebase } from './rebase';
import { reuse } from './reuse';
import { savedPart, withSavedPart } from './saved-fields';

export interface Source extends HostPort {
  /** An object, or a function that makes one. */
  readonly initial: unknown;
  /** The key as it is now, or `undefined` until there is one. */
  readonly key: () => string | undefined;
  /** The names of the options that the caller reads itself. */
  readonly ownOptions?: string[];
  /** Fills in what a saved value lacks. By default, whole fields. */
  readonly fill?: (initial: Fields, saved: Fields) => Fields;
}

export interface Binding {
  readonly subscription: Subscription;
  /** Starts, or moves to another entry if the key has changed. */
  readonly followKey: () => void;
  /** Deletes the entry, and returns the host to its initial state without saving that. */
  readonly clear: () => void;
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
  const { report, warn } = log;
  const api = store as AnyDataApi;
  named('boundary', boundary, oneOf(BOUNDARIES));
  const onShared = (): void => {
    if (boundary === 'device') return;
    warn(
      'invalid-value',
      `${caller}: Users share an instance in initial that cannot be copied. Give initial as a function.`,
    );
  };
  const initial = readInitial(source.initial, onShared, report);
  const settings = readSettings(options, initial.get());
  checkOptions(warn, options, ['ttl', ...(source.ownOptions ?? [])], ['pick', 'omit', 'storage']);
  const { storage } = settings;
  const { fill = (first: Fields, saved: Fields) => ({ ...first, ...saved }) } = source;

  const subscription = new Subscription();
  let watching: Subscription | undefined;
  let entry: Entry | undefined;
  /** The entry as the host has last been brought in step with it. */
  let held: Snapshot | undefined;
  /** The entry in a view that is pinned to the sign-in. It loses its owner if the user is erased. */
  let pinned$: Observable<Snapshot> | undefined;
  let signIn: Subscription | undefined;
  let mustReset = false;

  const host = watchHost(source, initial.get(), subscription, onHostChange, (error) => {
    report(toStoreError(error));
    subscription.unsubscribe();
  });
  host.base = initial.startFrom(host.state);

  function followKey(): void {
    const key = source.key();
    if (key === undefined || key === entry?.key || subscription.closed) return;
    watching?.unsubscribe();
    mustReset = !!entry;
    entry = openEntry(api, boundary, key, settings);
    watching = new Subscription();
    subscription.add(watching);
    watching.add(
      entry.changes$.subscribe({ next: onEntryChange, complete: () => subscription.unsubscribe() }),
    );
  }

  function onEntryChange({ needsKey }: Snapshot): void {
    // A lock counts even if the key has come back by now.
    mustReset ||= needsKey && held?.needsKey === false;
    catchUp();
  }

  function catchUp(): void {
    if (!subscription.closed) entry?.look(update);
  }

  function onHostChange(): void {
    followKey();
    entry?.look((now) => {
      // Between a switch and the reset, nobody can tell whose change this is.
      mustReset = hasLost(now);
      if (mustReset || hasNews(now)) deliver(catchUp);
      else if (isOpen(now)) save(now, host.base);
    });
  }

  /** Whether the host's state has no right to stay. */
  function hasLost(now: Snapshot): boolean {
    // The user may have signed in again by now.
    let wasErased = false as boolean;
    pinned$?.pipe(take(1)).subscribe(({ owner }) => (wasErased = !owner));
    return (
      mustReset ||
      (!!held &&
        (wasErased ||
          !isEqual(held.owner, now.owner) ||
          (now.needsKey && !held.needsKey) ||
          (now.state === 'unreadable' && isOpen(held))))
    );
  }

  function hasNews(now: Snapshot): boolean {
    return isOpen(now) && !(held && isOpen(held) && isEqual(held.value, now.value));
  }

  function followSignIn(key: string, { owner }: Snapshot): void {
    signIn?.unsubscribe();
    pinned$ = undefined;
    if (typeof owner?.user !== 'string') return;
    // Only the owner matters, and `memory` spares reading the value.
    pinned$ = api.forIdentity().selectEntry(boundary, key, { storage: 'memory' });
    signIn = pinned$.subscribe(({ owner }) => {
      if (!owner) catchUp();
    });
    subscription.add(signIn);
  }

  function update(now: Snapshot): void {
    const { key } = entry as Entry;
    const isReset = hasLost(now);
    const isNews = hasNews(now);
    if (isReset || !held) followSignIn(key, now);
    if (now.state === 'present' && !hasFields(now.value) && !isEqual(held?.value, now.value)) {
      report(new StoreError('invalid-value', `${caller} ${quote(key)}: The value is no object.`));
    }
    held = now;
    if (!isReset && !isNews) return;

    if (isReset) initial.renew();
    const mine = isReset ? initial.get() : host.state;
    const hasValue = isOpen(now) && now.state === 'present';
    const saved = hasValue ? (api.getData(boundary, key, { storage }) as Fields) : {};
    const theirs = withSavedPart(mine, fill(initial.get(), saved), settings);
    const onConflict = (): void =>
      warn('not-loaded', `${caller} ${quote(key)}: A saved list replaced one changed meanwhile.`);
    const next = reuse(
      mine,
      isReset ? theirs : rebase(host.base, mine, theirs, onConflict),
    ) as Fields;
    if (!isReset) save(now, theirs, next, true);
    mustReset = false;
    try {
      if (isReset || next !== mine) host.restore(next, isReset);
    } catch (error) {
      // The host may still hold the last user's state.
      mustReset = true;
      report(toStoreError(error));
      return;
    }
    if (host.state !== host.base) onHostChange();
  }

  function save(now: Snapshot, base: Fields, state = host.state, comparesAll = false): void {
    const [last, next] = [savedPart(base, settings), savedPart(state, settings)];
    host.base = host.state;
    if (isEqual(last, next)) return;
    entry?.save(comparesAll ? undefined : last, next, now.value);
    entry?.look((after) => (held = after));
  }

  function clear(): void {
    followKey();
    entry?.look(({ owner }) => {
      if (owner && !subscription.closed) {
        api.deleteData(boundary, (entry as Entry).key, { storage });
      }
      mustReset = true;
      catchUp();
    });
  }

  return { subscription, followKey, clear };
}

/** Whether the saved value is known, and may be replaced. */
function isOpen({ owner, needsKey, state, value }: Snapshot): boolean {
  const isEmpty = state === 'absent' || state === 'expired';
  return !!owner && !needsKey && (isEmpty || hasFields(value));
}
