import type { Device, WebStorageLike } from '../device/device';
import { isObject } from '../../model/kinds';
import type { Backend } from '../../model/types';

/** One of several commits that a disk saves in place of one. */
export type Part = [name: string, text: string];

/** An asynchronous store of strings. It holds a journal. */
export interface AsyncDisk {
  readonly kind: 'async';
  readonly label: string;
  /** Everything in one atomic read, where the disk can do that. */
  readonly readAll?: (() => Promise<Map<string, string>>) | undefined;
  keys(): Promise<readonly string[]>;
  get(name: string): Promise<string | null>;
  /** Resolves to an array of {@link Part} if it had to cut the commit. */
  set(name: string, text: string): Promise<unknown>;
  remove(name: string): Promise<unknown>;
  /** Drops the connection, if there is one. The next call makes a new one. */
  disconnect(): void;
}

/** A Web Storage. It holds one item for each key. */
export interface SyncDisk {
  readonly kind: 'sync';
  readonly label: string;
  readonly storage: WebStorageLike;
}

/** No disk: by choice, or because the browser refuses it. */
export interface NoDisk {
  readonly kind: 'memory' | 'blocked';
  readonly label: string;
}

export type Disk = AsyncDisk | SyncDisk | NoDisk;

type OpenDisk = (storeName: string, device: Device) => Disk;

// A registered symbol lets the ESM and CommonJS builds accept each other's backends.
const OPEN = Symbol.for('rx-context-store.backend');

export const MEMORY: NoDisk = { kind: 'memory', label: 'memory' };
export const BLOCKED: NoDisk = { kind: 'blocked', label: 'memory' };

/**
 * Whether a read failed because the item's content is gone, as when the file of a large IndexedDB
 * value was deleted. `NotReadableError` is the standard's name for it, Chromium used two others
 * before version 132, and Firefox has only its general words for a fault in a file.
 */
export function isLost(error: unknown): boolean {
  return /^(NotReadable|NotFound|Data)Error|unrelated to the database/.test(String(error));
}

export function makeBackend(open: OpenDisk): Backend {
  const backend: object = { [OPEN]: open };
  return backend as Backend;
}

export function isBackend(value: unknown): value is Backend {
  return isObject(value) && OPEN in value;
}

export function openBackend(backend: Backend, storeName: string, device: Device): Disk {
  return (backend as Backend & { [OPEN]: OpenDisk })[OPEN](storeName, device);
}

/**
 * A backend that saves nothing. Each store that uses it has its own private values.
 *
 * @example
 * ContextStore.create({ backends: { secureStorage: memoryBackend() } });
 */
export function memoryBackend(): Backend {
  return makeBackend(() => MEMORY);
}

export function requireMethods(factory: string, target: unknown, methods: string[]): void {
  const missing = methods.find((name) => !isObject(target) || typeof target[name] !== 'function');
  if (missing) throw new TypeError(`${factory} needs a storage with a ${missing} method.`);
}
