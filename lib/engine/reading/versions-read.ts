import type { Warn } from '../../model/errors';
import type { Version } from '../../model/format/record';
import type { RecordSet } from '../../model/format/record-set';
import { quote } from '../../model/kinds';
import type { Reader } from './reader';
import type { Slot } from './slot';

/**
 * Code that does not declare a key may read what newer code has migrated, and write it back. So a
 * write keeps the version of the value that the store last handed out for its key. Without it, the
 * newer code would migrate that value a second time.
 */
export class VersionsRead {
  readonly #reader: Pick<Reader, 'read'>;
  readonly #warn: Warn;
  /** By record set, which an erase replaces, and then by key. */
  readonly #versions = new WeakMap<RecordSet, Map<string, Version>>();

  constructor(reader: Pick<Reader, 'read'>, warn: Warn) {
    this.#reader = reader;
    this.#warn = warn;
  }

  /** As `Reader.read`, for a value that the app is given. */
  readonly read: Reader['read'] = (slot, options) => {
    const result = this.#reader.read(slot, options);
    if (result.version) this.note(slot, result.version);
    else if (result.shown) this.forget(slot);
    return result;
  };

  note({ scope, key, entry }: Slot, version: Version): void {
    if (entry) return;
    const keys = this.#versions.get(scope.parsed) ?? new Map<string, Version>();
    this.#versions.set(scope.parsed, keys.set(key, version));
  }

  forget({ scope, key }: Slot): void {
    this.#versions.get(scope.parsed)?.delete(key);
  }

  /** The version that a write to an undeclared key keeps, if any. */
  forWrite({ scope, key }: Slot): Version | undefined {
    const version = this.#versions.get(scope.parsed)?.get(key);
    if (version) {
      this.#warn(
        'undeclared-key',
        `${quote(key)} was read with version ${version}, but is not declared here. The write keeps that version.`,
      );
    }
    return version;
  }
}
