import {
  DestroyRef,
  type EnvironmentProviders,
  inject,
  makeEnvironmentProviders,
  NgZone,
  PLATFORM_ID,
  provideAppInitializer,
} from '@angular/core';
import { type AnyContextStore, ContextStore, type ContextStoreOptions } from '../../index';
import { ActiveIdentity } from './active-identity';

type Options = ContextStoreOptions;

/**
 * Provides `ContextStore`: one store for each injector, and so for each server request. Bootstrap
 * waits for `ready()`, and the store is destroyed with the injector.
 *
 * @param options The store's options, or a function that makes them and may call `inject`.
 *
 * @example
 * bootstrapApplication(App, {
 *   providers: [provideContextStore({ entries, timeServerUrls: ['/api/time'] })],
 * });
 */
export function provideContextStore(options?: Options | (() => Options)): EnvironmentProviders {
  return makeEnvironmentProviders([
    // Made with the store, as its first subscriber: whoever else hears of a new identity finds
    // every signal, and all that is computed from one, already out of date.
    { provide: ActiveIdentity, useFactory: () => new ActiveIdentity(createStore(options)) },
    { provide: ContextStore, useFactory: () => inject(ActiveIdentity).store },
    provideAppInitializer(() => inject(ContextStore).ready()),
  ]);
}

function createStore(options?: Options | (() => Options)): AnyContextStore {
  const given = typeof options === 'function' ? options() : options;
  // An answer on a server would reach the browser through the transfer cache, and be old by then.
  const skipsTime = inject(PLATFORM_ID) === 'server' && given?.onRequestServerTime;
  const settings = skipsTime ? { ...given, timeServerUrls: [] } : given;
  // A store calls its subscribers in the zone that it was made in.
  const store = inject(NgZone).run(() => ContextStore.create(settings));
  inject(DestroyRef).onDestroy(() => void store.destroy());
  return store;
}
