import type { Clock } from './clock';
import { DeviceClock } from './device-clock';
import { headRequest } from './head-request';
import { ServerClock } from './server-clock';
import type { Device, Memo } from '../device/device';
import type { Report } from '../../model/errors';
import type { Stamps } from '../../model/format/stamp';
import type { Settings } from '../../store/settings';

/** The time, if it is sure enough to remove things by, and else `-Infinity`. */
export function confirmedTimeOf(clock: Clock): number {
  const now = clock.now();
  return clock.isConfirmed ? now : -Infinity;
}

export function makeClock(
  settings: Settings,
  device: Device,
  stamps: Stamps,
  memo: (name: string) => Memo,
  report: Report,
): Clock {
  const { time } = device;
  const { onRequestServerTime, timeServerUrls } = settings;
  // During server rendering a relative URL means nothing, and the server's own clock is the one.
  const isReachable = (url: string): boolean =>
    device.isBrowser || !!onRequestServerTime || url.includes('://');
  const urls = timeServerUrls.filter(isReachable);
  if (urls.length === 0) {
    return new DeviceClock(time, memo('marks'), stamps);
  }
  const servers = {
    urls,
    request: onRequestServerTime ?? ((url: string) => headRequest(device.fetch, url)),
    timeout: settings.requestServerTimeTimeout,
    ttl: settings.serverTimeTtl,
  };
  return new ServerClock(servers, time, memo('clock'), report);
}
