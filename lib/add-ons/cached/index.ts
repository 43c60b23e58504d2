export { cached } from './cached';
export type { Cached, CachedOptions, CachedResult, LoaderContext } from './types';
