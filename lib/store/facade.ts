import type { AnyContextStore } from '../api';
import type { Untyped } from '../api/entries';
import type { View } from '../engine/reading/view';

/** What every store is an instance of, and so the token that Angular injects it by. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a store's members are its own
export const StoreClass: new () => Untyped = class ContextStore {
  constructor() {
    throw new TypeError('Make a store with ContextStore.create().');
  }
};

type Accessor = `active${'User' | 'Subject' | 'Device'}` | 'isEncryptionKeySet';

/** The store as the app holds it. It has no private member, so it works inside a `Proxy` too. */
export function facade(
  view: View,
  deviceId: () => string,
  members: Omit<AnyContextStore, Accessor>,
): AnyContextStore {
  const store: AnyContextStore = {
    ...members,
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
  };
  return Object.setPrototypeOf(store, StoreClass.prototype as object) as AnyContextStore;
}
