// The ES module build gives this file a localForage without the drivers that it never uses.
// See tools/slim-localforage.mjs.
import localforage from 'localforage';
import type { Backend } from '../../model/types';
import { makeBackend } from './backend';
import { databaseOf, indexedDbDisk, JOURNAL, localStorageDisk, noDisk } from './forage-disk';

/** As `localForageBackend()`. It serves the two IndexedDB storages unless the app names another. */
export function defaultDatabase(): Backend {
  return makeBackend((storeName, device) => {
    const name = databaseOf(storeName);
    return (
      indexedDbDisk(localforage, name, JOURNAL, device) ??
      localStorageDisk(localforage, `${name}/${JOURNAL}/`, device) ??
      noDisk(device)
    );
  });
}
