import { Observable } from 'rxjs';
import type { AnyDataApi } from '../../api';
import type { View } from '../../engine/reading/view';
import { confirmedTimeOf } from '../../platform/clock/make-clock';
import { deriveSecret } from '../../platform/crypto/keyring';
import { currentZones } from '../../platform/device/zones';
import type { Context } from '../calls/context';
import type { Port } from '../port';
import { collectionPort } from './collection-port';
import { entryPort } from './entry-port';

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
    },
    page: {
      time: device.time,
      isBrowser: device.isBrowser,
      outsideApp: (task) => currentZones().outside(task),
      followsTabs: settings.sync,
      wake$: new Observable((subscriber) =>
        disks.tab.wake$.subscribe(() => defer(() => subscriber.next())),
      ),
    },
    disks: {
      ready: () => disks.status.ready,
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
    deliver: defer,
    beforeSwitch: (rule) => memory.identities.beforeSwitch(rule),
    defaultStorage: settings.defaultStorage,
    entry: (boundary, key, storage) => entryPort(view, context, { boundary, key, storage }),
    collection: (boundary, name, storage) =>
      collectionPort(view, context, dataApi, { boundary, name, storage }),
  };
}
