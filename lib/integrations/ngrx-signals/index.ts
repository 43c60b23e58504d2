export { withContextStore } from './with-context-store';
