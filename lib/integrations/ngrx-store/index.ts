export { providePersistedState } from './provide-persisted-state';
