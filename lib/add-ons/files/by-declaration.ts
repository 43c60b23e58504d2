import { combineLatest, map, of, switchMap } from 'rxjs';
import { about, fail } from '../../model/errors';
import { toKey } from '../../model/options/arguments';
import type { Boundary, Storage } from '../../model/places';
import type { Port } from '../../store/port';
import { afterRound } from '../after-round';
import type { Files } from './types';

interface Options {
  readonly boundary: Boundary;
  /** The one that the app has named, which goes before a declared one. */
  readonly storage: Storage | undefined;
  readonly filesIn: (storage: Storage) => Files;
}

/** Sends each key to the storage that is declared for it, and refuses what a write would. */
export function byDeclaration(port: Port, { boundary, storage, filesIn }: Options): Files {
  const declared = port.declarations(boundary).flatMap((entry) => entry.storage ?? []);
  const storages = new Set(storage ? [storage] : [port.defaultStorage, ...declared]);
  storages.delete('sessionStorage');
  const stores = new Map([...storages].map((one) => [one, filesIn(one)]));

  function filesFor(call: string, key: string): Files | undefined {
    try {
      const entry = port.entry(boundary, toKey(key), storage);
      if (port.isStrict && !entry.declaration) {
        fail('undeclared-key', 'The store is strict. Declare the key in `entries`.');
      }
      if (call === 'files.put' && entry.declaration?.retired) {
        fail('undeclared-key', 'The entry is retired.');
      }
      return (
        stores.get(entry.storage) ?? fail('invalid-argument', 'sessionStorage cannot hold files.')
      );
    } catch (error) {
      port.log.report(about(call, key, error));
      return undefined;
    }
  }

  const lists = [...stores].map(([one, { list$ }]) =>
    list$.pipe(
      map((list) => list.filter(({ key }) => port.entry(boundary, key, storage).storage === one)),
    ),
  );
  return {
    put: async (key, file) => (await filesFor('files.put', key)?.put(key, file)) ?? false,
    get: async (key) => filesFor('files.get', key)?.get(key),
    remove: (key) => filesFor('files.remove', key)?.remove(key) ?? false,
    // After a switch of user the lists change one by one, and a mix of them must not be shown.
    list$: combineLatest(lists).pipe(switchMap((all) => afterRound(port, () => of(all.flat())))),
  };
}
