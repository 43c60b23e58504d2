import { contains } from '../../model/values/contains';
import type { Content } from '../../model/values/content';
import type { Warn } from '../../model/errors';
import { quote } from '../../model/kinds';
import type { Version } from '../../model/format/record';
import type { CurrentRecord, RecordSet } from '../../model/format/record-set';
import type { Reader, ReadResult } from './reader';
import type { Slot } from './slot';

/**
 * Code that does not declare a key may read what newer code has migrated, and write it back. That
 * write keeps the version that was read, or the newer code would migrate it a second time.
 */
export interface UndeclaredVersions {
  /** As `Reader.read`, for a value that the app is given. */
  readonly readValue: Reader['read'];
  /** Notes a value that the app is given. `isFormer` says that the key holds it no longer. */
  readonly noteRead: (slot: Slot, result: ReadResult, isFormer?: boolean) => void;
  /** For a write whose value is known to be new. */
  readonly forgetRead: (slot: Pick<Slot, 'scope' | 'key'>) => void;
  /** Warns that a write meets data of this version, and says whether it `keeps` that. */
  readonly warnOfVersion: (slot: Slot, version: Version, keeps: boolean) => void;
  /**
   * The version for a write of `content`. A default or an import `isSeed`: it mostly comes from the
   * code or an old backup, so it is a write-back only if it holds all of what was read. The same
   * goes for any write once the versioned value has gone.
   */
  readonly versionRead: (slot: Slot, content: Content, isSeed: boolean) => Version | undefined;
}

/** A record, since its value must not stay in memory once its key is revoked. */
type Read = [record: CurrentRecord, version: Version, isFormer: boolean];

export function undeclaredVersions(
  reader: Pick<Reader, 'read' | 'open'>,
  warn: Warn,
): UndeclaredVersions {
  // By record set, which an erase replaces.
  const reads = new WeakMap<RecordSet, Map<string, Read>>();

  function noteRead(slot: Slot, { record, version }: ReadResult, isFormer = false): void {
    if (slot.entry || !version || !record) return;
    const { scope, key } = slot;
    const keys = reads.get(scope.parsed) ?? new Map<string, Read>();
    // What the app has read outright says more than a value that has been replaced.
    if (isFormer && keys.get(key)?.[2] === false) return;
    reads.set(scope.parsed, keys.set(key, [record, version, isFormer]));
  }

  function warnOfVersion({ key }: Slot, version: Version, keeps: boolean): void {
    const outcome = keeps ? 'keeps that version' : 'differs, so it will be migrated again';
    const message = `${quote(key)} was read with version ${version}, but is not declared here. The write ${outcome}.`;
    warn('undeclared-key', message);
  }

  return {
    noteRead,
    warnOfVersion,
    forgetRead: ({ scope, key }) => reads.get(scope.parsed)?.delete(key),
    readValue(slot, options) {
      const result = reader.read(slot, options);
      noteRead(slot, result);
      return result;
    },
    versionRead(slot, content, isSeed) {
      const { scope, key } = slot;
      const read = reads.get(scope.parsed)?.get(key);
      if (!read) return undefined;
      const [record, version, isFormer] = read;
      const keeps =
        (!isSeed && !isFormer && !!scope.valueAt(key)?.meta.version) ||
        contains(content.copy(), reader.open(slot, record).saved?.copy());
      warnOfVersion(slot, version, keeps);
      return keeps ? version : undefined;
    },
  };
}
