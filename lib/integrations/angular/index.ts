export { type DataSignal, injectData } from './inject-data';
export { provideContextStore } from './provide-context-store';
export * from './forms';
export * from './session';
