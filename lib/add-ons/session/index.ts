export { createSession } from './create-session';
export type { KeyRequest, Session, SessionOptions, SessionState } from './types';
