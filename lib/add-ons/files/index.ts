export { files } from './files';
export type { FileInfo, Files, FilesOptions } from './types';
