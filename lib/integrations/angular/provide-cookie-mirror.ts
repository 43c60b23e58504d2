import {
  DestroyRef,
  inject,
  PLATFORM_ID,
  provideEnvironmentInitializer,
  REQUEST,
  RESPONSE_INIT,
  type EnvironmentProviders,
} from '@angular/core';
import { mirroredEntry } from '../../add-ons/cookies/mirrored-entry';
import { receiveCookie } from '../../add-ons/cookies/receive-cookie';
import type { Key } from '../../api/values';
import { mirrorCookie, type RegisteredEntries, type RegisteredStrict } from '../../index';
import { injectStore } from './inject-store';

const CALLER = 'provideCookieMirror';

/**
 * Mirrors `device` entries in cookies, as `mirrorCookie` does. On a server, the request's store
 * starts with the values of those cookies. One that fails its entry's schema is ignored.
 *
 * @example
 * providers: [provideContextStore({ entries }), provideCookieMirror('theme', 'language')]
 */
export function provideCookieMirror(
  ...keys: Key<RegisteredEntries, RegisteredStrict, 'device'>[]
): EnvironmentProviders {
  // These run before app initializers, which so find the values.
  return provideEnvironmentInitializer(() => {
    const store = injectStore(CALLER);
    for (const key of keys) mirroredEntry(CALLER, store, key);

    if (inject(PLATFORM_ID, { optional: true }) === 'server') {
      // A page that is prerendered has no request.
      const header = inject(REQUEST, { optional: true })?.headers.get('cookie') ?? '';
      for (const key of keys) receiveCookie(store, key, header);
      varyByCookie(inject(RESPONSE_INIT, { optional: true }));
      return;
    }
    for (const key of keys) {
      const mirror = mirrorCookie(store, key);
      inject(DestroyRef).onDestroy(() => mirror.unsubscribe());
    }
  });
}

/** Keeps a shared cache from serving one visitor's page to another. */
function varyByCookie(response: ResponseInit | null): void {
  if (!response) return;
  if (!(response.headers instanceof Headers)) response.headers = new Headers(response.headers);
  response.headers.append('Vary', 'Cookie');
}
