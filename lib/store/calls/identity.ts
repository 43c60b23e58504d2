import type { AnyContextStore } from '../../api';
import type { Keyring } from '../../platform/crypto/keyring';
import type { Graph } from '../../engine/graph/graph';
import { NOBODY, type Identities, type SignIn } from '../../engine/graph/identities';
import type { Rounds } from '../../engine/graph/rounds';
import { toKey, toOptions } from '../../model/options/arguments';
import { fail } from '../../model/errors';
import { isObject, isPlainObject, type Fields } from '../../model/kinds';
import type { Identity } from '../../model/types';
import { findUnknown } from '../../model/options/unknown-options';
import type { View } from '../../engine/reading/view';
import type { Services } from '../port';
import type { Guard } from './guard';
import { ERASE } from './option-rules';

export type ToSignIn = (
  view: View,
  call: 'setIdentity' | 'forIdentity',
  identity: unknown,
) => SignIn;

export function identityCalls(
  view: View,
  guard: Guard,
  toSignIn: ToSignIn,
  switchTo: (signIn: SignIn) => void,
  erase: (user: string) => Promise<boolean>,
): Pick<AnyContextStore, 'setIdentity' | 'eraseUser'> {
  return {
    setIdentity(given) {
      // A round of its own, since news of an erase brings events for the outgoing identity.
      const signIn = toSignIn(view, 'setIdentity', given);
      if (!guard.isDestroyed()) switchTo(signIn);
    },

    eraseUser: async (user = view.signIn.user, extra?: unknown) =>
      guard.attempt<Promise<boolean> | false>(view, 'eraseUser', undefined, false, () => {
        if (user === null) fail('no-identity', 'There is no activeUser. Name the user to erase.');
        if (isPlainObject(extra)) guard.options(extra, ERASE);
        return erase(toKey(user, 'user id'));
      }),
  };
}

/** Makes an identity the active one, for every stream in one change. */
export function switcher(
  identities: Pick<Identities, 'activate'>,
  keyring: Pick<Keyring, 'claim'>,
  cells: Graph['cells'],
  change: Rounds['change'],
  /** Takes over the old items that were waiting for this identity. */
  adopt: () => void,
  services: Pick<Services, 'beforeSwitch'>,
): (to: SignIn) => void {
  return (to) =>
    change(() => {
      const signIn = services.beforeSwitch ? { ...to, subject: services.beforeSwitch(to) } : to;
      if (!identities.activate(signIn)) return;
      keyring.claim(signIn.user);
      adopt();
      cells.user.touchAll();
      cells.subject.touchAll();
    });
}

/**
 * Reads the argument of `setIdentity` or `forIdentity`. A field that is left out stays as it is,
 * but a view of another user starts without a subject. After a bad or misnamed id the result is
 * nobody, so that the last user's data cannot show for the next.
 */
export function signInReader(
  guard: Guard,
  identities: Pick<Identities, 'active'>,
  take: (identity: Identity, signsIn: boolean) => SignIn,
): ToSignIn {
  return (view, call, identity) =>
    guard.attempt(view, call, undefined, NOBODY, () => {
      const fields = toOptions(identity, 'identity');
      const misnamed = misnamedIds(fields, (message) =>
        guard.warn('invalid-argument', `${call}: ${message}`),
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
      return take(
        { user, subject },
        'user' in fields && (isSwitch || user !== identities.active.user),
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
