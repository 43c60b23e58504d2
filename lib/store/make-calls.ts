import type { AnyContextStore } from '../api';
import type { Untyped } from '../api/entries';
import type { Engine } from '../features/feature';
import type { Features } from '../features/start-features';
import { parseSize } from '../model/options/size';
import { tabSessionId } from '../platform/device-id';
import type { Context } from './calls/context';
import { dataApi } from './calls/data-api';
import { exclusiveCall } from './calls/exclusive';
import { createGuard } from './calls/guard';
import { identityCalls } from './calls/identity';
import { keyCalls } from './calls/keys';
import { lifetimeCalls } from './calls/lifetime';
import { listenerCalls } from './calls/listeners';
import type { Settings } from './settings';

/** What every store is an instance of, and so the token that Angular injects it by. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a store's members are its own
export const StoreClass: new () => Untyped = class ContextStore {
  constructor() {
    throw new TypeError('Make a store with ContextStore.create().');
  }
};

/** The store as the app holds it. It has no private member, so it works inside a `Proxy` too. */
export function makeCalls(engine: Engine, features: Features, settings: Settings): AnyContextStore {
  const { device, names } = engine.platform;
  const { view } = engine.memory;
  const guard = createGuard(engine);
  const context: Context = { ...engine, features, settings, guard };
  const data = dataApi(view, context);
  let { deviceId } = settings;

  const store: AnyContextStore = {
    ...data,
    ...identityCalls(view, context),
    ...keyCalls(view, context),
    ...listenerCalls(view, context, data),
    ...lifetimeCalls(context),
    exclusive: exclusiveCall(view, context, data),
    setMaxSize: (size) =>
      guard.attempt(view, 'setMaxSize', undefined, false, () => {
        features.sizeLimit.setMax(parseSize(size));
        return true;
      }),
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
      return (deviceId ??= tabSessionId(device.sessionStorage, names.of('memo', 'device')));
    },
    get isEncryptionKeySet() {
      return view.keys.length > 0;
    },
  };
  return Object.setPrototypeOf(store, StoreClass.prototype as object) as AnyContextStore;
}
