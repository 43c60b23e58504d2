// The ES module build gives this file a localForage without the drivers that it never uses.
// See tools/slim-localforage.mjs.
import localforage from 'localforage';
import type { Backend } from '../model/types';
import { makeBackend } from './backend';
import { defaultConfig, indexedDbDisk, localStorageDisk, noDisk } from './forage-disk';

/** As `localForageBackend()`. It serves the two IndexedDB storages unless the app names another. */
export function defaultDatabase(): Backend {
  return makeBackend((storeName, device) => {
    const config = defaultConfig(storeName);
    return (
      indexedDbDisk(localforage, config, device) ??
      localStorageDisk(localforage, `${config.name}/${config.storeName}/`, device) ??
      noDisk(device)
    );
  });
}
