import type { Observable } from 'rxjs';

/** The part of the DOM's `Storage` that the store uses. */
export interface WebStorageLike {
  readonly length: number;
  key(index: number): string | null;
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

/** Emits once after `ms`, then completes. */
export type After = (ms: number) => Observable<unknown>;

export interface Time {
  /** The device's clock, which its owner can set. */
  readonly now: () => number;
  /** Never set back, but may stand still during sleep. */
  readonly monotonic: () => number;
  readonly after: After;
}

/** `left` is `pagehide`. `shown` is a return to the page; `woke` is any sign of life. */
export type PageEvent = 'hidden' | 'left' | 'shown' | 'woke';

export interface Channel {
  post(message: unknown): void;
  close(): void;
}

/** The part of the Web Locks API that the store uses. */
export interface Locks {
  request<T>(name: string, options: { signal: AbortSignal }, task: () => Promise<T>): Promise<T>;
}

/** An asynchronous store of bytes. */
export interface ByteDisk {
  keys(): Promise<readonly string[]>;
  get(name: string): Promise<unknown>;
  set(name: string, bytes: Uint8Array): Promise<unknown>;
  remove(names: readonly string[]): Promise<unknown>;
  /** Drops the connection, if there is one. The next call makes a new one. */
  disconnect(): void;
}

/** `undefined` where the platform has no such thing, `'blocked'` where touching it throws. */
export type Available<T> = T | 'blocked' | undefined;

/** Everything that a store needs from its surroundings, so that a test can supply all of it. */
export interface Device {
  /** A page or a worker, as opposed to a server. */
  readonly isBrowser: boolean;
  readonly time: Time;
  readonly localStorage?: Available<WebStorageLike>;
  readonly sessionStorage?: Available<WebStorageLike>;
  readonly indexedDB?: Available<IDBFactory>;
  /** Where a device without IndexedDB keeps the bytes of files. */
  readonly openBytes?: (storeName: string) => ByteDisk;
  readonly locks?: Locks | undefined;
  readonly fetch: typeof fetch | undefined;
  readonly startsHidden?: boolean;
  /** Emits at once, or in a prerendered page when the user opens it. */
  readonly activated$?: Observable<unknown>;
  readonly page$: Observable<PageEvent>;
  /** The name of each Web Storage item that another document changes, or `null` if it clears them. */
  readonly itemChanged$: Observable<string | null>;
  readonly openChannel?: (
    name: string,
    onMessage: (message: unknown) => void,
  ) => Channel | undefined;
  /** Runs deliveries to subscribers where the app's framework will notice them. */
  readonly inApp: (deliver: () => void) => void;
}

/** One small value that outlives the page, if it can. */
export interface Memo {
  read(): unknown;
  write(value: unknown): void;
}
