import type { Report } from '../../model/errors';
import type { Stamps } from '../../model/format/stamp';
import type { Device, Memo } from '../device/device';
import type { Clock } from './clock';
import { DeviceClock } from './device-clock';
import { headRequest } from './head-request';
import type { TimeServers } from './sample-time';
import { ServerClock } from './server-clock';

export interface ClockSettings {
  readonly timeServerUrls: readonly string[];
  readonly onRequestServerTime?: TimeServers['request'];
  readonly serverTimeTtl: number;
  readonly requestServerTimeTimeout: number;
}

interface Parts {
  readonly device: Device;
  readonly stamps: Stamps;
  readonly memo: (topic: string) => Memo;
  readonly report: Report;
}

/** The time, if it is sure enough to remove things by, and else `-Infinity`. */
export function confirmedTimeOf(clock: Clock): number {
  const now = clock.now();
  return clock.isConfirmed ? now : -Infinity;
}

export function makeClock(settings: ClockSettings, { device, stamps, memo, report }: Parts): Clock {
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
