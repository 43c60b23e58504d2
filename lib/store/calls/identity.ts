import type { AnyContextStore } from '../../api';
import { NOBODY, type SignIn } from '../../engine/graph/identities';
import type { View } from '../../engine/reading/view';
import { fail } from '../../model/errors';
import { isObject, isPlainObject, type Fields } from '../../model/kinds';
import { toKey, toOptions } from '../../model/options/arguments';
import { findUnknown } from '../../model/options/unknown-options';
import type { Context } from './context';
import { ERASE } from './option-rules';

type IdentityCalls = Pick<AnyContextStore, 'identity$' | 'setIdentity' | 'eraseUser'>;

export function identityCalls(view: View, context: Context): IdentityCalls {
  const { guard, platform, features } = context;
  const { rounds, identities } = context.memory;
  return {
    identity$: identities.identity$.asObservable(),

    setIdentity(given) {
      // A round of its own, since news of an erase brings events for the outgoing identity.
      const signIn = toSignIn(view, context, 'setIdentity', given);
      if (!platform.isDestroyed) rounds.change(() => identities.switchTo(signIn));
    },

    eraseUser: async (user = view.signIn.user, extra?: unknown) =>
      guard.attempt<Promise<boolean> | false>(view, 'eraseUser', undefined, false, () => {
        if (user === null) fail('no-identity', 'There is no activeUser. Name the user to erase.');
        if (isPlainObject(extra)) guard.options(extra, ERASE);
        return features.erasing.erase(toKey(user, 'user id'));
      }),
  };
}

/**
 * Reads the argument of `setIdentity` or `forIdentity`. A field that is left out stays as it is,
 * but a view of another user starts without a subject. After a bad or misnamed id the result is
 * nobody, so that the last user's data cannot show for the next.
 */
export function toSignIn(
  view: View,
  { guard, platform, memory, features }: Context,
  call: 'setIdentity' | 'forIdentity',
  identity: unknown,
): SignIn {
  return guard.attempt(view, call, undefined, NOBODY, () => {
    const fields = toOptions(identity, 'identity');
    const misnamed = misnamedIds(fields, (message) =>
      platform.log.warn('invalid-argument', `${call}: ${message}`),
    );
    const id = (name: 'user' | 'subject', kept: string | null): string | null => {
      if (!(name in fields)) return (misnamed[name]?.includes(kept) ?? true) ? kept : null;
      const value = fields[name] ?? null;
      return value === null ? null : toKey(value, `${name} id`);
    };
    const held = view.signIn;
    const user = id('user', held.user);
    const isSwitch = call === 'setIdentity';
    const subject = id('subject', isSwitch || user === held.user ? held.subject : null);
    // A view of the active user belongs to that sign-in, even if an erase has yet to be heard of.
    return features.erasing.takeIdentity(
      { user, subject },
      'user' in fields && (isSwitch || user !== memory.identities.active.user),
    );
  });
}

/**
 * The values that look meant as the user or the subject, under another name. An app may pass its
 * whole account object, so only a near miss counts, unless the object names neither.
 */
function misnamedIds(
  fields: Fields,
  warn: (message: string) => void,
): Partial<Record<string, unknown[]>> {
  const ids: Partial<Record<string, unknown[]>> = {};
  const guess = 'user' in fields || 'subject' in fields ? undefined : 'user';
  findUnknown(fields, ['user', 'subject'], (message, meant = guess, name) => {
    if (!meant) return;
    warn(message);
    if (!isObject(fields[name])) (ids[meant] ??= []).push(String(fields[name]));
  });
  return ids;
}
