export * from './forms';
export { injectData, type DataSignal } from './inject-data';
export { provideContextStore } from './provide-context-store';
export { provideCookieMirror } from './provide-cookie-mirror';
export * from './session';
