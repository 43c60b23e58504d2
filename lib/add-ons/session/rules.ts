import { fail } from '../../model/errors';
import { parseTtl } from '../../model/options/duration';
import {
  aBoolean,
  aFunction,
  oneOf,
  optionReader,
  withMethods,
} from '../../model/options/option-reader';
import type { SessionOptions } from './types';

/** The options, checked, with durations in milliseconds. */
export interface Rules extends Omit<SessionOptions, 'idle' | 'max' | 'warn'> {
  readonly idle: number;
  readonly max: number;
  readonly warn: number;
  /** The least time between two writes of the last activity. */
  readonly pace: number;
}

const SLOWEST_PACE = 10_000;

export function toRules(options: SessionOptions | undefined): Rules {
  const read = optionReader(options, '');
  const duration = (name: string, least: number, limit = Infinity): number | null | undefined =>
    read(name, (value) => {
      const ms = parseTtl(value);
      if (ms === null || (ms >= least && ms < limit)) return ms;
      const expected = ms < least ? 'a positive duration' : 'less than idle and max';
      return fail('invalid-argument', `Expected ${expected}.`);
    });
  const idle = duration('idle', 1) ?? Infinity;
  const max = duration('max', 1) ?? Infinity;
  const warn = duration('warn', 0, Math.min(idle, max)) ?? 0;
  return {
    idle,
    max,
    warn,
    // Other tabs are at most three paces behind, and must hear of a touch before they warn.
    pace: Math.min(SLOWEST_PACE, (idle - warn) / 4),
    fetchKey: read('fetchKey', aFunction<Rules['fetchKey']>()),
    onTimeout: read('onTimeout', oneOf(['lock', 'signOut'] as const)),
    activity$: read('activity$', withMethods<Rules['activity$']>('subscribe')),
    user$: read('user$', withMethods<Rules['user$']>('subscribe')),
    confirm: read('confirm', aBoolean),
    onEnd: read('onEnd', aFunction<Rules['onEnd']>()),
  };
}
