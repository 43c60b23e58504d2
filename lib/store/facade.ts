import type { AnyContextStore, AnyDataApi } from '../api';
import type { Untyped } from '../api/entries';
import type { Exclusive } from '../features/exclusive';
import type { SignIn } from '../graph/identities';
import { mustBe, toFunction, toKey } from '../model/arguments';
import { fail } from '../model/errors';
import { parseSize } from '../model/size';
import type { View } from '../reading/view';
import type { Guard } from './calls/guard';
import type { ToSignIn } from './calls/identity';
import type { KeyCalls } from './calls/keys';
import { listenerCalls } from './calls/listeners';

const LOCK_TIMEOUT = 10_000;

/** What every store is an instance of, and so the token that Angular injects it by. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a store's members are its own
export const StoreClass: new () => Untyped = class ContextStore {
  constructor() {
    throw new TypeError('Make a store with ContextStore.create().');
  }
};

type Direct = KeyCalls &
  Pick<
    AnyContextStore,
    | `${'identity' | 'events' | 'status' | 'clock'}$`
    | 'getServerTime'
    | 'ready'
    | 'flush'
    | 'destroy'
  >;

/** The store as the app holds it. It has no private member, so it works inside a `Proxy` too. */
export function facade(
  view: View,
  guard: Guard,
  data: AnyDataApi,
  toSignIn: ToSignIn,
  switchTo: (signIn: SignIn) => void,
  deviceId: () => string,
  setMaxBytes: (bytes: number | null) => void,
  exclusive: Exclusive,
  erase: (user: string) => Promise<boolean>,
  /** The members that are ready as they are. */
  direct: Direct,
): AnyContextStore {
  const store: AnyContextStore = {
    ...data,
    ...direct,
    ...listenerCalls(view, guard, data),

    get activeUser() {
      return view.signIn.user;
    },
    set activeUser(user) {
      this.setIdentity({ user });
    },
    get activeSubject() {
      return view.signIn.subject;
    },
    set activeSubject(subject) {
      this.setIdentity({ subject });
    },
    get activeDevice() {
      return deviceId();
    },
    get isEncryptionKeySet() {
      return view.keys.length > 0;
    },

    setIdentity(given) {
      // A round of its own, since news of an erase brings events for the outgoing identity.
      const signIn = toSignIn(view, 'setIdentity', given);
      if (!guard.isDestroyed()) switchTo(signIn);
    },

    setMaxSize: (size) =>
      guard.attempt(view, 'setMaxSize', undefined, false, () => {
        setMaxBytes(parseSize(size));
        return true;
      }),

    async exclusive(name, task, given) {
      guard.requireAlive(view);
      const { timeout = LOCK_TIMEOUT } = guard.options(given);
      if (typeof timeout !== 'number' || !(timeout >= 0)) mustBe('timeout', 'milliseconds');
      const run = toFunction<typeof task>(task, 'task');
      const pinned = data.forIdentity();
      return exclusive(toKey(name, 'lock name'), timeout, () => run(pinned));
    },

    eraseUser: async (user = view.signIn.user) =>
      guard.attempt<Promise<boolean> | false>(view, 'eraseUser', undefined, false, () => {
        if (user === null) fail('no-identity', 'There is no activeUser. Name the user to erase.');
        return erase(toKey(user, 'user id'));
      }),
  };
  return Object.setPrototypeOf(store, StoreClass.prototype as object) as AnyContextStore;
}
