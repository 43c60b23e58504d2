import { ignoreElements, merge, of, share, Subject, tap, type Observable } from 'rxjs';
import type { Rounds } from '../engine/graph/rounds';
import { StoreError, type ErrorCode, type Warn } from '../model/errors';
import type { LogLevel, StoreEvent } from '../model/types';
import type { OnLog } from '../store/settings';

/** States that an app passes through in normal use. */
const WARNINGS: readonly ErrorCode[] = [
  'no-identity',
  'no-key',
  'not-loaded',
  'lock-unavailable',
  'erased',
  'destroyed',
];

/** The log and the stream of events. */
export class Reporter {
  readonly events$ = new Subject<StoreEvent>();
  readonly #defer: Rounds['defer'];
  readonly #warned = new Set<string>();
  readonly #onLog: OnLog;
  /** A handler whose own call to the store is refused must not be called again without end. */
  #isLogging = false;
  #isTellingError = false;

  constructor(defer: Rounds['defer'], onLog: OnLog = toConsole) {
    this.#defer = defer;
    this.#onLog = onLog;
  }

  readonly report = (error: StoreError): void => {
    this.log(error);
    if (this.#isLogging || this.#isTellingError) return;
    this.#defer(() => {
      this.#isTellingError = true;
      this.events$.next({ type: 'error', error });
      this.#isTellingError = false;
    });
  };

  readonly warn: Warn = (code, message, topic = message) => {
    if (this.#warned.has(topic)) return;
    this.#warned.add(topic);
    this.log(new StoreError(code, message), 'warn');
  };

  readonly emit = (event: StoreEvent): void => this.#defer(() => this.events$.next(event));

  /**
   * `events$` with those of `costly$`, which are made only while somebody listens. `onListen` runs
   * once the first listener is in place.
   */
  eventsWith(costly$: Observable<StoreEvent>, onListen: () => void): Observable<StoreEvent> {
    const made$ = merge(costly$, of().pipe(tap({ complete: onListen })));
    return merge(this.events$, made$.pipe(tap(this.emit), ignoreElements(), share()));
  }

  readonly log = (
    error: StoreError,
    level: LogLevel = WARNINGS.includes(error.code) ? 'warn' : 'error',
  ): void => {
    if (this.#isLogging) return;
    this.#isLogging = true;
    try {
      this.#onLog(level, error.message, error, { code: error.code });
    } catch {
      // A broken logger has nowhere to be reported, and must not break the store.
    }
    this.#isLogging = false;
  };
}

function toConsole(level: LogLevel, message: string, error?: unknown): void {
  const { cause } = error as StoreError;
  console[level](`[rx-context-store] ${message}`, ...(cause === undefined ? [] : [cause]));
}
