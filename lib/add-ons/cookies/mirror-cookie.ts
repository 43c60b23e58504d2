import { serialize } from 'cookie-es';
import { combineLatest, startWith, Subscription } from 'rxjs';
import type { AnyDataApi, DataApi, Entries } from '../../api';
import type { Untyped } from '../../api/entries';
import type { Key } from '../../api/values';
import { quote } from '../../model/kinds';
import { portOf } from '../../store/port';
import { fitsCookie, MAX_LENGTH, toCookieText } from './cookie-text';
import { mirroredEntry } from './mirrored-entry';

const YEAR_IN_SECONDS = 365 * 86_400;

/**
 * Keeps a cookie of the same name equal to a `device` entry, so that a server or an inline script
 * knows it before the first paint. There is a cookie while the entry has a saved value that is a
 * number, a boolean or a string of up to 256 characters. Without a `document` it does nothing.
 *
 * @throws A `TypeError` if the entry is encrypted, or its key is no name for a cookie.
 *
 * @example
 * mirrorCookie(store, 'theme');
 * store.setData('device', 'theme', 'dark'); // document.cookie has theme=dark
 */
export function mirrorCookie<E extends Entries = Untyped, Strict extends boolean = Untyped>(
  store: DataApi<E, Strict>,
  key: NoInfer<Key<E, Strict, 'device'>>,
): Subscription;

export function mirrorCookie(store: AnyDataApi, key: string): Subscription {
  const { storage } = mirroredEntry('mirrorCookie', store, key);
  if (typeof document === 'undefined') return new Subscription();
  const { warn } = portOf(store, 'mirrorCookie').log;
  const about = `The cookie ${quote(key)}`;

  function secondsLeft(): number | undefined {
    const ttl = store.getRemainingTtl('device', key);
    if (ttl !== null) return Math.min(Math.ceil(ttl / 1000), YEAR_IN_SECONDS);
    return storage === 'sessionStorage' || storage === 'memory' ? undefined : YEAR_IN_SECONDS;
  }

  function mirror(value: unknown): void {
    try {
      if (fitsCookie(value)) {
        writeCookie(key, toCookieText(value), secondsLeft());
        return;
      }
      if (value !== undefined) {
        const fits = `a number, a boolean or a string of up to ${MAX_LENGTH} characters`;
        warn('invalid-value', `${about} is left out while its value is not ${fits}.`);
      }
      writeCookie(key, '', 0);
    } catch {
      // As in a sandboxed frame.
      warn('storage-blocked', `${about} could not be written.`);
    }
  }

  // A write of the same value changes no entry, but may change its lifetime.
  const writes$ = store.observeData('device', key).pipe(startWith(undefined));
  return combineLatest([store.selectEntry('device', key), writes$]).subscribe(
    ([{ state, value }]) => {
      if (state !== 'loading') mirror(value);
    },
  );
}

function writeCookie(name: string, text: string, maxAge: number | undefined): void {
  const secure = document.location.protocol === 'https:';
  document.cookie = serialize(name, text, { path: '/', sameSite: 'lax', secure, maxAge });
}
