import type { SchedulerLike } from 'rxjs';
import { declare, NO_ENTRIES } from '../engine/entries/declare';
import { ON_INVALID, type OnIssues } from '../engine/entries/entry';
import type { MemorySettings } from '../engine/memory';
import type { WriterSettings } from '../engine/writing/writer';
import type { SizeSettings } from '../features/size-limit/size-limit';
import type { Warn } from '../model/errors';
import { isArray } from '../model/kinds';
import { MAX_NAME_LENGTH } from '../model/limits';
import { parseTtl } from '../model/options/duration';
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
import { parseSize } from '../model/options/size';
import { STORAGES } from '../model/places';
import type { Backend, Cipher, Compression } from '../model/types';
import { isBackend } from '../platform/backends/backend';
import type { OnLog } from '../platform/log';
import type { PlatformSettings } from '../platform/platform';

type TimeRequest = NonNullable<PlatformSettings['onRequestServerTime']>;

/** The options of `ContextStore.create`, checked and with their defaults. */
export interface Settings extends PlatformSettings, MemorySettings, WriterSettings, SizeSettings {
  readonly onLog?: OnLog;
  readonly scheduler?: SchedulerLike;
  readonly sync: boolean;
  readonly deviceId?: string;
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
