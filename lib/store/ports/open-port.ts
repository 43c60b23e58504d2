import { Observable } from 'rxjs';
import type { AnyDataApi } from '../../api';
import { NO_ENTRIES } from '../../engine/entries/declare';
import { nestedSpace } from '../../engine/entries/spaces';
import type { View } from '../../engine/reading/view';
import { confirmedTimeOf } from '../../platform/clock/make-clock';
import { deriveSecret } from '../../platform/crypto/keyring';
import { currentZones } from '../../platform/device/zones';
import type { Context } from '../calls/context';
import { exclusiveCall } from '../calls/exclusive';
import type { Port } from '../port';
import { bytesPort } from './bytes-port';
import { collectionPort } from './collection-port';
import { entryPort } from './entry-port';
import { everyonePort } from './everyone-port';
import { inspectionPort } from './inspection-port';

export function openPort(view: View, context: Context, dataApi: (view: View) => AnyDataApi): Port {
  const { platform, memory, disks, features, settings } = context;
  const { device, clock, keyring } = platform;
  const { defer } = memory.rounds;
  return {
    log: platform.log,
    clock: {
      now: () => clock.now(),
      isConfirmed: () =>
        confirmedTimeOf(clock) > -Infinity && clock.state$.value.source === 'server',
      hasServer: settings.timeServerUrls.length > 0,
      stamp() {
        platform.stampMemo.pull();
        return platform.stamps.next();
      },
      expectsAnswer: () => clock.expectsAnswer,
    },
    page: {
      time: device.time,
      isBrowser: device.isBrowser,
      leaving$: disks.tab.leaving$,
      locks: device.locks,
      outsideApp: (task) => currentZones().outside(task),
      followsTabs: settings.sync,
      wake$: new Observable((subscriber) =>
        disks.tab.wake$.subscribe(() => defer(() => subscriber.next())),
      ),
    },
    disks: {
      ready: () => disks.status.ready,
      ready$: disks.status.ready$,
      isLoaded: () => disks.isLoaded,
      wasErased: (user) => disks.generations.of(user) > 0,
      flush: () => disks.flush(),
      catchUp: () => disks.catchUp(),
    },
    keys: {
      changes$: features.keys.changes$,
      currentId: () => keyring.general?.id,
      idOf: (key) => deriveSecret(key).id,
      hold() {
        const reseal = features.keys.hold();
        return reseal && ((next) => reseal(deriveSecret(next)));
      },
    },
    bytes: bytesPort(view, context),
    everyone: everyonePort(context),
    inspection: inspectionPort(context, dataApi),
    storeName: platform.name,
    deliver: defer,
    beforeSwitch: (rule) => memory.identities.beforeSwitch(rule),
    defaultStorage: settings.defaultStorage,
    isErased: () => !!view.signIn.account?.erased,
    isStrict: view.space.strict,
    declarations: (boundary) => view.space.entries[boundary].all,
    undeclared: () => dataApi(view.with({ ...view.space, strict: false })),
    exclusive: (name, task) => exclusiveCall(view, context, dataApi(view))(name, task),
    onDevice(boundary, name) {
      const entries = { ...NO_ENTRIES, device: view.space.entries[boundary] };
      // It is not registered, or its entries would adopt the old items that are meant for a user.
      return dataApi(view.with({ ...nestedSpace(view.space, name, null), entries }));
    },
    entry: (boundary, key, storage) => entryPort(view, context, { boundary, key, storage }),
    collection: (boundary, name, storage) =>
      collectionPort(view, context, dataApi, { boundary, name, storage }),
  };
}
