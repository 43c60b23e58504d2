import { filter, map, Subject, take, type Observable } from 'rxjs';
import type { AnyDataApi, DataApi, Entries } from '../../api';
import type { Untyped } from '../../api/entries';
import type { Key } from '../../api/values';
import { about, fail, isQuotaError, isStoreError, StoreError } from '../../model/errors';
import { isObject } from '../../model/kinds';
import { parseTtl } from '../../model/options/duration';
import { named, oneOf, optionReader } from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, STORAGES, type Boundary } from '../../model/places';
import { portOf, type Port } from '../../store/port';
import { byDeclaration } from './by-declaration';
import { COLLECTION, type FileEntry } from './file-entry';
import { newSecret } from './piece-cipher';
import { readPieces } from './pieces';
import { put } from './put';
import { Sweeper } from './sweeper';
import type { FileInfo, Files, FilesOptions } from './types';

const MAX_SIZE = 100 * 2 ** 20;

/** What all `files` of one store have in common. */
interface Shared {
  readonly sweeper: Sweeper;
  /** The place of each file that this tab removes. */
  readonly removed$: Subject<string>;
}

const byStore = /* @__PURE__ */ new WeakMap<Port['log'], Shared>();

/**
 * Files, such as the attachments of a form. Each follows the rules of an entry, while its bytes lie
 * apart and are read only by `get`.
 *
 * @example
 * const scans = files(store, 'user', { storage: 'secureStorageEncrypted', ttl: '7d' });
 * await scans.put('loan:7:payslip', file);
 * const saved = await scans.get('loan:7:payslip');
 */
export function files<
  E extends Entries = Untyped,
  Strict extends boolean = Untyped,
  B extends Boundary = Boundary,
>(store: DataApi<E, Strict>, boundary: B, options?: FilesOptions): Files<Key<E, Strict, B>>;

export function files(store: AnyDataApi, boundary: Boundary, options?: FilesOptions): Files {
  const port = portOf(store, 'files');
  const { storage, ttl } = toOptions(port, boundary, options);
  return byDeclaration(port, {
    boundary,
    storage,
    filesIn: (one) => filesIn(port, boundary, { storage: one, ttl }),
  });
}

function filesIn(outer: Port, boundary: Boundary, { storage, ttl }: FilesOptions): Files {
  const { items, attempt, list$ } = outer.collection(boundary, COLLECTION, storage);
  const ttlOf = (key: string): FilesOptions['ttl'] =>
    ttl === undefined ? outer.entry(boundary, key, storage).declaration?.ttl : ttl;
  const port = portOf(items, 'files');
  const shared = byStore.get(port.log) ?? { sweeper: new Sweeper(port), removed$: new Subject() };
  byStore.set(port.log, shared);

  function placeOf(key: string): string {
    const entry = port.entry(boundary, key, storage);
    return entry.id + entry.owner();
  }

  function describe(key: string, file: Blob & Partial<File>): FileEntry {
    const updatedAt = port.clock.now();
    const { name = key, type, size, lastModified = updatedAt } = file;
    const bytes = shared.sweeper.newId();
    return { key, name, type, size, updatedAt, lastModified, bytes, secret: newSecret() };
  }

  async function save(key: string, file: Blob): Promise<boolean> {
    checkFile(file);
    const disk = port.bytes.of(boundary, key, storage);
    const place = placeOf(key);
    const removal = shared.removed$
      .pipe(
        filter((other) => other === place),
        take(1),
      )
      .subscribe();
    try {
      return await put({
        items: boundary === 'device' ? items : items.forIdentity(),
        boundary,
        options: { storage, ttl: ttlOf(key) },
        disk,
        entry: describe(key, file),
        file,
        isWanted: () => !removal.closed,
      });
    } finally {
      removal.unsubscribe();
    }
  }

  async function load(key: string): Promise<File | undefined> {
    const disk = port.bytes.of(boundary, key, storage);
    const place = placeOf(key);
    await port.disks.ready();
    /** The entry as it is now, unless it has been locked or its owner has left since the call. */
    const current = (): FileEntry | undefined =>
      placeOf(key) === place && items.getEntryInfo(boundary, key, { storage }).state === 'present'
        ? items.getData<FileEntry>(boundary, key, { storage })
        : undefined;

    for (let entry = current(); entry; entry = current()) {
      try {
        const file = await readPieces(disk, entry);
        return current() && file;
      } catch (error) {
        // Another tab may have replaced the file, and removed these bytes.
        await port.disks.catchUp();
        if (current()?.bytes === entry.bytes) throw error;
      }
    }
    return undefined;
  }

  function reported<T>(call: string, key: string, fallback: T, work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      port.log.report(about(call, key, toFault(error)));
      return fallback;
    });
  }

  return {
    put: (key, file) => reported('files.put', key, false, save(key, file)),
    get: (key) => reported('files.get', key, undefined, load(key)),
    remove: (key) =>
      attempt('files.remove', key, false, () => {
        shared.removed$.next(placeOf(key));
        return items.deleteData(boundary, key, { storage });
      }),
    list$: (list$ as Observable<FileEntry[]>).pipe(map((entries) => entries.map(toInfo))),
  };
}

function toOptions(port: Port, boundary: Boundary, given: FilesOptions | undefined): FilesOptions {
  const read = optionReader(given, '');
  checkOptions(port.log.warn, given, ['ttl'], ['storage']);
  named('boundary', boundary, oneOf(BOUNDARIES));
  // No other tab could tell whether the bytes of an entry in sessionStorage are still needed.
  const allowed = STORAGES.filter((storage) => storage !== 'sessionStorage');
  const storage = named('storage', given?.storage ?? port.defaultStorage, oneOf(allowed));
  return {
    storage: given?.storage ? storage : undefined,
    ttl: read('ttl', parseTtl),
  };
}

function checkFile(file: unknown): void {
  if (!isObject(file) || typeof file['size'] !== 'number' || typeof file['slice'] !== 'function') {
    fail('invalid-value', 'Expected a File or a Blob.');
  }
  if (file['size'] > MAX_SIZE) {
    fail(
      'limit-exceeded',
      'The file passes the limit of 100 MB. Have the user choose a smaller one.',
    );
  }
}

function toInfo({ key, name, type, size, updatedAt }: FileEntry): FileInfo {
  return { key, name, type, size, updatedAt };
}

function toFault(cause: unknown): StoreError {
  if (isStoreError(cause)) return cause;
  return isQuotaError(cause)
    ? new StoreError(
        'storage-full',
        'The disk is full. Remove other files or free some space, and try again.',
        cause,
      )
    : new StoreError(
        'storage-failed',
        'IndexedDB failed; see the cause. Try again, or reload the page.',
        cause,
      );
}
