export { type CachedResource, injectCached } from './inject-cached';
export { injectSession, type InjectedSession, provideSession } from './provide-session';
