import type { FileInfo } from './types';

/** The collection that holds an entry for each file. */
export const COLLECTION = 'rxcs:files';

/** What the store keeps of a file. Since the bytes open only with `secret`, they follow its rules. */
export interface FileEntry extends FileInfo {
  readonly lastModified: number;
  /** The id of the bytes. Each `put` has its own, so the earlier file stays whole meanwhile. */
  readonly bytes: string;
  /** A random key, in base64. */
  readonly secret: string;
}
