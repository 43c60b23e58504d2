export { cached } from './cached';
export { invalidate } from './invalidate';
export type { Cached, CachedOptions, CachedResult, LoaderContext } from './types';
