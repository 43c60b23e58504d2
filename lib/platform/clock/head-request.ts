import { from, Observable } from 'rxjs';
import { randomId } from '../../model/bytes';
import { fail } from '../../model/errors';
import { quote } from '../../model/kinds';

/** A `Date` header is cut to whole seconds, so the true time is half a second later on average. */
const HALF_A_STEP = 500;

/** Refuses an answer that some cache has replayed. */
export function refuseCached(url: string): never {
  return fail('time-unavailable', `The answer from ${quote(url)} is cached.`);
}

/**
 * Reads a server's time from the `Date` header of a HEAD request. An answer with an `Age` is of no
 * use: some proxies keep the old `Date` and others renew it, and nothing tells which.
 */
export function headRequest(send: typeof fetch | undefined, url: string): Observable<Date | null> {
  return new Observable((subscriber) => {
    if (!send) fail('time-unavailable', 'There is no fetch here. Give onRequestServerTime.');
    const controller = new AbortController();
    let settled = false;
    const ask = async (target: string): Promise<Date | null> => {
      const init = { method: 'HEAD', cache: 'no-store', signal: controller.signal } as const;
      const { headers } = await send(target, init);
      const ages = headers.get('Age')?.split(',');
      if (ages?.some((age) => Number(age) > 0)) {
        return target === url ? ask(withNewQuery(url)) : refuseCached(url);
      }
      // Aborting a finished request would show up as a failure in the browser's tools.
      settled = true;
      const time = Date.parse(headers.get('Date') ?? '');
      return Number.isNaN(time) ? null : new Date(time + HALF_A_STEP);
    };
    from(ask(url)).subscribe(subscriber);
    return () => {
      if (!settled) controller.abort();
    };
  });
}

/** Shared caches ignore `no-store` in a request, but most have nothing for a URL that is new. */
function withNewQuery(url: string): string {
  return url.replace(/#.*|$/, `${url.includes('?') ? '&' : '?'}rxcs=${randomId(12)}`);
}
