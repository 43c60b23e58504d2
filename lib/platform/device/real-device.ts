import { defer, filter, fromEvent, merge, NEVER, Observable, of, take } from 'rxjs';
import type { Available, Channel, Device, PageEvent } from './device';
import { realTime } from './real-time';
import { currentZones, type Runner } from './zones';

/** The one place that reads the platform's globals. */
export function realDevice(): Device {
  const globals: Partial<typeof globalThis> = globalThis;
  const { outside } = currentZones();
  const server = serverDevice();
  // Node has some of the browser's globals too, and there they are shared between requests.
  const isPage = globals.document !== undefined && globals.window === globalThis;
  // A Cloudflare Worker may have `importScripts` too, but neither of the others.
  const isWorker = 'importScripts' in globals && ('location' in globals || 'indexedDB' in globals);
  if (!isPage && !isWorker) return server;
  return {
    ...server,
    isBrowser: true,
    localStorage: touch(() => globals.localStorage),
    sessionStorage: touch(() => globals.sessionStorage),
    indexedDB: touch(() => globals.indexedDB),
    locks: globals.navigator?.locks,
    ...(isPage && {
      startsHidden: isHidden(),
      activated$: subscribeIn(outside, defer(activation)),
      page$: subscribeIn(outside, pageEvents()),
      itemChanged$: subscribeIn(
        outside,
        fromEvent(window, 'storage', ({ key }: StorageEvent) => key),
      ),
    }),
    openChannel: (name, onMessage) => outside(() => openChannel(name, onMessage)),
  };
}

/** A device with a clock and nothing else. */
export function serverDevice(): Device {
  const { inside, outside } = currentZones();
  return {
    isBrowser: false,
    time: realTime(outside),
    inApp: inside,
    fetch: typeof fetch === 'function' ? (url, init) => outside(() => fetch(url, init)) : undefined,
    page$: NEVER,
    itemChanged$: NEVER,
  };
}

/** Reading a storage throws where the user has blocked site data; some web views give `null`. */
function touch<T>(read: () => T | null | undefined): Available<T> {
  try {
    const storage = read();
    return storage === null ? 'blocked' : storage;
  } catch {
    return 'blocked';
  }
}

/** No `unload` listener, which would keep the page out of the back-forward cache. */
function pageEvents(): Observable<PageEvent> {
  return merge<PageEvent[]>(
    fromEvent(document, 'visibilitychange', () => (isHidden() ? 'hidden' : 'shown')),
    fromEvent(document, 'freeze', () => 'hidden'),
    fromEvent(document, 'resume', () => 'woke'),
    fromEvent(window, 'pagehide', () => 'left'),
    fromEvent(window, 'pageshow', () => 'shown'),
    // A tab that opens in the background gets `pageshow` too.
    fromEvent(window, 'pageshow', (): PageEvent => 'hidden').pipe(filter(isHidden)),
    fromEvent(window, 'online', () => 'woke'),
  );
}

function activation(): Observable<unknown> {
  const isPrerendering = 'prerendering' in document && document.prerendering === true;
  return isPrerendering ? fromEvent(document, 'prerenderingchange').pipe(take(1)) : of(null);
}

function isHidden(): boolean {
  return document.visibilityState === 'hidden';
}

function openChannel(name: string, onMessage: (message: unknown) => void): Channel | undefined {
  try {
    const channel: BroadcastChannel & { unref?: () => void } = new BroadcastChannel(name);
    channel.onmessage = ({ data }) => onMessage(data);
    // Node's channel, when lent to jsdom, would keep Jest from exiting.
    channel.unref?.();
    return { post: (message) => channel.postMessage(message), close: () => channel.close() };
  } catch {
    return undefined;
  }
}

function subscribeIn<T>(zone: Runner, source$: Observable<T>): Observable<T> {
  return new Observable((subscriber) => zone(() => source$.subscribe(subscriber)));
}
