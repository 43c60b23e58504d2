export { persist, type PersistOptions } from './persist';
export type { SaveOptions } from './types';
