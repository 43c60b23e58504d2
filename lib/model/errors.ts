import { quote } from './kinds';

/** The cause of a {@link StoreError}. */
export type ErrorCode =
  | 'invalid-argument'
  | 'invalid-path'
  | 'invalid-value'
  | 'limit-exceeded'
  | 'no-identity'
  | 'no-key'
  | 'wrong-key'
  | 'damaged'
  | 'newer-format'
  | 'no-compression'
  | 'undeclared-key'
  | 'validation-failed'
  | 'migration-failed'
  | 'conflict'
  | 'callback-failed'
  | 'not-loaded'
  | 'storage-full'
  | 'storage-failed'
  | 'storage-blocked'
  | 'time-unavailable'
  | 'lock-timeout'
  | 'lock-unavailable'
  | 'erased'
  | 'destroyed';

/** What the store logs and emits when it refuses a call or meets a fault. Never quotes a value. */
export class StoreError extends Error {
  override readonly name = 'StoreError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
}

export type Report = (error: StoreError) => void;

/** Logs a warning, once for each `topic`. By default that is the message. */
export type Warn = (code: ErrorCode, message: string, topic?: string) => void;

export function fail(code: ErrorCode, message: string, cause?: unknown): never {
  throw new StoreError(code, message, cause);
}

/** Goes by the name, since an app can hold two copies of the library, each with its own class. */
export function isStoreError(error: unknown): error is StoreError {
  return errorName(error) === 'StoreError';
}

/** Anything else that is thrown came from the app's code, and its message may quote a value. */
export function toStoreError(error: unknown): StoreError {
  return isStoreError(error)
    ? error
    : new StoreError('callback-failed', 'A callback or getter threw; see the cause.', error);
}

/** Adds to an error's message the call or the place that it is about. */
export function about(what: string, key: unknown, error: unknown): StoreError {
  const { code, message, cause } = toStoreError(error);
  const subject = typeof key === 'string' ? `${what} ${quote(key)}` : what;
  return new StoreError(code, `${subject}: ${message}`, cause);
}

export function noKeyError(): StoreError {
  return new StoreError('no-key', 'No encryption key is set. Call setEncryptionKey first.');
}

export function noKey(): never {
  throw noKeyError();
}

export function userErased(): never {
  fail('erased', 'The user was erased.');
}

export function errorName(error: unknown): unknown {
  return (error as Error | undefined)?.name;
}

/** Browsers differ in what they call it. */
export function isQuotaError(error: unknown): boolean {
  return /quota|NO_DEVICE_SPACE/i.test(String(errorName(error)));
}
