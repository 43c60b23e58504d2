import { ignoreElements, merge, type Observable } from 'rxjs';
import type { Untyped } from '../../api/entries';
import { ON_INVALID, type OnInvalid, type OnIssues } from '../../entries/entry';
import type { Rounds } from '../../graph/rounds';
import { choice, toFunction, toOptions } from '../../model/arguments';
import { parseTtl } from '../../model/duration';
import { about, fail, type Report, type Warn } from '../../model/errors';
import { timeOf } from '../../model/instant';
import type { Fields } from '../../model/kinds';
import { findUnknown, SPARING } from '../../model/unknown-options';
import type { View } from '../../reading/view';
import type { Lifetime } from '../../writing/edit';

/** One object of options may serve several calls, so each of these passes any call that is `safe`. */
const COMMON = ['storage', 'ttl', 'expiresAt', 'onInvalid', 'onValidationError'];
const NARROWING = ['dataPath', 'storage', 'merge', 'boundary', 'overwrite'];
const WHOLESALE = [...COMMON, 'partialKey', 'boundary', 'force'];
const ALL = ['dataPath', ...WHOLESALE, 'key', 'value', 'merge', 'overwrite', 'timeout'];

/**
 * What passing over an unknown option could cost. A call that `replaces` a value, or `replaces many`,
 * is refused if the option looks meant to narrow it. A `wholesale` removal is refused unless it is
 * narrowed already. A row of a batch that has `no value` deletes its key, so there any unknown option
 * may be the value.
 */
export type Risk = 'safe' | 'replaces' | 'replaces many' | 'wholesale' | 'no value';

/** What stands between the app's calls and the store. It trusts no argument. */
export interface Guard {
  /** Runs a call as one change. A fault is reported, and gives `fallback` rather than a throw. */
  readonly attempt: <T>(view: View, call: string, key: unknown, fallback: T, work: () => T) => T;
  /** Builds a stream. With bad arguments it gives `fallback`, and completes with the store. */
  readonly stream: (
    view: View,
    call: string,
    key: unknown,
    fallback: unknown[],
    build: () => Observable<unknown>,
  ) => Observable<Untyped>;
  readonly requireAlive: (view: View) => void;
  readonly options: (given: unknown, risk?: Risk) => Fields;
  readonly isDestroyed: () => boolean;
  readonly report: Report;
  readonly warn: Warn;
}

export function createGuard(
  rounds: Rounds,
  { report, warn }: { readonly report: Report; readonly warn: Warn },
  isDestroyed: () => boolean,
  /** Completes with the store. */
  alive$: Observable<unknown>,
): Guard {
  const requireAlive = (view: View): void => {
    if (isDestroyed()) fail('destroyed', 'The store was destroyed.');
    if (view.signIn.account?.erased) fail('erased', 'The user was erased.');
  };

  const attempt: Guard['attempt'] = (view, call, key, fallback, work) => {
    rounds.begin();
    try {
      requireAlive(view);
      return work();
    } catch (error) {
      report(about(call, key, error));
      return fallback;
    } finally {
      rounds.end();
    }
  };

  return {
    attempt,
    requireAlive,
    isDestroyed,
    report,
    warn,
    stream: (view, call, key, fallback, build) =>
      attempt(view, call, key, undefined, build) ??
      merge(isDestroyed() ? [] : fallback, alive$.pipe(ignoreElements())),

    options(given, risk = 'safe') {
      const fields = toOptions(given);
      if (given) {
        findUnknown(fields, risk === 'wholesale' ? WHOLESALE : ALL, (message, meant, name) => {
          // A row of a batch may have its options in a field of their own, as other APIs want.
          const nested = Object(name === 'options' && fields[name]) as object;
          const narrows =
            NARROWING.some((known) => known === meant || known in nested) ||
            (risk === 'replaces many' && meant === 'partialKey');
          const spares =
            risk === 'wholesale' && (fields['partialKey'] === undefined || SPARING.test(name));
          if (risk === 'no value' || spares || (risk !== 'safe' && narrows)) {
            fail('invalid-argument', `${message} Nothing was changed.`);
          }
          warn('invalid-argument', message, name);
        });
      }
      return fields;
    },
  };
}

export function toOnInvalid({ onInvalid }: Fields): OnInvalid | undefined {
  return onInvalid === undefined ? undefined : choice('onInvalid option', ON_INVALID, onInvalid);
}

export function toOnIssues({ onValidationError }: Fields): OnIssues | undefined {
  return onValidationError === undefined
    ? undefined
    : toFunction<OnIssues>(onValidationError, 'onValidationError option');
}

export function toLifetime({ ttl, expiresAt }: Fields): Lifetime | undefined {
  if (expiresAt === undefined) return ttl === undefined ? undefined : { ttl: parseTtl(ttl) };
  if (ttl !== undefined) fail('invalid-argument', 'Give ttl or expiresAt, not both.');
  const at = timeOf(expiresAt);
  return at === undefined
    ? fail('invalid-argument', 'expiresAt must be a valid Date or epoch milliseconds.')
    : { at, isBare: at === expiresAt };
}
