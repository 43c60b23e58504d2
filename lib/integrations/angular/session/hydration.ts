import { inject, makeStateKey, PLATFORM_ID, TransferState, type StateKey } from '@angular/core';
import { identity, map, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { fromContent, toContent } from '../../../engine/entries/convert';
import type { AnyContextStore, Boundary, CachedResult, Storage } from '../../../index';
import { Content } from '../../../model/values/content';
import { shareAndFreeze } from '../../../model/values/equal';
import { portOf } from '../../../store/port';

type Handover = (key: string) => MonoTypeOperatorFunction<CachedResult<unknown>>;

/**
 * On a server, it puts each value into the page. In the browser, that value stands in until the
 * first load ends, so that the first render matches the server's markup. It is never saved, since
 * the page may be of any age.
 */
export function injectHandover(
  store: AnyContextStore,
  boundary: Boundary,
  storage: Storage | undefined,
): Handover {
  const state = inject(TransferState);
  const isServer = inject(PLATFORM_ID, { optional: true }) === 'server';
  const port = portOf(store, 'injectCached');

  return (key) => {
    const entry = port.entry(boundary, key, storage);
    if (entry.storage === 'secureStorageEncrypted') return identity;
    // The owner is in the name, so a page that was rendered for one user shows another nothing.
    const name = (): StateKey<string> => {
      const { activeUser: user, activeSubject: subject } = store;
      const owner = { device: [], user: [user], subject: [user, subject] }[boundary];
      return makeStateKey(`rxcs:${JSON.stringify([port.storeName, owner])}${entry.id}`);
    };

    if (isServer) {
      return tap(({ value }) => {
        if (value === undefined) state.remove(name());
        else state.set(name(), toContent(entry.declaration, value).text);
      });
    }
    return map((result) => {
      const text = state.get(name(), null);
      if (text === null || result.status === 'idle') return result;
      if (result.status === 'resolved' || result.status === 'error') {
        state.remove(name());
        return result;
      }
      const value = shareAndFreeze(undefined, fromContent(entry.declaration, new Content(text)));
      return { ...result, status: 'resolved', value };
    });
  };
}
