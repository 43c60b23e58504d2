import type { Observable } from 'rxjs';
import type { StorageOptions, Ttl } from '../../api';

/** The options of `files`. A malformed one throws a `TypeError` that names it. */
export interface FilesOptions extends StorageOptions {
  /** How long a file is kept after each `put`. By default as declared, or else the store's. */
  ttl?: Ttl;
}

/** A row of `list$`. */
export interface FileInfo<K extends string = string> {
  readonly key: K;
  readonly name: string;
  readonly type: string;
  /** In bytes. */
  readonly size: number;
  /** When it was put, in epoch milliseconds on the store's clock. */
  readonly updatedAt: number;
}

/** Files by key. No call throws or rejects: the store reports a fault, as it does for an entry. */
export interface Files<K extends string = string> {
  /**
   * Saves a file of up to 100 MB for whoever is active at the call. `true` once it is on the disk.
   * After `false`, the key still has its earlier file. A `Blob` gets the key as its name.
   */
  put(key: K, file: Blob): Promise<boolean>;
  /** The file, or `undefined` if there is none, it is locked, or its owner has left meanwhile. */
  get(key: K): Promise<File | undefined>;
  /** Removes the file, and cancels this tab's `put` of the key. `true` if accepted. */
  remove(key: K): boolean;
  /** The files that can be read, oldest first: once they have loaded, and on each change. */
  readonly list$: Observable<readonly FileInfo<K>[]>;
}
