import type { ObservableInput, SchedulerLike } from 'rxjs';
import { isBackend } from '../platform/backends/backend';
import { declare, NO_ENTRIES, type Declarations } from '../engine/entries/declare';
import { ON_INVALID, type OnInvalid, type OnIssues } from '../engine/entries/entry';
import { parseTtl } from '../model/options/duration';
import type { Warn } from '../model/errors';
import { isArray } from '../model/kinds';
import { MAX_NAME_LENGTH } from '../model/limits';
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  expecting,
  named,
  oneOf,
  readOptions,
  withMethods,
} from '../model/options/option-reader';
import { STORAGES, type Storage } from '../model/places';
import { parseSize } from '../model/options/size';
import type { Backend, Cipher, Compression, LogLevel } from '../model/types';

export type OnLog = (level: LogLevel, message: string, error?: unknown, context?: unknown) => void;
type TimeRequest = (url: string, timeout: number) => ObservableInput<Date | null>;

/** The options of `ContextStore.create`, checked and with their defaults. */
export interface Settings {
  readonly name: string;
  readonly appName: string;
  readonly appVersion: string;
  readonly timeServerUrls: readonly string[];
  readonly onRequestServerTime?: TimeRequest;
  readonly serverTimeTtl: number;
  readonly requestServerTimeTimeout: number;
  readonly onLog?: OnLog;
  readonly scheduler?: SchedulerLike;
  readonly backends: Partial<Record<Storage, Backend>>;
  readonly sync: boolean;
  readonly deviceId?: string;
  readonly entries: Declarations;
  readonly strict: boolean;
  readonly onInvalid: OnInvalid;
  readonly onValidationError?: OnIssues;
  readonly defaultStorage: Storage;
  readonly defaultTtl?: number | null;
  readonly maxSize: number | null;
  readonly onFull: 'refuse' | 'evict';
  readonly compression?: Compression;
  readonly cipher?: Cipher;
}

const DEFAULTS = {
  name: 'context-store',
  appName: 'unknown',
  appVersion: '0.0.0',
  serverTimeTtl: 1_800_000,
  requestServerTimeTimeout: 5000,
  backends: {},
  sync: true,
  entries: NO_ENTRIES,
  strict: false,
  onInvalid: 'hide',
  defaultStorage: 'secureStorage',
  maxSize: null,
  onFull: 'refuse',
} as const;

const aName = expecting<string>(
  `a string of 1 to ${MAX_NAME_LENGTH} characters`,
  (value) => typeof value === 'string' && value !== '' && value.length <= MAX_NAME_LENGTH,
);
const urls = expecting<string[]>(
  'an array of strings',
  (value) => isArray(value) && value.every((url) => typeof url === 'string'),
);
const aPeriod = expecting<number>(
  'positive milliseconds',
  (value) => typeof value === 'number' && value > 0,
);
const aBackend = expecting<Backend>('a backend, such as memoryBackend()', isBackend);

/** `warn` hears of what is odd but no reason to throw, such as an unknown option. */
export function toSettings(options: unknown, warn: Warn): Settings {
  const given = readOptions(
    options,
    '',
    {
      name: aName,
      appName: aString,
      appVersion: aString,
      timeServerUrls: urls,
      onRequestServerTime: aFunction<TimeRequest>(),
      serverTimeTtl: aPeriod,
      requestServerTimeTimeout: aPeriod,
      onLog: aFunction<OnLog>(),
      scheduler: withMethods<SchedulerLike>('now', 'schedule'),
      backends: toBackends,
      sync: aBoolean,
      deviceId: aName,
      entries: (entries) => declare(entries, warn),
      strict: aBoolean,
      onInvalid: oneOf(ON_INVALID),
      onValidationError: aFunction<OnIssues>(),
      defaultStorage: oneOf(STORAGES),
      defaultTtl: parseTtl,
      maxSize: parseSize,
      onFull: oneOf(['refuse', 'evict'] as const),
      compression: withMethods<Compression>('compress', 'decompress'),
      cipher: withMethods<Cipher>('seal', 'open'),
    },
    warn,
  );
  return { ...DEFAULTS, ...given, timeServerUrls: [...(given.timeServerUrls ?? [])] };
}

function toBackends(value: unknown): Settings['backends'] {
  const backends: Settings['backends'] = {};
  for (const [name, backend] of Object.entries(anObject(value))) {
    const storage = named(`backends.${name}`, name, oneOf(STORAGES));
    if (backend !== undefined) backends[storage] = named(`backends.${name}`, backend, aBackend);
  }
  return backends;
}
