import { Subject } from 'rxjs';
import { StoreError, type ErrorCode, type Report, type Warn } from '../model/errors';
import type { LogLevel } from '../model/types';

export type OnLog = (level: LogLevel, message: string, error?: unknown, context?: unknown) => void;

/** States that an app passes through in normal use. */
const WARNINGS: readonly ErrorCode[] = [
  'no-identity',
  'no-key',
  'not-loaded',
  'lock-unavailable',
  'erased',
  'destroyed',
];

/** Hands faults and warnings to the app's `onLog`. */
export class Log {
  /** Each error that is reported. */
  readonly errors$ = new Subject<StoreError>();
  readonly #warned = new Set<string>();
  readonly #onLog: OnLog;
  /** A handler whose own call to the store is refused must not be called again without end. */
  #isLogging = false;

  constructor(onLog: OnLog = toConsole) {
    this.#onLog = onLog;
  }

  /** Logs an error, and has it emitted on the store's `events$`. */
  readonly report: Report = (error) => {
    if (this.#isLogging) return;
    this.write(error);
    this.errors$.next(error);
  };

  readonly warn: Warn = (code, message, topic = message) => {
    if (this.#warned.has(topic)) return;
    this.#warned.add(topic);
    this.write(new StoreError(code, message), 'warn');
  };

  /** Logs an error, and emits nothing. */
  write(error: StoreError, level = levelOf(error)): void {
    if (this.#isLogging) return;
    this.#isLogging = true;
    try {
      this.#onLog(level, error.message, error, { code: error.code });
    } catch {
      // A broken logger has nowhere to be reported, and must not break the store.
    }
    this.#isLogging = false;
  }
}

function levelOf({ code }: StoreError): LogLevel {
  return WARNINGS.includes(code) ? 'warn' : 'error';
}

function toConsole(level: LogLevel, message: string, error?: unknown): void {
  const { cause } = error as StoreError;
  console[level](`[rx-context-store] ${message}`, ...(cause === undefined ? [] : [cause]));
}
