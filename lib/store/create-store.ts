import { NEVER, type Observable } from 'rxjs';
import type { AnyContextStore } from '../api';
import { openMemory } from '../engine/memory';
import { Disks } from '../engine/saving/disks';
import { openWriter } from '../engine/writing/writer';
import { startFeatures } from '../features/start-features';
import type { Device } from '../platform/device/device';
import { Log } from '../platform/log';
import { openPlatform } from '../platform/platform';
import { makeCalls } from './make-calls';
import { toSettings, type Settings } from './settings';

/**
 * Builds a store. Each subsystem is given those above it here, and tells those below it of changes
 * through streams. `settling$` lets a test device end the wait between two saves.
 */
export function createStore(
  options: unknown,
  deviceFor: (settings: Settings) => Device,
  settling$: Observable<unknown> = NEVER,
): AnyContextStore {
  // The log comes first, since the options may need a warning.
  const log = new Log((options as Partial<Settings> | undefined)?.onLog);
  const settings = toSettings(options, log.warn);

  const platform = openPlatform(settings, deviceFor(settings), log);
  const memory = openMemory(platform, settings);
  const disks = new Disks(platform, memory, { sync: settings.sync, settling$ });
  const writer = openWriter(platform, memory, disks, settings);
  const engine = { platform, memory, disks, writer };
  const features = startFeatures(engine, settings);
  const store = makeCalls(engine, features, settings);

  memory.rounds.change(() => {
    // A server that prerenders a page may forbid reading the time, and has no clock to watch.
    if (platform.device.isBrowser) platform.clock.now();
    disks.start();
  });
  platform.clock.start();
  return store;
}
