export { createSession } from './create-session';
export type { KeyRequest, Session, SessionEnd, SessionOptions, SessionState } from './types';
