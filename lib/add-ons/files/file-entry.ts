import type { FileInfo } from './types';

export { FILES as COLLECTION } from '../../model/format/address';

/** What the store keeps of a file. Since the bytes open only with `secret`, they follow its rules. */
export interface FileEntry extends FileInfo {
  readonly lastModified: number;
  /** The id of the bytes. Each `put` has its own, so the earlier file stays whole meanwhile. */
  readonly bytes: string;
  /** A random key, in base64. */
  readonly secret: string;
}
