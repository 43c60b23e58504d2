import { ignoreElements, merge, type Observable } from 'rxjs';
import type { Untyped } from '../../api/entries';
import { ON_INVALID, type OnInvalid, type OnIssues } from '../../engine/entries/entry';
import type { View } from '../../engine/reading/view';
import type { Lifetime } from '../../engine/writing/request';
import type { Engine } from '../../features/feature';
import { about, fail, userErased } from '../../model/errors';
import { timeOf } from '../../model/instant';
import type { Fields } from '../../model/kinds';
import { choice, toFunction, toOptions } from '../../model/options/arguments';
import { parseTtl } from '../../model/options/duration';
import { findUnknown } from '../../model/options/unknown-options';
import { READ, type OptionRules } from './option-rules';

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
  readonly options: (given: unknown, rules?: OptionRules) => Fields;
}

export function createGuard({ platform, memory }: Engine): Guard {
  const { report, warn } = platform.log;
  const { rounds } = memory;
  const untilDestroyed$ = memory.identities.identity$.pipe(ignoreElements());

  const requireAlive = (view: View): void => {
    if (platform.isDestroyed) fail('destroyed', 'The store was destroyed.');
    if (view.signIn.account?.erased) userErased();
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
    stream: (view, call, key, fallback, build) =>
      attempt(view, call, key, undefined, build) ??
      merge(platform.isDestroyed ? [] : fallback, untilDestroyed$),

    options(given, { takes, hints, refuses } = READ) {
      const fields = toOptions(given);
      if (given) {
        findUnknown(
          fields,
          takes,
          (message, meant, name) => {
            if (refuses?.(meant ?? name, fields[name], fields)) {
              fail('invalid-argument', `${message} Nothing was changed.`);
            }
            warn('invalid-argument', message, name);
          },
          hints,
        );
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
